"""Decides which stretches of each line Tesseract reads, and with which model, and collects what it says."""

from __future__ import annotations

from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dictionaries.language.profiles import Profile
from postproc.document import Character
from postproc.tesseract.installation import installation
from postproc.tesseract.runner import TesseractOptions, read_lines
from spotter.glyphs.glyph_line import GlyphLine
from spotter.layout.strips import BAND_PX

ENGLISH = "eng"
_DOUBT_LOG_P = -0.35
_DOUBT_SOUNDNESS = 0.0
"""In the fast mode, Tesseract is asked about the segments below either of these."""
_CONTEXT_SEGMENTS = 2
_LEAST_SEGMENTS = 120
"""For one model on a page: about 25 doubts. Starting Tesseract costs as much as reading a hundred characters."""
_MARGIN_PX = 11
"""Paper above and below a strip. Tesseract scales it to a fixed height, so more paper means a shorter, cheaper line."""
_SEGMENTS_A_PROCESS = 190
"""Fewer do not repay the start of another process."""


class Stretch(NamedTuple):
    line: GlyphLine
    segments: list[int]
    model: str
    """Empty where Tesseract is not asked."""


def is_from_tesseract(char: Character) -> bool:
    """Whether a character of a first reading is a witness, or only the glyph model's word standing in for one."""
    return bool(char.candidates)


def first_readings(
    lines: list[GlyphLine], profile: Profile, top_n: int, options: TesseractOptions, fast: bool
) -> list[list[Character]]:
    """Return Tesseract's characters for each line, with the glyph model's wherever Tesseract was not asked."""
    english = ENGLISH if ENGLISH in installation(profile.name, options.tessdata).languages else ""
    doubts = (_doubtful_places(line) if fast else range(len(line.path)) for line in lines)
    stretches = [_stretches(line, set(places), profile, english) for line, places in zip(lines, doubts, strict=True)]
    if fast:
        stretches = _without_idle_models(stretches)
    printed = _read([stretch for parts in stretches for stretch in parts if stretch.model], top_n, options)
    readings = []
    for parts in stretches:
        reading: list[Character] = []
        for stretch in parts:
            characters = printed[id(stretch)] if stretch.model else _stand_ins(stretch)
            spaced = reading and characters and stretch.line.cuts.space[stretch.segments[0]] > 0
            reading += [Character(" "), *characters] if spaced else characters
        readings.append(reading)
    return readings


def _without_idle_models(stretches: list[list[Stretch]]) -> list[list[Stretch]]:
    segments = Counter(stretch.model for parts in stretches for stretch in parts for _ in stretch.segments)
    return [
        [stretch if segments[stretch.model] >= _LEAST_SEGMENTS else stretch._replace(model="") for stretch in parts]
        for parts in stretches
    ]


def _doubtful_places(line: GlyphLine) -> list[int]:
    doubtful = (line.ranking.log_p[line.path, 0] < _DOUBT_LOG_P) | (line.soundness[line.path] < _DOUBT_SOUNDNESS)
    return [place for place in np.flatnonzero(doubtful).tolist() if line.best_text(line.path[place]).isalnum()]


def _stretches(line: GlyphLine, doubts: set[int], profile: Profile, english: str) -> list[Stretch]:
    latin, native = line.latin_segments, profile.name + "_vert" * line.strip.vertical
    found = []
    for is_latin, group in groupby(enumerate(line.path), lambda pair: pair[1] in latin):
        places = [place for place, _ in group]
        reach = len(places) if is_latin else _CONTEXT_SEGMENTS  # The English model needs whole words.
        asked = {near for place in doubts.intersection(places) for near in range(place - reach, place + reach + 1)}
        for is_asked, run in groupby(places, asked.__contains__):
            model = "" if not is_asked else english if is_latin else native
            found.append(Stretch(line, [line.path[place] for place in run], model))
    return found


def _stand_ins(stretch: Stretch) -> list[Character]:
    line = stretch.line
    text = "".join(" " * bool(line.cuts.space[segment] > 0) + line.best_text(segment) for segment in stretch.segments)
    return list(map(Character, text.lstrip()))


def _read(stretches: list[Stretch], top_n: int, options: TesseractOptions) -> dict[int, list[Character]]:
    """Return each stretch's characters under its id. A model runs once, or once for each process allowed."""
    by_model: dict[str, list[Stretch]] = defaultdict(list)
    for stretch in stretches:
        by_model[stretch.model].append(stretch)
    runs = []
    for group in by_model.values():
        worth_starting = 1 + sum(len(stretch.segments) for stretch in group) // _SEGMENTS_A_PROCESS
        count = min(options.processes, len(group), worth_starting)
        runs += [group[first::count] for first in range(count)]

    def run(group: list[Stretch]) -> list[list[Character]]:
        return read_lines(list(map(_picture, group)), group[0].model, top_n, options)

    with ThreadPoolExecutor(options.processes) as pool:
        results = list(pool.map(run, runs) if options.processes > 1 else map(run, runs))
    return {
        id(stretch): chars
        for group, lines in zip(runs, results, strict=True)
        for stretch, chars in zip(group, lines, strict=True)
    }


def _picture(stretch: Stretch) -> NDArray[np.uint8]:
    """Return the stretch black on white, as the models were trained: a column is turned anticlockwise."""
    line = stretch.line
    ink = line.strip.ink[::-1] if line.strip.vertical else line.strip.ink
    # Tesseract's time grows with the width, so blanks are cut down to one character.
    wanted = np.zeros(ink.shape[1], bool)
    for segment in stretch.segments:
        start, end = line.spans[segment]
        wanted[max(0, int(start) - BAND_PX // 2) : int(end) + BAND_PX // 2] = True
    wanted[: max(0, int(line.spans[stretch.segments[0]].start) - 1)] = False
    wanted[int(line.spans[stretch.segments[-1]].end) + 2 :] = False
    return np.ascontiguousarray(255 - np.pad(ink[:, wanted], ((_MARGIN_PX, _MARGIN_PX), (BAND_PX // 3, BAND_PX // 3))))
