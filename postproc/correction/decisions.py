"""Pass 2: scores each doubtful place again with the document's keywords, and decides it."""

from __future__ import annotations

from typing import NamedTuple

from dictionaries.language.scripts import is_cjk_letter, is_numeral
from dictionaries.language.shapes import shapes
from postproc.correction.keywords import Keywords
from postproc.correction.lattice import Edge
from postproc.correction.search import Reading, Scorer, Site, shares
from postproc.document import Candidate

_LEAST_LIKENESS = 0.35
_MOST_ADDED = 3
_SETTLED = 0.999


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


def rescore(site: Site, keywords: Keywords, scorer: Scorer) -> list[Reading]:
    """Return the site's readings with keyword evidence, and any that keywords suggest."""
    if len(site.readings) == 1:
        return site.readings
    counted = {term.word for term in site.readings[0].terms}
    return [
        reading._replace(features=reading.features | {"keyword": keywords.gain(reading.terms, counted)})
        for reading in [*site.readings, *_from_keywords(site, keywords, scorer)]
    ]


def decide(site: Site, keywords: Keywords, scorer: Scorer) -> Decision:
    readings = rescore(site, keywords, scorer)
    ranked = sorted(zip(shares(readings, scorer.weights), readings, strict=True), key=lambda pair: -pair[0])
    probability, best = ranked[0]
    incumbent = next((reading for reading in readings if reading.text == site.incumbent.text), site.incumbent)
    candidates = tuple(Candidate(reading.text, round(share, 4), "lattice") for share, reading in ranked)
    return Decision(site, best, probability, scorer.weights.explain(best.features, incumbent.features), candidates)


def _from_keywords(site: Site, keywords: Keywords, scorer: Scorer) -> list[Reading]:
    """Niwa's inference: a keyword's character that the candidates lack joins them, as the least reliable."""
    best = site.readings[0]
    if (
        site.end - site.start != 1
        or not is_cjk_letter(best.text)
        or shares(site.readings, scorer.weights)[0] > _SETTLED
    ):
        return []
    singles = [reading for reading in site.readings if len(reading.text) == 1 and reading.path]
    if not singles:
        return []
    weakest = min((reading.path[0] for reading in singles), key=lambda edge: scorer.weights.score(edge.features))
    offered = set(keywords.completions(site.before, site.after)) - {reading.text for reading in site.readings}
    likeness = {char: shapes().likeness(char, best.text[0]) for char in sorted(offered) if not is_numeral(char)}
    added = []
    for char in sorted(likeness, key=lambda char: -likeness[char])[:_MOST_ADDED]:
        if likeness[char] > _LEAST_LIKENESS:
            edge = Edge(site.start, site.end, char, weakest.features | {"keyword_added": 1.0}, weakest.glyphs)
            reading = scorer.with_ngrams(Reading(char, edge.features, (edge,)), site.before, site.after)
            added.append(scorer.with_words(reading, site.before, site.after))
    return added
