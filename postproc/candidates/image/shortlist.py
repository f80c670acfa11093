"""Picks the edges that are worth a search, by a rough score: their own evidence, and the n-grams of the first guess."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from dictionaries.language.ngrams import ORDER, encode, ngram_model
from postproc.correction.lattice import Edge
from postproc.correction.search import Scorer

_MARGIN_NATS = 5.0
"""The words and the neighbours' changes hardly ever make up for more than this."""
_MOST_A_STRETCH = 3
_CONTEXT = ORDER - 1


def shortlist(base: str, edges: list[Edge], scorer: Scorer) -> list[int]:
    """Return the places of the best few edges over each stretch of slots, if they come near the best reading there."""
    gains = _ngram_gains(base, edges, scorer) * scorer.weights.values["ngram"]
    gains += [scorer.weights.score(edge.features) for edge in edges]
    by_stretch: dict[tuple[int, int], list[int]] = defaultdict(list)
    for place in np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > -_MARGIN_NATS)].tolist():
        rivals = by_stretch[edges[place].start, edges[place].end]
        if not rivals or (len(rivals) < _MOST_A_STRETCH and gains[place] > gains[rivals[0]] - _MARGIN_NATS):
            rivals.append(place)
    return sorted(place for rivals in by_stretch.values() for place in rivals)


def _ngram_gains(base: str, edges: list[Edge], scorer: Scorer) -> np.ndarray:
    """Return how much likelier the first guess gets with each edge alone. All are scored in one text, for speed."""
    padded = "\n" * _CONTEXT + base + "\n" * _CONTEXT
    windows = [
        padded[edge.start : edge.start + _CONTEXT] + edge.text + padded[edge.end + _CONTEXT : edge.end + 2 * _CONTEXT]
        for edge in edges
    ]
    codes = encode(scorer.as_usual(padded + "".join(windows)))
    log_p, _ = ngram_model(scorer.profile).score_rows(codes)
    np.maximum(log_p, scorer.least_break_log_p, out=log_p, where=codes == ord("\n"))
    before = np.append(0, np.cumsum(log_p, dtype=float))
    bounds = np.cumsum([len(padded), *map(len, windows)])
    starts, ends = np.array([(edge.start, edge.end) for edge in edges], int).reshape(-1, 2).T
    with_edge = before[bounds[1:]] - before[bounds[:-1] + _CONTEXT]
    return with_edge - (before[ends + 2 * _CONTEXT] - before[starts + _CONTEXT])
