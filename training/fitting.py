"""Fits the weights of a choice among readings by maximum likelihood."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping

import numpy as np
from rapidfuzz.distance import Levenshtein
from scipy.optimize import minimize

from postproc.correction.lattice import spell
from postproc.correction.search import Site
from postproc.correction.weights import FITTED, Features, fitted

Choice = list[tuple[Features, bool]]
"""Each option's features, and whether it is among the right ones."""

_MARGIN = 6


def judge(text: str, truth: str) -> Callable[[int, int, str], int]:
    """Return a function that counts the errors near text[start:end] if that stretch were read otherwise."""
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
    errors = judge(spell(base, 0, len(base), (edge for site in sites for edge in site.readings[0].path)), truth)
    shift = 0
    for site in sites:
        own = site.readings
        start, length = site.start + shift, len(site.readings[0].text)
        counts = [errors(start, start + length, reading.text) for reading in own]
        shift += length - (site.end - site.start)
        # Where all are equally wrong, changing the text gains nothing.
        tied = [count == min(counts) for count in counts]
        stays = [right and reading.text == site.incumbent.text for reading, right in zip(own, tied, strict=True)]
        if len(set(counts)) > 1 or (len(own) > 1 and any(stays) and not site.incumbent.path):
            yield [(reading.features, right) for reading, right in zip(own, stays if any(stays) else tied, strict=True)]


def fit(
    data: list[Choice], start: Mapping[str, float], fixed: Mapping[str, float] | None = None
) -> tuple[dict[str, float], float]:
    """Return the weights, and the mean loss of a choice."""
    names = sorted({name for choice in data for features, _ in choice for name in features} | set(fixed or ()))
    matrix = np.array([[features.get(name, 0.0) for name in names] for choice in data for features, _ in choice])
    right = np.array([label for choice in data for _, label in choice])
    owners = np.repeat(np.arange(len(data)), list(map(len, data)))
    firsts = np.searchsorted(owners, np.arange(len(data)))
    matrix -= matrix[firsts][owners]

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        scores = matrix @ weights
        odds = np.exp(scores - np.maximum.reduceat(scores, firsts)[owners]) + 1e-12
        whole, good = np.bincount(owners, odds), np.bincount(owners, odds * right)
        gradient = matrix.T @ (odds / whole[owners] - odds * right / good[owners])
        return float(np.log(whole / good).sum() + weights @ weights / 2), gradient + weights

    bounds = [(fixed[name], fixed[name]) if fixed and name in fixed else (None, None) for name in names]
    result = minimize(loss, [start.get(name, 0.0) for name in names], jac=True, method="L-BFGS-B", bounds=bounds)
    return {name: round(float(value), 3) for name, value in zip(names, result.x, strict=True)}, result.fun / len(data)


def store(name: str, weights: Mapping[str, float]) -> None:
    (FITTED / f"{name}.json").write_text(json.dumps(dict(weights), indent=1, sort_keys=True) + "\n")
    fitted.cache_clear()
