"""A search's report as one self-contained HTML page, with a picture of each hit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np

from dictionaries.errors import InputError
from postproc.hit_reports.report import KeywordHits, Report
from postproc.html_pages import data_url, render
from spotter.boxes import Box, union
from spotter.hits import Hit
from spotter.images.pages import load_page
from spotter.marking import backdrop, marked_crop

_MOST_PICTURED_HITS = 3000
"""Shared evenly among the keywords. Each takes about 6 KB of the file."""
_CROP_PX = 420
_ONE_LINE = 1.5
"""Boxes that together are less thick than this, against the thickest, stand in one line."""

_Place = tuple[str, int, Box]
"""A file, a page from 1, and a box on it."""


def html(report: Report, paths: Mapping[str, Path]) -> str:
    """`paths` leads from the name of a file to where it can be read, if that is another place."""
    keywords = report.by_keyword()
    found = [each for each in keywords if each.hits]
    limit = _pictures_a_keyword(found)
    pictured = [reported.hit for each in found for reported in each.hits[:limit] if not reported.stale]
    crops = _crops([place for hit in pictured for place in _places(hit)], paths)
    return render(
        "hit_reports/report.html",
        report=report,
        found=found,
        absent=[each.keyword for each in keywords if not each.hits],
        limit=limit,
        crops_of=lambda hit: [crops[place] for place in _places(hit) if place in crops],
    )


def _pictures_a_keyword(keywords: list[KeywordHits]) -> int:
    """Return the highest limit for one keyword that keeps the whole within its own."""
    counts, left = sorted(len(each.hits) for each in keywords), _MOST_PICTURED_HITS
    for done, count in enumerate(counts):
        if count > (share := left // (len(counts) - done)):
            return max(1, share)
        left -= count
    return _MOST_PICTURED_HITS


def _places(hit: Hit) -> list[_Place]:
    parts = (hit.page, hit.boxes), (hit.page + 1, hit.next_page_boxes)
    return [(hit.file, page, box) for page, boxes in parts for box in _without_gaps(boxes)]


def _without_gaps(boxes: tuple[Box, ...]) -> tuple[Box, ...]:
    """The parts of a name with a wide gap have a box each, and get one picture."""
    if (whole := union(boxes)) is None:
        return ()
    thickness = max(min(box.width, box.height) for box in boxes)
    return (whole,) if min(whole.width, whole.height) < _ONE_LINE * thickness else boxes


def _crops(places: list[_Place], paths: Mapping[str, Path]) -> dict[_Place, str]:
    by_page: dict[tuple[str, int], set[Box]] = defaultdict(set)
    for file, page, box in places:
        by_page[file, page].add(box)
    crops: dict[_Place, str] = {}
    for (file, page), boxes in by_page.items():
        with suppress(InputError):  # An index also answers for scans that this user cannot open.
            picture = backdrop(load_page(paths.get(file, file), page - 1))
            crops |= {(file, page, box): data_url(np.asarray(marked_crop(picture, box)), _CROP_PX) for box in boxes}
    return crops
