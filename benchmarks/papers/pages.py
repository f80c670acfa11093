"""Clean 300 ppi pages of held-out corpus text in a reserved face, and keywords from them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from random import Random
from typing import NamedTuple

from dictionaries.language.lexicon import lexicon
from dictionaries.language.profiles import PROFILES
from dictionaries.language.scripts import is_cjk_letter
from dictionaries.user.terms import searchable
from postproc.correction import bunsetsu
from postproc.evaluation.searching import Slot, Tally, same_place, search
from spotter.hits import Match
from spotter.images.pages import PageImage
from training.synthesis.faces import Face
from training.synthesis.pages import draw_text
from training.synthesis.plain import set_page, wrap

SONG = Face("TW-Sung-98_1.ttf")
_EM_PX = 44
"""10.5 points at 300 ppi."""


class KnownPage(NamedTuple):
    image: PageImage
    slots: list[Slot]

    @property
    def text(self) -> str:
        return "".join(slot.letters for slot in self.slots)

    def tally(self, matches: list[Match], words: Iterable[str]) -> Tally:
        """A hit is right only at the word's true place."""
        true = list(search(self.slots, words))
        return Tally(len(true), len(matches), sum(any(same_place(own, hit) for hit in matches) for own in true))


def known_page(lang: str, face: Face, seed: int, vertical: bool = False) -> KnownPage:
    lines = wrap(draw_text(lang, Random(f"papers {seed}"), 800).replace("\n", " " * (lang == "kor")), 32)
    page = set_page(lines, face, vertical, _EM_PX)
    slots = [
        Slot(searchable(char), number, box)
        for number, (line, boxes) in enumerate(zip(lines, page.boxes, strict=True))
        for char, box in zip(line, boxes, strict=True)
        if len(searchable(char)) == 1
    ]
    return KnownPage(PageImage(page.grey, 300), slots)


def frequent_words(pages: list[KnownPage], lang: str, length: int, count: int) -> list[str]:
    """Return the commonest runs of content words that have this many characters."""
    counts: Counter[str] = Counter()
    for text in (page.text for page in pages):
        words = list(filter(bunsetsu.is_content, lexicon(PROFILES[lang]).parse(text)[1]))
        ends = {word.end for word in words}
        runs = (text[word.start : word.start + length] for word in words if word.start + length in ends)
        counts.update(run for run in runs if all(map(is_cjk_letter, run)))
    return [word for word, _ in counts.most_common(count)]


def none_inside_another(words: list[str]) -> tuple[str, ...]:
    """For the methods that give each place to one word only."""
    kept: list[str] = []
    for word in words:
        if all(set(word).isdisjoint(other) for other in kept):
            kept.append(word)
    return tuple(kept)
