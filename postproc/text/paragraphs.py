"""`--reflow`: one line a paragraph."""

from __future__ import annotations

from dictionaries.errors import UsageError
from postproc.document import Line, Page, plain_characters
from postproc.structure.blocks import blocks


def check_reflow(output_format: str) -> None:
    if output_format != "txt":
        raise UsageError(f"only plain text can be reflowed, since {output_format} keeps each line with its box")


def reflowed(page: Page, lang: str | None) -> Page:
    return Page(tuple(Line(plain_characters(block.text)) for block in blocks([page], lang)))
