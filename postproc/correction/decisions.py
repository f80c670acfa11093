"""Pass 2: the readings of each site are evaluated again with the document's keywords, and the best is selected."""

from __future__ import annotations

from typing import NamedTuple

from postproc.correction.keywords import Keywords
from postproc.correction.search import Reading, Site, shares
from postproc.correction.weights import Weights
from postproc.document import Candidate

_RATED_WITH_THE_DOCUMENT = ("confusion", "dictionary")
"""The models behind these features have seen what the document repeats. A second weight takes that share back."""


class Decision(NamedTuple):
    site: Site
    reading: Reading
    probability: float
    evidence: dict[str, float]
    """What favours the reading over the incumbent."""
    candidates: tuple[Candidate, ...]
    ranked: tuple[Reading, ...]
    """The reading behind each of the candidates."""

    @property
    def reason(self) -> str:
        """The kind of evidence that counted most."""
        return max(self.evidence, key=self.evidence.__getitem__, default="glyph")


def with_keywords(site: Site, keywords: Keywords) -> Site:
    """Return the site with equation 4's gain among the features of its readings, which keep their order."""
    counted_here = {term.word for term in site.readings[0].terms}
    incumbent_gain = keywords.gain(site.incumbent.terms, counted_here)

    def raised(reading: Reading) -> Reading:
        gain = keywords.gain(reading.terms, counted_here)
        if any(name in reading.features for name in _RATED_WITH_THE_DOCUMENT):
            gain |= {f"{name}_counted": gain[name] - incumbent_gain[name] for name in incumbent_gain}
        return reading._replace(features=reading.features | gain)

    return site._replace(readings=list(map(raised, site.readings)), incumbent=raised(site.incumbent))


def decide(site: Site, weights: Weights) -> Decision:
    """Select the site's best reading."""
    # A keyword may propose what was a candidate already. The better case for it counts.
    by_text: dict[str, Reading] = {}
    for reading in sorted(site.readings, key=lambda reading: -weights.score(reading.features)):
        by_text.setdefault(reading.text, reading)
    ranked = list(by_text.values())
    probabilities = shares(ranked, weights)
    best, probability = ranked[0], probabilities[0]
    candidates = tuple(
        Candidate(text, round(share, 4), "lattice") for text, share in zip(by_text, probabilities, strict=True)
    )
    evidence = weights.explain(best.features, site.incumbent.features)
    return Decision(site, best, probability, evidence, candidates, tuple(ranked))
