"""Clean 300 ppi pages of held-out corpus text, with each character's place, and keywords from them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from random import Random
from typing import NamedTuple

from benchmarks.keywords import terms
from dictionaries.user.terms import searchable
from postproc.evaluation.degradation import Condition
from postproc.evaluation.searching import Slot, Tally, same_place, search
from spotter.boxes import Box
from spotter.hits import Match
from spotter.images.pages import PageImage
from training.synthesis.faces import Face
from training.synthesis.pages import draw_text
from training.synthesis.plain import set_page, wrap

PPI = 300
_EM_PX = 44
"""10.5 points."""
_PAGE_CHARACTERS, _LINE_CHARACTERS = 800, 32


class KnownPage(NamedTuple):
    image: PageImage
    slots: list[Slot]

    @property
    def text(self) -> str:
        return "".join(slot.letters for slot in self.slots)

    def tally(self, matches: list[Match], words: Iterable[str]) -> Tally:
        """A hit is right only at the word's true place. A keyword counts inside another keyword too."""
        occurrences = list(search(self.slots, words))
        right = sum(any(same_place(occurrence, match) for match in matches) for occurrence in occurrences)
        return Tally(len(occurrences), len(matches), min(right, len(matches)))


def known_page(lang: str, face: Face, seed: int, em_px: int = _EM_PX) -> KnownPage:
    text = draw_text(lang, Random(f"papers {seed}"), _PAGE_CHARACTERS).replace("\n", " " * (lang == "kor"))
    lines = wrap(text, _LINE_CHARACTERS)
    page = set_page(lines, face, em_px=em_px)
    slots = [
        Slot(searchable(char), number, box)
        for number, (line, boxes) in enumerate(zip(lines, page.boxes, strict=True))
        for char, box in zip(line, boxes, strict=True)
        if len(searchable(char)) == 1
    ]
    return KnownPage(PageImage(page.grey, PPI), slots)


def frequent_words(pages: list[KnownPage], lang: str, quotas: Mapping[int, int]) -> tuple[str, ...]:
    """Return the pages' commonest terms, so many of each length."""
    texts = [page.text for page in pages]
    return tuple(word for length, quota in quotas.items() for word, _ in terms(texts, lang, length).most_common(quota))


def on_clean_page(matches: list[Match], condition: Condition) -> list[Match]:
    """Take the boxes that were found on a worn copy back to the page's own resolution."""
    scale = PPI / (condition.ppi or PPI)
    return [
        match._replace(boxes=tuple(Box(*(round(side * scale) for side in box)) for box in match.boxes))
        for match in matches
    ]
