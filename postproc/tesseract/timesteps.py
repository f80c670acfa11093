"""Decodes whole-character candidates from the network's outputs at each timestep."""

from __future__ import annotations

import itertools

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
    runs: list[tuple[int, int]] = []
    labels = [step[0][0].strip() if step else "" for step in steps]
    for time, label in enumerate(labels):
        if label and time and labels[time - 1] == label:
            runs[-1] = (runs[-1][0], time + 1)
        elif label:
            runs.append((time, time + 1))
    codes = [recoder.codes.get(char, ("?",)) for char in printed]
    expected = [code for char_codes in codes for code in char_codes]
    gaps = [(before[1] + after[0] + 1) // 2 for before, after in itertools.pairwise(runs)]
    edges = [0, *gaps, len(steps)]
    starts = [0] * len(expected)
    for _, first, last, run, last_run in Levenshtein.opcodes(expected, [labels[start] for start, _ in runs]).as_list():
        for index in range(first, last):
            starts[index] = edges[run + (index - first) * (last_run - run) // (last - first)]
    found, position = [], 0
    for char_codes in codes:
        following = position + len(char_codes)
        window = steps[starts[position] : starts[following] if following < len(starts) else len(steps)]
        # A neighbour's nearest code may linger in the outermost timestep.
        for edge, neighbour, nearest in ((0, position - 1, char_codes[0]), (-1, following, char_codes[-1])):
            if window and 0 <= neighbour < len(expected) and expected[neighbour] != nearest:
                window[edge] = [("" if label == expected[neighbour] else label, p) for label, p in window[edge]]
        found.append(_decode(window, recoder))
        position = following
    return found


def _decode(steps: list[Timestep], recoder: Recoder) -> dict[str, float]:
    """Return the probability of each character over one character's timesteps, by CTC prefix search."""
    # For each prefix of codes: its probability ending in a blank, and ending in its last code.
    beam: dict[tuple[str, ...], list[float]] = {(): [1.0, 0.0]}
    for step in steps:
        following: dict[tuple[str, ...], list[float]] = {}
        for prefix, (after_blank, after_code) in beam.items():
            total = after_blank + after_code
            for label, probability in step:
                if total * probability < _LEAST:
                    break
                longer = (*prefix, label)
                # A space is no part of any character: like the blank, it only separates.
                if label in ("", " "):
                    following.setdefault(prefix, [0.0, 0.0])[0] += total * probability
                    continue
                repeated = bool(prefix) and prefix[-1] == label
                if repeated:
                    following.setdefault(prefix, [0.0, 0.0])[1] += after_code * probability
                if longer in recoder.prefixes:
                    following.setdefault(longer, [0.0, 0.0])[1] += (after_blank if repeated else total) * probability
        if len(following) > _BEAM:
            following = dict(sorted(following.items(), key=lambda item: -sum(item[1]))[:_BEAM])
        beam = following
    return {recoder.texts[prefix]: min(sum(ends), 1.0) for prefix, ends in beam.items() if prefix in recoder.texts}
