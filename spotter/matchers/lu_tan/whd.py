"""Word searching with the weighted Hausdorff distance (Lu and Tan 2004, section 4)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from dictionaries.language.profiles import LanguageChoice, Profile
from spotter.boxes import Box
from spotter.fonts import EM_PX, glyphs, typefaces
from spotter.hits import Match, Query, line_boxes
from spotter.images.pages import PageImage
from spotter.matchers.bitmaps import normalised
from spotter.matchers.lu_tan.character_boxes import bound
from spotter.matchers.lu_tan.hausdorff import SIZE, WEIGHTED, Picture, coarse_distance, hausdorff
from spotter.matchers.lu_tan.ink import InkPage, prepare
from spotter.pixels import Pixels

COARSE_THRESHOLD = 0.11
THRESHOLD = 0.65
"""A score is 1 less the largest distance among the word's characters."""
_REACHES = (0.7, 0.95, 1.12)

Corners = tuple[int, int, int, int]


class BoundedPage:
    """A page's character boxes, with their pictures made as they are needed."""

    def __init__(self, page: InkPage) -> None:
        self.page = page
        self.boxes = bound(page.mask, page.em_px)
        self._pictures: dict[Corners, Picture] = {}
        self._neighbours: dict[tuple[Corners, int, int], list[tuple[Corners, bool]]] = {}
        large = self.boxes[(self.boxes[:, 2:] - self.boxes[:, :2]).max(axis=1) > 0.5 * page.em_px]
        self.characters: list[Corners] = [tuple(box) for box in large.tolist()]
        self.densities = np.array([self.picture(box).density for box in self.characters]).reshape(-1, 16)

    def picture(self, box: Corners) -> Picture:
        if box not in self._pictures:
            self._pictures[box] = Picture(normalised(self.page.ink[box[1] : box[3], box[0] : box[2]], SIZE))
        return self._pictures[box]

    def neighbours(self, box: Corners, axis: int, step: int) -> list[tuple[Corners, bool]]:
        """Return the boxes that could be the next character (step 1) or the last (-1), and whether they wrap."""
        if (box, axis, step) not in self._neighbours:
            self._neighbours[box, axis, step] = list(self._find_neighbours(box, axis, step))
        return self._neighbours[box, axis, step]

    def _find_neighbours(self, box: Corners, axis: int, step: int) -> Iterator[tuple[Corners, bool]]:
        size: float = max(box[2] - box[0], box[3] - box[1])
        size = size if size > 1.2 * self.page.em_px or size < 0.55 * self.page.em_px else self.page.em_px
        near, far = (
            (self.boxes[:, axis], self.boxes[:, axis + 2])
            if step > 0
            else (-self.boxes[:, axis + 2], -self.boxes[:, axis])
        )
        edge = box[axis + 2] if step > 0 else -box[axis]
        offset = (self.boxes[:, 1 - axis] + self.boxes[:, 3 - axis] - box[1 - axis] - box[3 - axis]) / 2
        aligned = (np.abs(offset) < 0.55 * size) & (near + far > 2 * edge) & (near > edge - 0.25 * size)
        wraps = not (aligned & (near < edge + 1.3 * size)).any()
        if wraps:
            # The next row lies below, the next column to the left; its text starts after the first wide blank behind.
            offset = offset * step * (-1 if axis else 1)
            beyond = (offset > 0.8 * size) & (offset < 3 * size) & (far - near > 0.5 * size)
            if not beyond.any():
                return
            middle = np.median(offset[beyond & (offset < offset[beyond].min() + 0.7 * size)])
            aligned = (np.abs(offset - middle) < 0.55 * size) & (near < edge + size)
            starts = np.sort(near[aligned])
            blanks = np.flatnonzero(np.diff(starts) > 2.6 * size)
            aligned &= near >= (starts[blanks[-1] + 1] if len(blanks) else -np.inf)
        if not aligned.any():
            return
        # Elements that were bounded apart are merged up to the size of a character.
        groups = (self.boxes[aligned & (far <= near[aligned].min() + reach * size)] for reach in _REACHES)
        merged = {
            (*group[:, :2].min(axis=0).tolist(), *group[:, 2:].max(axis=0).tolist()) for group in groups if len(group)
        }
        yield from ((own, wraps) for own in sorted(merged) if max(own[2] - own[0], own[3] - own[1]) > 0.45 * size)

    def page_box(self, box: Corners) -> Box:
        corners = self.page.to_page[:2] @ np.array([box[::2] * 2, (box[1], box[1], box[3], box[3]), (1,) * 4])
        return Box(*np.rint([*corners.min(axis=1), *corners.max(axis=1)]).clip(0).astype(int).tolist())


class Matcher:
    def __init__(
        self, query: Query, profile: Profile, weights: Pixels = WEIGHTED, coarse: float = COARSE_THRESHOLD
    ) -> None:
        faces = typefaces(profile, query.fonts)
        inks = {char: glyphs(char, faces) for char in sorted(set("".join(query.words)))}
        self._templates = {char: [Picture(normalised(ink, SIZE)) for ink in own] for char, own in inks.items()}
        self.blacklist = {char for char, own in inks.items() if is_blacklisted(own)}
        self._words, self._weights, self._coarse = query.words, weights, coarse
        self._farthest = 1 - (THRESHOLD if query.threshold is None else query.threshold)

    def find(self, image: PageImage, language: LanguageChoice) -> list[Match]:
        page = prepare(image.grey)
        return self.search(BoundedPage(page), language.vertical) if page else []

    def search(self, page: BoundedPage, vertical: bool | None = None) -> list[Match]:
        found: list[Match] = []
        for word in self._words:
            initial = next((index for index, char in enumerate(word) if char not in self.blacklist), 0)
            coarse = np.min([coarse_distance(page.densities, own) for own in self._templates[word[initial]]], axis=0)
            for index in np.flatnonzero(coarse < self._coarse).tolist():
                box = page.characters[index]
                if (distance := self._distance(page.picture(box), word[initial])) > self._farthest:
                    continue
                for axis in (0, 1) if vertical is None else (int(vertical),):
                    after = self._grow(page, box, word[initial + 1 :], axis, 1)
                    before = None if after is None else self._grow(page, box, word[:initial][::-1], axis, -1)
                    if before is not None and after is not None:
                        parts = [*before[::-1], (0, box, distance), *after]
                        boxes = line_boxes((line, page.page_box(own)) for line, own, _ in parts)
                        found.append(Match(word, boxes, 1 - max(part[2] for part in parts)))
                        break
        return found

    def _distance(self, picture: Picture, char: str) -> float:
        passed = (own for own in self._templates[char] if coarse_distance(picture.density, own) < self._coarse)
        return min((hausdorff(picture, own, self._weights) for own in passed), default=np.inf)

    def _grow(
        self, page: BoundedPage, box: Corners, chars: str, axis: int, step: int
    ) -> list[tuple[int, Corners, float]] | None:
        """Match the characters one after another from the box; return each one's line, box and distance."""
        parts, line = [], 0
        for char in chars:
            options = [
                (self._distance(page.picture(own), char), own, wraps) for own, wraps in page.neighbours(box, axis, step)
            ]
            distance, box, wraps = min(options, default=(np.inf, box, False))
            if distance > self._farthest:
                return None
            line += step * wraps
            parts.append((line, box, distance))
        return parts


def is_blacklisted(inks: list[Pixels]) -> bool:
    """Whether a character's elements stand too far apart to be bounded as one, in any of its glyphs."""
    return any(len(bound((ink > 100).astype(np.uint8), 0.95 * EM_PX)) > 1 for ink in inks)
