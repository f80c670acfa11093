"""Pages whose lines are labelled."""

from __future__ import annotations

from typing import NamedTuple

from postproc.document import Page

BODY, HEADING, GOES_ON, MARGIN, OTHER = "BHcMX"
"""A line starts a block of the body or a heading, goes on from the last, is in the margin, or is no running text."""


class LabelledPage(NamedTuple):
    page: Page
    labels: dict[int, str]
    """By the lines' places."""
