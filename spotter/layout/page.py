"""From a page image to its strips, in reading order."""

from __future__ import annotations

from dataclasses import dataclass, replace

import cv2
import numpy as np

from spotter.layout.direction import Directions, measure
from spotter.layout.dividers import broken_rules, narrow_gutters
from spotter.layout.fragments import Extent, around, find_fragments, group_lines, is_ruby
from spotter.layout.ink import InkPage, Pixels, prepare
from spotter.layout.marks import Marks, separate
from spotter.layout.order import Obstacles, reading_groups
from spotter.layout.strips import Band, Place, Strip, fit_band

_SWAP_AXES = np.array([[0, 1, 0], [1, 0, 0], [0, 0, 1]])


@dataclass(frozen=True)
class Layout:
    page: InkPage
    marks: Marks
    directions: Directions

    def strips(self, vertical: bool, mixed: bool = True) -> list[Strip]:
        """Return the lines, taking the page's direction as given. `mixed` lets blocks run against it."""
        text, inserts = self.marks.text, {}
        for block in self.directions.crossing_blocks(vertical) if mixed else ():
            own = (self.directions.blocks == block).astype(np.uint8)
            left, top, width, height = (int(value * self.directions.cell_px) for value in cv2.boundingRect(own))
            window = np.s_[top : top + height, left : left + width]
            rows, columns = (
                (np.arange(start, start + length) / self.directions.cell_px).astype(int)
                for start, length in zip((top, left), text[window].shape, strict=True)
            )
            inside = text[window] & own[np.ix_(rows, columns)]
            text = text.copy() if text is self.marks.text else text
            text[window] ^= inside
            x, y, width, height = cv2.boundingRect(inside)
            xs, ys = (left + x, left + x + width), (top + y, top + y + height)
            if width:
                extent = Extent(*ys, *xs) if vertical else Extent(*xs, *ys)
                inserts[extent] = self._read_order(inside, (top, left), not vertical, {})
        return self._read_order(text, (0, 0), vertical, inserts)

    def _read_order(
        self, text: Pixels, origin: tuple[int, int], vertical: bool, inserts: dict[Extent, list[Strip]]
    ) -> list[Strip]:
        em = self.page.em_px
        window = np.s_[origin[0] : origin[0] + text.shape[0], origin[1] : origin[1] + text.shape[1]]
        ink, rules = self.marks.ink[window], self.marks.rules[window]
        to_page = self.page.to_page @ np.array([[1, 0, origin[1]], [0, 1, origin[0]], [0, 0, 1]])
        if vertical:
            ink, rules, text = (cv2.transpose(pixels) for pixels in (ink, rules, text))
            to_page = to_page @ _SWAP_AXES
        if (hairlines := broken_rules(ink, text, em)).any():
            ink, text, rules = ink * (1 - hairlines), text & (1 - hairlines), rules | hairlines
        rules = rules | narrow_gutters(text, em)
        # What reaches across many lines is the edge of a book or a stain, and would tie those lines together.
        fragments = [part for part in find_fragments(text, rules, em) if part.thickness < 3 * max(part.length, em)]
        bodies = [part for part in fragments if part.thickness > 0.7 * em and part.length > 0.7 * em]
        fragments = [part for part in fragments if not _is_stray(part, bodies, em, vertical)]
        obstacles = Obstacles(em, vertical, _rule_extents(rules, em), frozenset(inserts))
        ordered: list[tuple[Extent, Band | None]] = []
        for group in reading_groups([*fragments, *inserts], obstacles):
            lines = group_lines([part for part in group if part not in inserts], em)
            found: list[tuple[Extent, Band | None]] = [(part, None) for part in group if part in inserts]
            found += [(around(line), fit_band(text, line)) for line in lines if _may_be_text(around(line), em)]
            found.sort(key=lambda item: (item[0].low + item[0].high) * (-1 if vertical else 1))
            # Lines of different sizes that stand side by side are read along the text.
            for index in range(1, len(found)):
                while index and _stands_before(found[index][0], found[index - 1][0]):
                    found[index - 1], found[index] = found[index], found[index - 1]
                    index -= 1
            ordered += found
        long_ones = [band.thickness for extent, band in ordered if band and extent.length > 6 * band.thickness]
        usual_px = float(np.median(long_ones)) if long_ones else em
        strips = []
        for index, (extent, band) in enumerate(ordered):
            if band is None:
                strips += inserts[extent]
                continue
            if band.thickness < 0.4 * usual_px or (extent.length < 3 * usual_px and band.thickness < usual_px):
                band = replace(band, thickness=usual_px)
            near = [other for other, _ in ordered[max(0, index - 2) : index + 3] if extent.gap_along(other) < 0]
            short = extent.end < max(other.end for other in near) - 2.5 * band.thickness or extent.length < 5 * em
            strips.append(Strip.cut(Place(ink, extent, band, to_page), vertical, short))
        return strips


def analyse(grey: Pixels) -> Layout | None:
    """Return the page's layout, or None if it is blank."""
    page = prepare(grey)
    if page is None:
        return None
    marks = separate(page)
    return Layout(page, marks, measure(marks, page.em_px)) if len(marks.boxes) else None


def _stands_before(one: Extent, other: Extent) -> bool:
    return one.end <= other.start and one.shared_across(other) > 0.6 * min(one.thickness, other.thickness)


def _is_stray(part: Extent, bodies: list[Extent], em_px: float, vertical: bool) -> bool:
    inside_a_line = part.thickness < 0.68 * em_px and any(
        part.shared_across(body) >= 0.5 * part.thickness and part.gap_along(body) < 2 * em_px for body in bodies
    )
    return not inside_a_line and is_ruby(part, bodies, em_px, vertical)


def _may_be_text(line: Extent, em_px: float) -> bool:
    return line.thickness > 0.36 * em_px or 0.7 * em_px < line.length < 1.3 * em_px


def _rule_extents(rules: Pixels, em_px: float) -> list[Extent]:
    if not rules.any():
        return []
    found = []
    widened = cv2.dilate(rules, np.ones((3, 3), np.uint8))
    for shape in ((1, int(em_px)), (int(em_px), 1)):
        runs = cv2.morphologyEx(widened, cv2.MORPH_OPEN, np.ones(shape, np.uint8))
        outlines = cv2.findContours(runs, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
        found += [Extent(x, x + width, y, y + height) for x, y, width, height in map(cv2.boundingRect, outlines)]
    return found
