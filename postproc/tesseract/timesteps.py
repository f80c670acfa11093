"""Decodes whole-character candidates from the network's outputs at each timestep."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from heapq import nlargest
from itertools import groupby, pairwise
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from postproc.tesseract.traineddata import Recoder

Timestep = list[tuple[str, float]]
"""Labels with their probabilities. The blank's label is empty."""

_LEAST = 2e-4
"""Paths less likely than this are dropped: candidates are kept to four places only."""
_BEAM = 24


def decode_line(steps: list[Timestep], printed: str, recoder: Recoder) -> list[dict[str, float]]:
    """Return the candidates of each printed character.

    The symbols of the hOCR are often a code or two off, so the line is cut anew: its likeliest
    codes are aligned with those of the printed text.
    """
    spellings = [recoder.codes.get(char, ("?",)) for char in printed]
    codes = [code for spelling in spellings for code in spelling]
    starts, found, first = [*_code_starts(steps, codes), len(steps)], [], 0
    for spelling in spellings:
        following = first + len(spelling)
        window = steps[starts[first] : starts[following]]
        # A neighbour's nearest code may linger in the outermost timestep.
        if window and first and codes[first - 1] != spelling[0]:
            window[0] = _as_blank(window[0], codes[first - 1])
        if window and following < len(codes) and codes[following] != spelling[-1]:
            window[-1] = _as_blank(window[-1], codes[following])
        found.append(_decode(window, recoder))
        first = following
    return found


class _Run(NamedTuple):
    """Timesteps that have the same likeliest label."""

    label: str
    start: int
    end: int


def _code_starts(steps: list[Timestep], codes: list[str]) -> list[int]:
    """Return the timestep at which each code's share of the line begins: halfway between two runs."""
    runs = []
    for label, group in groupby(range(len(steps)), lambda time: steps[time][0][0].strip() if steps[time] else ""):
        if label:
            times = list(group)
            runs.append(_Run(label, times[0], times[-1] + 1))
    edges = [0, *((before.end + after.start + 1) // 2 for before, after in pairwise(runs)), len(steps)]
    starts = []
    for _, first, last, first_run, last_run in Levenshtein.opcodes(codes, [run.label for run in runs]).as_list():
        count = last - first  # Where the counts differ, the codes share the runs evenly.
        starts += [edges[first_run + place * (last_run - first_run) // count] for place in range(count)]
    return starts


def _as_blank(step: Timestep, code: str) -> Timestep:
    return [("" if label == code else label, probability) for label, probability in step]


@dataclass(slots=True)
class _Prefix:
    """The probability of some codes so far, by what the last timestep gave."""

    after_blank: float = 0.0
    after_code: float = 0.0

    @property
    def total(self) -> float:
        return self.after_blank + self.after_code


def _decode(steps: list[Timestep], recoder: Recoder) -> dict[str, float]:
    """Return the probability of each character over one character's timesteps, by CTC prefix search."""
    beam: dict[tuple[str, ...], _Prefix] = {(): _Prefix(after_blank=1.0)}
    for step in steps:
        following: dict[tuple[str, ...], _Prefix] = defaultdict(_Prefix)
        for codes, prefix in beam.items():
            total = prefix.total
            for label, probability in step:
                if total * probability < _LEAST:
                    break
                if label in ("", " "):  # A space is no part of any character: like the blank, it only separates.
                    following[codes].after_blank += total * probability
                    continue
                if is_repeat := codes[-1:] == (label,):
                    following[codes].after_code += prefix.after_code * probability
                if (longer := (*codes, label)) in recoder.prefixes:
                    following[longer].after_code += (prefix.after_blank if is_repeat else total) * probability
        beam = following
        if len(beam) > _BEAM:
            beam = {codes: beam[codes] for codes in nlargest(_BEAM, beam, key=lambda codes: following[codes].total)}
    return {recoder.texts[codes]: min(prefix.total, 1.0) for codes, prefix in beam.items() if codes in recoder.texts}
