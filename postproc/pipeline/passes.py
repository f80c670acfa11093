"""The driver of Niwa's two passes, for an image, a text or both.

Each part of a document (a page, or a stretch of text) goes through pass 1 alone, perhaps in another process.
The parts' tallies then make the document's keywords, and with those each part goes through pass 2.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, Protocol

from dictionaries.language.profiles import Profile
from postproc.correction.decisions import Decision, decide, with_keywords
from postproc.correction.inference import Inference
from postproc.correction.keywords import KEYWORDS_KEPT, Keywords, Tally, tally
from postproc.correction.lattice import Edge, Lattice
from postproc.correction.search import Scorer, Site
from postproc.correction.weights import Weights, fitted
from postproc.document import Keyword


class FirstPass(NamedTuple):
    sites: list[Site]
    tally: Tally


class Part(Protocol):
    """What pass 2 needs of a part of the document."""

    @property
    def base(self) -> str: ...

    @property
    def sites(self) -> list[Site]: ...

    def offer(self, slot: int, char: str) -> Edge | None:
        """Return the edge that reads a slot as a keyword's character, or None if the slot must stay."""


def first_pass(lattice: Lattice, scorer: Scorer) -> FirstPass:
    sites = scorer.search(lattice)
    return FirstPass(sites, tally(lattice.base, sites, scorer, fitted("niwa")))


class SecondPass:
    """Holds a document's keywords. With no tallies, it decides as pass 1 did."""

    def __init__(self, tallies: Iterable[Tally], niwa: Weights | None = None) -> None:
        self._keywords = Keywords(tallies, niwa or fitted("niwa"))
        self._inference = Inference(self._keywords)

    def keywords(self, profile: Profile | None) -> tuple[Keyword, ...]:
        return self._keywords.best(KEYWORDS_KEPT, profile) if profile else ()

    def sites(self, part: Part, scorer: Scorer) -> list[Site]:
        """Return the sites as pass 2 sees them, which is what weights are fitted on."""
        widened = self._inference.widened(part.base, part.sites, scorer, part.offer)
        return [with_keywords(site, self._keywords) for site in widened]

    def decisions(self, part: Part, scorer: Scorer) -> list[Decision]:
        return [decide(site, scorer.weights) for site in self.sites(part, scorer)]
