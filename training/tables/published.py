"""The pages of `pdfs/train`, whose ruled tables label themselves, also once some of their rules are erased."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from random import Random
from typing import NamedTuple

import cv2
import numpy as np

from spotter.boxes import Box
from spotter.layout.order import reading_order
from spotter.layout.pieces import views
from spotter.layout.tables.finding import ruled_regions, scopes
from spotter.layout.tables.frames import Frame
from spotter.layout.tables.ruling import Rules
from spotter.layout.tables.sheet import DeskewedPicture, Sheet, sheets
from spotter.layout.tables.words import NUMBER, Glyph, Word
from spotter.layout.tracks import Track
from training.labelled.store import PublishedLine, PublishedPage
from training.tables.labels import UNKNOWN, LabelledPage, Place

LABELS = Path(__file__).with_name("published.tsv")
"""Model-labelled areas that the rules do not label: `table`, `unsure`, or `none` for a frame that is no table.

Each row has a page, a label, and the area's start, end, low and high on the deskewed page.
"""
_LEAST_LINES = 3
_MOST_SPANNING = 0.25
"""Of a table's cells. With more it is a form, which nobody would print without rules."""
_Bounds = tuple[float, float, float, float]


class RuledPage(NamedTuple):
    name: str
    page: LabelledPage
    frames: list[Frame]
    """Of the tables that would make sense with fewer rules."""


@cache
def _labelled_areas() -> dict[str, list[tuple[str, _Bounds]]]:
    areas = defaultdict(list)
    for row in LABELS.read_text(encoding="utf-8").splitlines():
        name, label, start, end, low, high = row.split("\t")
        areas[name].append((label, (float(start), float(end), float(low), float(high))))
    return areas


def sheet_of(page: PublishedPage) -> tuple[Sheet, list[list[int]]] | None:
    """Return the page's text layer and rules as the table finder would see them, and its scopes."""
    lines = [line for line in page.lines if line.thickness > 2 and np.ptp(np.array(line.boxes)[:, :2]) > 1]
    if len(lines) < _LEAST_LINES or page.has_reserved_face:
        return None
    tracks, glyphs = zip(*map(_track_and_glyphs, lines), strict=True)
    grey, rules = (cv2.imread(str(page.file(kind)), cv2.IMREAD_GRAYSCALE) for kind in ("page.jpg", "rules.png"))
    rule_points = 2.0 * np.argwhere(cv2.dilate(np.asarray(rules), np.ones((2, 2), np.uint8))[::2, ::2])[:, ::-1]
    figures = {number for number, line in enumerate(lines) if 2 * sum(map(str.isalpha, line.texts)) < len(line.texts)}
    seen = views(list(tracks), rule_points, figures)
    picture = DeskewedPicture(np.asarray(grey), 1, seen.deskewing, seen.level.pieces)
    return sheets(seen, picture, dict(enumerate(glyphs)))[0], scopes(reading_order(seen, list(range(len(lines)))))


def _track_and_glyphs(line: PublishedLine) -> tuple[Track, list[Glyph]]:
    start, end = min(box[0] for box in line.boxes), max(box[1] for box in line.boxes)
    low, high = round(line.middle - line.thickness / 2), round(line.middle + line.thickness / 2)
    first, last = int(start), int(end) + 1
    box = Box(low, first, high, last) if line.vertical else Box(first, low, last, high)
    glyphs = [
        Glyph((one - start) / (end - start), (other - start) / (end - start), text)
        for (one, other, *_), text in zip(line.boxes, line.texts, strict=True)
    ]
    return Track.across(box, line.vertical, light=False), glyphs


def ruled_page(name: str, sheet: Sheet, numbers: list[list[int]]) -> RuledPage:
    """`numbers` has the pieces of each scope."""
    pieces, words = defaultdict(list), list[Word]()
    for number in numbers[0]:
        for word in sheet.words(number, at_rules=True):
            words.append(word._replace(number=len(words)))
            pieces[number].append(words[-1])
    areas, places, regular = _labelled_areas().get(name, []), dict[int, Place](), []
    for table, region in enumerate(ruled_regions(sheet)):
        inside = [word for word in _within(words, region.frame.bounds) if word.number not in places]
        cells = _cells(inside, region.frame)
        if len({cell % len(region.frame.xs) for cell in cells.values()}) < 2:
            continue  # A box with text in one column.
        is_plain = not _lacks_rules(inside, cells)
        places |= {number: Place(table, cell if is_plain else UNKNOWN) for number, cell in cells.items()}
        if is_plain and _is_regular(region.frame, inside, cells, sheet):
            regular.append(region.frame)
    for table, (label, bounds) in enumerate(areas, len(words)):
        for word in _within(words, bounds):
            places.pop(word.number, None)
            if label != "none":
                places[word.number] = Place(table if label == "table" else UNKNOWN, UNKNOWN)
    firsts = ((frame, _within(words, frame.bounds)[0].number) for frame in regular)
    regular = [frame for frame, first in firsts if first in places and places[first].cell != UNKNOWN]
    in_scopes = [[word for number in scope for word in pieces[number]] for scope in numbers]
    return RuledPage(name, LabelledPage(in_scopes, sheet.rules, sheet.picture.size, places), regular)


def _within(words: list[Word], bounds: _Bounds) -> list[Word]:
    start, end, low, high = bounds
    return [word for word in words if start < word.centre < end and low < word.middle < high]


def _cells(words: list[Word], frame: Frame) -> dict[int, int]:
    """Return the cell of each word: the places of the frame that no drawn edge parts are one."""
    is_open = np.zeros((2 * len(frame.ys) - 1, 2 * len(frame.xs) - 1), np.uint8)
    is_open[1::2, 1::2], is_open[::2, 1::2], is_open[1::2, ::2] = 1, ~frame.along, ~frame.across
    cells = cv2.connectedComponents(is_open, connectivity=4)[1][1::2, 1::2]
    # A cell goes under its first place, row by row, so that its number shows its column.
    _, firsts, owners = np.unique(cells, return_index=True, return_inverse=True)
    cells = (firsts + firsts // cells.shape[1])[owners].reshape(cells.shape)
    return {
        word.number: int(cells[frame.ys.searchsorted(word.middle) - 1, frame.xs.searchsorted(word.centre) - 1])
        for word in words
    }


def _lacks_rules(words: list[Word], cells: dict[int, int]) -> bool:
    """Whether cells hold several amounts and nothing else, which shows rows or columns without rules."""
    texts = defaultdict(list)
    for word in words:
        texts[cells[word.number]].append(word)
    several = (cell for cell in texts.values() if len(cell) > 1 and all(word.is_amount for word in cell))
    return sum(len(cell) > 3 or not NUMBER.fullmatch("".join(word.text for word in cell)) for cell in several) > 1


def _is_regular(frame: Frame, words: list[Word], cells: dict[int, int], sheet: Sheet) -> bool:
    rows, columns = len(frame.ys) - 1, len(frame.xs) - 1
    is_filled = len(set(cells.values())) > rows * columns / 2
    is_level = not any(piece.crosses and frame.ys[0] < piece.middle < frame.ys[-1] for piece in sheet.view.pieces)
    spanning = 1 - frame.across[:, 1:-1].mean()
    return rows > 2 and is_filled and is_level and spanning < _MOST_SPANNING and len(words) > rows


def with_fewer_rules(ruled: RuledPage, random: Random) -> Iterator[LabelledPage]:
    """Yield the page with its regular tables in other designs."""
    page, reach = ruled.page, ruled.page.size / 2
    for design in ("rows", random.choice(["three", "none"]), "columns") if ruled.frames else ():
        along, across = page.rules
        for frame in ruled.frames:
            start, end, low, high = frame.bounds
            whole = frame.ys[frame.along.all(axis=1)]
            kept = {"rows": frame.ys, "none": whole[:0]}.get(design, whole[[0, 1, -1]])
            is_inside = (
                (along[:, 1] > start)
                & (along[:, 0] < end)
                & (abs(along[:, 2] - (low + high) / 2) < (high - low) / 2 + reach)
            )
            along = along[~is_inside | (abs(along[:, 2:] - kept) < reach).any(axis=1)]
            if design != "columns":
                across = across[
                    (across[:, 1] < low)
                    | (across[:, 0] > high)
                    | (abs(across[:, 2] - (start + end) / 2) > (end - start) / 2 + reach)
                ]
        yield page._replace(rules=Rules(along, across))
