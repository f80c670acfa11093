"""Pass 2: the readings of each site are evaluated again with the document's keywords, and the best is selected."""

from __future__ import annotations

from typing import NamedTuple

from postproc.correction.keywords import Keywords
from postproc.correction.search import Reading, Site, shares
from postproc.correction.weights import Weights
from postproc.document import Candidate


class Decision(NamedTuple):
    site: Site
    reading: Reading
    probability: float
    evidence: dict[str, float]
    """What favours the reading over the incumbent."""
    candidates: tuple[Candidate, ...]

    @property
    def reason(self) -> str:
        """The kind of evidence that counted most."""
        return max(self.evidence, key=self.evidence.__getitem__, default="glyph")


def with_keywords(site: Site, keywords: Keywords) -> Site:
    """Return the site with equation 4's gain among the features of its readings, which keep their order."""
    counted_here = {term.word for term in site.readings[0].terms}

    def raised(reading: Reading) -> Reading:
        return reading._replace(features=reading.features | keywords.gain(reading.terms, counted_here))

    return site._replace(readings=list(map(raised, site.readings)), incumbent=raised(site.incumbent))


def decide(site: Site, weights: Weights) -> Decision:
    ranked = sorted(zip(shares(site.readings, weights), site.readings, strict=True), key=lambda pair: -pair[0])
    probability, best = ranked[0]
    candidates = tuple(Candidate(reading.text, round(share, 4), "lattice") for share, reading in ranked)
    return Decision(site, best, probability, weights.explain(best.features, site.incumbent.features), candidates)
