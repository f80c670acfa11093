"""Reads a doubtful line in other ways, and tells what is text from what only looked like it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import Profile
from spotter.glyphs.cells import CellLine, read_strips
from spotter.layout.finder import SURE
from spotter.layout.inking import Inking
from spotter.layout.strips import Strip
from spotter.layout.tracks import Track, gaps_ahead, joined

_CLEAR = 0.93
"""A coloured line less legible than this may have a seal on it."""
_DOUBTFUL = 0.55
_GAIN_NEEDED = 0.04
_LEAST_LEGIBILITY = 0.22
_STROKES = "ー一丨丿ノIlⅠⅡⅢ二三川ㅣ⁰¹⁸₀₁₈₉"
"""Letters that any scratch resembles."""
_SPECKS = ",.·・ㆍ、'`’‘⁰¹⁸₀₁₈₉"
_GIBBERISH_LOG_P = -10.0
"""For a character. Noise is named as rare letters, which score below even a list of names."""
_LEAST_FOR_SIGNS = 0.5
_OPENING, _CLOSING = tuple("「『“"), tuple("」』”")
_LONGEST_SILENCE = 14
_LEAST_BUDGET_PX = 20_000


def improved(lines: list[CellLine]) -> list[CellLine]:
    """Return each line in its best reading. The tries cost no more than the first reading did."""
    budget_px = max(_LEAST_BUDGET_PX, sum(line.strip.ink.shape[1] for line in lines))
    usual = usual_legibility(lines)
    best = list(lines)
    for index in sorted(range(len(lines)), key=lambda index: -lines[index].strip.track.certainty):
        line = lines[index]
        if budget_px > 0 and line.strip.track.certainty > SURE and (strips := list(_other_cuts(line, usual))):
            budget_px -= sum(strip.ink.shape[1] for strip in strips)
            rival = max(read_strips(strips, line.alphabet), key=_merit)
            if _merit(rival) > _merit(line) + _GAIN_NEEDED * (1 + len(line.path)):
                best[index] = rival
    return best


def with_silences(lines: list[CellLine]) -> list[CellLine]:
    """Read across a long ellipsis inside quotation marks, which the line finder takes for a leader."""
    if not any(line.text.endswith(_OPENING) or line.text.startswith(_CLOSING) for line in lines):
        return lines
    spoken = [line for line in lines if line.text.strip("…‥.·・") and line.strip.track.certainty > SURE]
    if not spoken:
        return lines
    followers, gaps = gaps_ahead([line.strip.track for line in spoken])
    merged: dict[int, CellLine | None] = {}
    for line, follower, gap in zip(spoken, followers.tolist(), gaps.tolist(), strict=True):
        rest = spoken[follower]
        is_open = line.text.endswith(_OPENING) or rest.text.startswith(_CLOSING)
        if is_open and gap < _LONGEST_SILENCE and not {id(line), id(rest)} & merged.keys():
            pieces = [line.strip.track, rest.strip.track]
            track = replace(joined(pieces), certainty=max(piece.certainty for piece in pieces))
            (whole,) = read_strips([Strip.cut(line.strip.canvas, track)], line.alphabet)
            if _ellipses(whole) > _ellipses(line) + _ellipses(rest):
                merged |= {id(line): whole, id(rest): None}
    return [kept for line in lines if (kept := merged.get(id(line), line))]


def _ellipses(line: CellLine) -> int:
    """In a long row of dots no cell is sure, since the cutter cannot tell where each three begin."""
    return sum(line.best_text(cell) == "…" for cell in line.path)


def _merit(line: CellLine) -> float:
    """Count the legible glyphs less the illegible, so that a reading cannot win by leaving glyphs out."""
    return (line.legibility - 0.35) * sum(
        min(1.0, (end - start) / 24) for start, end in line.cuts.spans[line.path].tolist()
    )


def _other_cuts(line: CellLine, usual: float) -> Iterator[Strip]:
    canvas, track = line.strip.canvas, line.strip.track
    if line.strip.is_coloured and line.legibility < _CLEAR:
        yield Strip.cut(canvas, track, Inking.BLACK_ONLY)
    if line.legibility < _DOUBTFUL * usual:
        yield Strip.cut(canvas, track, Inking.OTHER_POLARITY)
        if line.strip.is_coloured:
            yield Strip.cut(canvas, track, Inking.BRIGHTNESS)
        if track.vertical and not track.is_single:  # A chart's axis or a table's head, turned on its side.
            yield Strip.cut(canvas, replace(track, on_its_side=True))
            yield Strip.cut(
                canvas, replace(track, points=track.points[::-1], light=track.light[::-1], on_its_side=True)
            )
        if track.length < 2.2 * track.thickness:
            yield Strip.cut(
                canvas, Track.across(track.box, not track.vertical, track.light.mean() > 0, track.certainty)
            )


def usual_legibility(lines: list[CellLine]) -> float:
    """Return the legibility of the page's median glyph."""
    each_cell = np.repeat([line.legibility for line in lines], [len(line.sure_path) for line in lines])
    return float(np.median(each_cell)) if len(each_cell) > 8 else 0.9


def is_text(line: CellLine, usual: float, profile: Profile) -> bool:
    """Pictures, stains and lines cut off by the image's edge leave cells that read as nothing much."""
    count, certainty = len(line.sure_path), line.strip.track.certainty
    if not count or 2.5 * count < len(line.path) - _ellipses(line) or not line.text.strip("|_"):
        return False
    letters = sum(char.isalnum() and char not in _STROKES for char in line.text)
    if not letters:  # A dash in a table, a lone 一, or a line of ellipses; but not specks.
        return (
            (line.legibility > 0.72 or _ellipses(line) > 1)
            and certainty > _LEAST_FOR_SIGNS
            and bool(line.text.strip(_SPECKS))
        )
    # The worse a line reads against the rest of its page, the more sense it must make.
    least_sense = _GIBBERISH_LOG_P + (2 if line.legibility < 0.45 * usual else 0)
    if line.legibility < _DOUBTFUL and ngram_model(profile).mean_log_p(line.text) < least_sense:
        return False
    if certainty <= SURE:  # The reader alone must vouch for it.
        return line.legibility > (0.75 * max(usual, 0.8) if letters > 3 else 0.9) and letters > (
            0 if certainty > 0.3 else 1
        )
    return line.legibility > max(_LEAST_LEGIBILITY, usual * (0.35 if count > 3 else 0.5 if certainty > 0.8 else 0.7))


def is_unread_text(line: CellLine) -> bool:
    """Whether a line that is not legible still has all the looks of one."""
    track, glyphs = line.strip.track, int(np.count_nonzero(line.cuts.odds[line.path] > 0))
    characters = track.length / track.thickness
    if track.certainty > 0.75:
        return characters > 2.5 and glyphs > 1
    return glyphs >= max(4, 0.7 * characters) and line.legibility > 0.15 and len(set(line.text)) > 2
