"""Fits the weights of a choice among readings by maximum likelihood."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping
from random import Random

import numpy as np
from rapidfuzz.distance import Levenshtein
from scipy.optimize import minimize

from postproc.correction.lattice import spell
from postproc.correction.search import Site
from postproc.correction.weights import FITTED, Features, fitted

Choice = list[tuple[Features, bool]]
"""Each option's features, and whether it is among the right ones."""

FUTILE_SHARE = 0.35
"""Putting one wrong character for another counts as this share of the harm of breaking a right one."""
CHALLENGES = {"keyword_overturns": -13.1, "keyword_likeness": 12.0, "keyword_occurrences": 1.5}
"""Set by hand, as the training pages hold too few: a keyword met eight times overturns a clear look-alike."""
_MARGIN = 6
"""Errors are counted over so many characters on each side, as the alignment may be off by a few."""
_NEVER_AGAINST: dict[str, tuple[float, float | None]] = {"keyword": (0, None), "keyword_compound": (0, None)}
"""A keyword never counts against its reading."""


def judge(text: str, truth: str) -> Callable[[int, int, str], int]:
    """Return a function that counts the errors near text[start:end] if that stretch were read otherwise."""
    # For each place in the text, its place in the truth, which has no newlines.
    kept = [index for index, char in enumerate(text) if char != "\n"]
    places = np.zeros(len(text) + 1, np.intp)
    for _, start, end, first, last in Levenshtein.opcodes(text.replace("\n", ""), truth).as_list():
        places[kept[start:end]] = np.linspace(first, last, end - start, endpoint=False)
    places[-1] = len(truth)
    places[[index for index, char in enumerate(text) if char == "\n"]] = len(truth)
    places = np.minimum.accumulate(places[::-1])[::-1]

    def errors(start: int, end: int, reading: str) -> int:
        first, last = max(0, start - _MARGIN), min(len(text), end + _MARGIN)
        return Levenshtein.distance(
            (text[first:start] + reading + text[end:last]).replace("\n", ""), truth[places[first] : places[last]]
        )

    return errors


def choices(base: str, sites: list[Site], truth: str) -> Iterator[Choice]:
    """Label the readings of each site by how close they come to the searchable truth."""
    for site, right in zip(sites, right_readings(base, sites, truth), strict=True):
        if right:
            yield [(reading.features, label) for reading, label in zip(site.readings, right, strict=True)]


def right_readings(base: str, sites: list[Site], truth: str, futile_share: float = 1) -> Iterator[list[bool]]:
    """Yield for each site which of its readings are right, or an empty list if it teaches nothing.

    Of the sites where all readings are equally wrong, only `futile_share` is kept.
    """
    rng = Random(0)
    errors = judge(spell(base, 0, len(base), (edge for site in sites for edge in site.readings[0].path)), truth)
    shift = 0
    for site in sites:
        start, length = site.start + shift, len(site.readings[0].text)
        counts = [errors(start, start + length, reading.text) for reading in site.readings]
        shift += length - (site.end - site.start)
        # Where all are equally wrong, changing the text gains nothing.
        tied = [count == min(counts) for count in counts]
        stays = [
            right and reading.text == site.incumbent.text for reading, right in zip(site.readings, tied, strict=True)
        ]
        teaches = len(set(counts)) > 1 or (
            len(counts) > 1 and any(stays) and not site.incumbent.path and rng.random() < futile_share
        )
        yield (stays if any(stays) else tied) if teaches else []


def fit(
    data: list[Choice], start: Mapping[str, float], fixed: Mapping[str, float] | None = None
) -> tuple[dict[str, float], float]:
    """Return the weights, and the mean loss of a choice."""
    names = sorted({name for choice in data for features, _ in choice for name in features} | set(fixed or ()))
    matrix = np.array([[features.get(name, 0.0) for name in names] for choice in data for features, _ in choice])
    # Equation 4 is one term, of which pass 1 knows the part without keywords. With a weight of its own, that part
    # would turn negative, to take back the general frequency that the n-grams and the lexicon have counted already.
    tied = {"keyword", "words_frequency"} <= set(names)
    if tied:
        matrix[:, names.index("keyword")] += matrix[:, names.index("words_frequency")]
        matrix[:, names.index("words_frequency")] = 0
    right = np.array([label for choice in data for _, label in choice])
    owners = np.repeat(np.arange(len(data)), list(map(len, data)))
    firsts = np.searchsorted(owners, np.arange(len(data)))
    matrix -= matrix[firsts][owners]

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        """Return the negative log likelihood of the right options under a unit normal prior, and its gradient."""
        scores = matrix @ weights
        odds = np.exp(scores - np.maximum.reduceat(scores, firsts)[owners]) + 1e-12
        whole, good = np.bincount(owners, odds), np.bincount(owners, odds * right)
        gradient = matrix.T @ (odds / whole[owners] - odds * right / good[owners])
        return float(np.log(whole / good).sum() + weights @ weights / 2), gradient + weights

    limits = _NEVER_AGAINST | {name: (value, value) for name, value in (fixed or {}).items()}
    bounds = [limits.get(name, (None, None)) for name in names]
    result = minimize(loss, [start.get(name, 0.0) for name in names], jac=True, method="L-BFGS-B", bounds=bounds)
    weights = {name: round(float(value), 3) for name, value in zip(names, result.x, strict=True)}
    return weights | ({"words_frequency": weights["keyword"]} if tied else {}), result.fun / len(data)


def store(name: str, weights: Mapping[str, float]) -> None:
    (FITTED / f"{name}.json").write_text(json.dumps(dict(weights), indent=1, sort_keys=True) + "\n")
    fitted.cache_clear()
