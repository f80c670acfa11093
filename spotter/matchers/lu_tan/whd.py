"""Word searching with the weighted Hausdorff distance (Lu and Tan 2004, section 4).

The thresholds were chosen on worn pages of the training PDFs.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from dictionaries.language.confusions import confusion_table
from dictionaries.language.profiles import LanguageChoice, Profile
from spotter.arrays import Floats, Indices, Pixels
from spotter.boxes import Box
from spotter.fonts import EM_PX, drawable_forms, glyphs, kai_typefaces, typefaces
from spotter.hits import Match, Place, Query, line_boxes
from spotter.images.pages import PageImage
from spotter.matchers.lu_tan.character_boxes import bound, headline_boxes
from spotter.matchers.lu_tan.hausdorff import WEIGHTED, Pictures, binary_picture, coarse_distances, hausdorff
from spotter.matchers.lu_tan.ink import InkPage, prepare
from spotter.matchers.lu_tan.neighbours import Neighbours, Way, neighbours

COARSE_THRESHOLD = 0.15
"""The paper's."""
THRESHOLD = 0.65
"""A score is 1 less the largest distance among the word's characters."""
_STRANGERS = 128
"""So many of the language's characters show how near a picture comes to characters that it is not."""
_USUAL_DISTANCE = 0.54
"""From a character of middling density to the nearest quarter of them."""
_SCALE_LIMITS = (0.5, 1.3)
"""A dash or a blank is far from everything, and must not be excused any distance for it."""
_SMALLEST_EM = 0.5
"""A smaller box is punctuation, or an element of a character."""
_INK_LEVEL = 100
"""Of 255, in a rendered glyph."""
_MEASURED_EM_PX = 0.95 * EM_PX
"""The size that a page of such glyphs is found to have."""


class Shapes(NamedTuple):
    """Characters that are ready to be matched."""

    pictures: Pictures
    scales: Floats
    """Below 1 for dense characters, in which every pixel is near some stroke, so that they are near everything."""


class Link(NamedTuple):
    """One matched character of a word."""

    distance: float
    line: int
    """Counted from the initial character's."""
    box: Box
    form: str


class Matcher:
    def __init__(
        self, query: Query, profile: Profile, weights: Floats = WEIGHTED, coarse: float = COARSE_THRESHOLD
    ) -> None:
        self._weights, self._coarse = weights, coarse
        self.farthest = 1 - (THRESHOLD if query.threshold is None else query.threshold)
        faces = typefaces(profile, query.fonts)
        self.forms = {
            word: [drawable_forms(forms, faces) for forms in query.forms(word, profile)] for word in query.words
        }
        """For each character of each word."""
        chars = sorted({char for by_place in self.forms.values() for char in "".join(by_place)})
        inks = {char: glyphs(char, faces + kai_typefaces(profile)) for char in chars}
        common = confusion_table(profile).targets
        strangers = (face.render(chr(code)) for code in common[:: len(common) // _STRANGERS] for face in faces)
        drawn = [ink for ink in strangers if ink is not None] or [ink for found in inks.values() for ink in found]
        self._strangers = Pictures([binary_picture(_trimmed(ink)) for ink in drawn], weights)
        self._templates = {char: self.shapes(list(map(_trimmed, found))) for char, found in inks.items()}
        self.blacklist = {char for char, found in inks.items() if any(map(_falls_apart, found))}

    def shapes(self, inks: list[Pixels]) -> Shapes:
        pictures = Pictures(list(map(binary_picture, inks)), self._weights)
        to_strangers = np.sort(hausdorff(pictures, self._strangers), axis=1)
        usual = to_strangers[:, to_strangers.shape[1] // 4]
        # The root, since both pictures of a pair bring their scale.
        return Shapes(pictures, np.sqrt(usual / _USUAL_DISTANCE).clip(*_SCALE_LIMITS))

    def distances(self, shapes: Shapes, char: str) -> Floats:
        """Return each shape's distance to the character's nearest template; infinite if the coarse stage rejects it."""
        templates = self._templates[char]
        distances = np.full(len(shapes.scales), np.inf, np.float32)
        passed = np.flatnonzero((coarse_distances(shapes.pictures, templates.pictures) < self._coarse).any(axis=1))
        if len(passed):
            to_templates = hausdorff(shapes.pictures, templates.pictures, passed) / templates.scales
            distances[passed] = to_templates.min(axis=1) / shapes.scales[passed]
        return distances

    def nearest_forms(self, shapes: Shapes, forms: str) -> tuple[Floats, Indices]:
        """Return each shape's distance to the nearest of a character's forms, and which one that is."""
        by_form = np.array([self.distances(shapes, form) for form in forms])
        return by_form.min(axis=0), by_form.argmin(axis=0)

    def find(self, image: PageImage, language: LanguageChoice) -> list[Match]:
        page = prepare(image.grey)
        return self.search(page, language.vertical) if page else []

    def search(self, page: InkPage, vertical: bool | None = None) -> list[Match]:
        search = _PageSearch(page, self)
        directions = (False, True) if vertical is None else (vertical,)
        return [match for word in self.forms for match in search.matches(word, directions)]


class _PageSearch:
    """A page's character boxes. Their neighbours are looked for as they are needed, and kept for other words."""

    def __init__(self, page: InkPage, matcher: Matcher) -> None:
        self._page, self._matcher = page, matcher
        self._boxes = bound(page.mask, page.em_px)
        in_all_sizes = np.vstack([self._boxes, headline_boxes(self._boxes, page.em_px)])
        boxes = (Box(*corners) for corners in in_all_sizes.tolist())
        self._characters = [box for box in boxes if max(box.width, box.height) > _SMALLEST_EM * page.em_px]
        self._shapes = self._shapes_in(self._characters)
        self._neighbours: dict[tuple[Box, Way], tuple[Neighbours, Shapes]] = {}

    def _shapes_in(self, boxes: list[Box]) -> Shapes:
        return self._matcher.shapes([self._page.ink[box.top : box.bottom, box.left : box.right] for box in boxes])

    def matches(self, word: str, directions: tuple[bool, ...]) -> Iterator[Match]:
        """Fig. 6: match an initial character with every box, and the others with the neighbours of those that fit."""
        forms, blacklist = self._matcher.forms[word], self._matcher.blacklist
        initial = next((index for index, chars in enumerate(forms) if blacklist.isdisjoint(chars)), 0)
        distances, nearest = self._matcher.nearest_forms(self._shapes, forms[initial])
        for index in np.flatnonzero(distances <= self._matcher.farthest).tolist():
            start = Link(float(distances[index]), 0, self._characters[index], forms[initial][nearest[index]])
            for vertical in directions:
                after = self._grown(start, forms[initial + 1 :], Way(vertical, 1))
                before = None if after is None else self._grown(start, forms[:initial][::-1], Way(vertical, -1))
                if before is not None and after is not None:
                    links = [*before[::-1], start, *after]
                    boxes = line_boxes(Place(link.line, self._page.image_box(link.box)) for link in links)
                    printed = "".join(link.form for link in links)
                    yield Match(word, boxes, 1 - max(link.distance for link in links), printed)
                    break

    def _grown(self, link: Link, chars: list[str], way: Way) -> list[Link] | None:
        """Match the characters one after another, or return None if one of them is not there."""
        links = []
        for forms in chars:
            if (link.box, way) not in self._neighbours:
                found = neighbours(link.box, way, self._boxes, self._page.em_px)
                self._neighbours[link.box, way] = found, self._shapes_in(found.boxes)
            found, shapes = self._neighbours[link.box, way]
            distances, nearest = self._matcher.nearest_forms(shapes, forms)
            if not (distances <= self._matcher.farthest).any():
                return None
            best = int(distances.argmin())
            link = Link(
                float(distances[best]), link.line + way.step * found.wrap, found.boxes[best], forms[nearest[best]]
            )
            links.append(link)
        return links


def _trimmed(glyph: Pixels) -> Pixels:
    left, top, width, height = cv2.boundingRect((glyph > glyph.max() // 3).astype(np.uint8))
    return glyph[top : top + height, left : left + width]


def _falls_apart(glyph: Pixels) -> bool:
    """Section 2's blacklist: whether the glyph's elements stand too far apart to be bounded as one."""
    return len(bound((glyph > _INK_LEVEL).astype(np.uint8), _MEASURED_EM_PX)) > 1
