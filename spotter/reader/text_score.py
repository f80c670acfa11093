"""Tells what is text from what only looked like it: pictures, stains, and lines that the image's edge cuts off."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import Profile
from spotter.glyphs.glyph_line import GlyphLine
from spotter.glyphs.leaders import OPENING_QUOTES, count_ellipses, has_thin_ellipses
from spotter.layout.finder import SURE

DOUBTFUL = 0.55
"""The legibility below which a line may be no text, or wrongly cut out."""
VERY_SURE = 0.75
"""The certainty from which a line that cannot be read is reported."""
_CLEAN_PAGE, _GLYPHS_TO_JUDGE = 0.9, 9
"""A page with fewer glyphs is taken to be this legible."""
_FAIR_PAGE = 0.8
"""Where a line must be about as legible as its page, a worse page counts as this."""
_LEAST_LEGIBILITY = 0.22
_LEAST_SURE_SHARE = 0.4
_STROKES = "ー一丨丿ノIlⅠⅡⅢ二三川ㅣ⁰¹⁸₀₁₈₉"
"""Letters that any scratch resembles."""
_BARS = "一ー—―−-ㅡ"
_SPECKS = ",.·・ㆍ、'`’‘⁰¹⁸₀₁₈₉"
_SIGNS_LEGIBILITY, _SIGNS_CERTAINTY = 0.72, 0.5
"""What a line without letters needs: a dash in a table, or a lone 一."""
_GIBBERISH_LOG_P, _ODD_LOG_P = -10.0, -8.0
"""For a character. Noise is named as rare letters, which score below even a list of names."""
_FAR_WORSE = 0.45
"""A line with less than this share of its page's legibility must make more sense."""
_FEW = 3
"""So few glyphs can read well by chance."""
_THIN = 0.7
"""A line with less than this share of the usual thickness may be the tips of one that is cut off. It must make more
sense, unless it has this share of the usual legibility."""
_AT_THE_EDGE, _WHOLE = 0.35, 0.92
"""A thin line within this share of its thickness from the image's edge is cut off, unless it has this share of the
usual legibility."""
_FIGURES = "0123456789.,:%-"
_LEAST_OF_ONE_KIND = 0.6


class Usual(NamedTuple):
    """What a page's median glyph is like. On a worn page, right lines read badly too."""

    legibility: float
    thickness: float

    @classmethod
    def of(cls, lines: list[GlyphLine]) -> Usual:
        # Weighted by legibility, since a cut-off line falls into more segments than a whole one.
        weights = [round(len(line.sure_path) * line.legibility**4) for line in lines]
        each_glyph = np.repeat([line.strip.track.thickness for line in lines], weights)
        return cls(usual_legibility(lines), float(np.median(each_glyph)) if len(each_glyph) else 0.0)


def usual_legibility(lines: list[GlyphLine]) -> float:
    """Return the legibility of the page's median glyph."""
    each_glyph = np.repeat([line.legibility for line in lines], [len(line.sure_path) for line in lines])
    return float(np.median(each_glyph)) if len(each_glyph) >= _GLYPHS_TO_JUDGE else _CLEAN_PAGE


def is_text(line: GlyphLine, usual: Usual, profile: Profile) -> bool:
    glyphs, certainty, legibility = len(line.sure_path), line.strip.track.certainty, line.legibility
    if not line.text.strip("|_") or glyphs < _LEAST_SURE_SHARE * (len(line.path) - count_ellipses(line)):
        return False
    if _is_cut_off(line, usual):
        return False
    letters = sum(char.isalnum() and char not in _STROKES for char in line.text)
    if not letters:
        return _are_signs(line)
    if not _makes_sense(line, usual, profile):
        return False
    if certainty <= SURE:  # The glyph model alone must vouch for it; and for one letter, not quite alone.
        needed = 0.75 * max(usual.legibility, _FAIR_PAGE) if letters > _FEW else _CLEAN_PAGE
        return legibility > needed and (letters > 1 or certainty > 0.3)
    share_of_usual = 0.35 if glyphs > _FEW else 0.5 if certainty > 0.8 else 0.7
    return legibility > max(_LEAST_LEGIBILITY, share_of_usual * usual.legibility)


def _are_signs(line: GlyphLine) -> bool:
    """Whether a line without letters says something."""
    is_silence = count_ellipses(line) > 1 and has_thin_ellipses(line)
    if is_silence and line.text.startswith(OPENING_QUOTES):  # To the line finder it is a leader.
        return True
    is_legible = is_silence or max(line.legibility, _chance_of_a_bar(line)) > _SIGNS_LEGIBILITY
    return is_legible and line.strip.track.certainty > _SIGNS_CERTAINTY and bool(line.text.strip(_SPECKS))


def _chance_of_a_bar(line: GlyphLine) -> float:
    """A lone 一 shares its probability with the dashes, since nothing beside it tells them apart."""
    if len(line.path) != 1:
        return 0.0
    (segment,) = line.path
    log_ps = [log_p for text, log_p in line.candidates(segment).items() if text in _BARS]
    return float(np.exp(np.add(log_ps, line.ranking.log_sound[segment])).sum())


def _is_cut_off(line: GlyphLine, usual: Usual) -> bool:
    track, axis = line.strip.track, int(not line.strip.track.vertical)
    if track.thickness >= _THIN * usual.thickness or line.legibility >= _WHOLE * max(usual.legibility, _FAIR_PAGE):
        return False
    across, extent = track.outline[:, axis], line.strip.canvas.pixels.shape[1 - axis]
    return bool(min(across.min(), extent - across.max()) < _AT_THE_EDGE * track.thickness)


def _makes_sense(line: GlyphLine, usual: Usual, profile: Profile) -> bool:
    text, is_thin = line.text, line.strip.track.thickness < _THIN * usual.thickness
    if line.legibility >= (_THIN if is_thin else _FAR_WORSE) * usual.legibility:
        return line.legibility >= DOUBTFUL or ngram_model(profile).mean_log_p(text) > _GIBBERISH_LOG_P
    # Windows and foliage read as a jumble of bars, digits and brackets, which the n-grams find cheap.
    letters, figures = sum(char.isalpha() and char not in _STROKES for char in text), sum(map(_FIGURES.count, text))
    return max(letters, figures) > _LEAST_OF_ONE_KIND * len(text) and ngram_model(profile).mean_log_p(text) > _ODD_LOG_P


def is_unread_text(line: GlyphLine) -> bool:
    """Whether a line that is not legible still has all the looks of one."""
    track, cuts = line.strip.track, int(np.count_nonzero(line.cuts.odds[line.path] > 0))
    if track.certainty > VERY_SURE:
        return track.characters > 2.5 and cuts > 1
    # Without the line finder's word, it must be filled with glyphs that differ, as a row of windows is not.
    return cuts > _FEW and cuts >= 0.7 * track.characters and line.legibility > 0.15 and len(set(line.text)) > 2
