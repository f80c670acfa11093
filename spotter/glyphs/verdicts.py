"""Tells what is text from what only looked like it: pictures, stains, and lines that the image's edge cuts off."""

from __future__ import annotations

import numpy as np

from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import Profile
from spotter.glyphs.cells import CellLine
from spotter.glyphs.dots import count_ellipses
from spotter.layout.finder import SURE

DOUBTFUL = 0.55
"""The legibility below which a line may be no text, or wrongly cut out."""
VERY_SURE = 0.75
"""The certainty from which a line that cannot be read is reported."""
_CLEAN_PAGE, _GLYPHS_TO_JUDGE = 0.9, 9
"""A page with fewer glyphs is taken to be this legible."""
_LEAST_LEGIBILITY = 0.22
_LEAST_SURE_SHARE = 0.4
_STROKES = "ー一丨丿ノIlⅠⅡⅢ二三川ㅣ⁰¹⁸₀₁₈₉"
"""Letters that any scratch resembles."""
_SPECKS = ",.·・ㆍ、'`’‘⁰¹⁸₀₁₈₉"
_SIGNS_LEGIBILITY, _SIGNS_CERTAINTY = 0.72, 0.5
"""What a line without letters needs: a dash in a table, or a lone 一."""
_GIBBERISH_LOG_P, _ODD_LOG_P = -10.0, -8.0
"""For a character. Noise is named as rare letters, which score below even a list of names."""
_FEW = 3
"""So few glyphs can read well by chance."""
_CUT_OFF_SHARE, _CUT_OFF_LEGIBILITY = 0.2, 0.85
"""A line with so much of its band beyond the image's edge is guesswork, unless it reads nearly as well as is usual."""


def usual_legibility(lines: list[CellLine]) -> float:
    """Return the legibility of the page's median glyph."""
    each_glyph = np.repeat([line.legibility for line in lines], [len(line.sure_path) for line in lines])
    return float(np.median(each_glyph)) if len(each_glyph) >= _GLYPHS_TO_JUDGE else _CLEAN_PAGE


def is_text(line: CellLine, usual: float, profile: Profile) -> bool:
    """`usual` is the page's legibility, since on a worn page right lines read badly too."""
    glyphs, certainty, legibility = len(line.sure_path), line.strip.track.certainty, line.legibility
    if not line.text.strip("|_") or glyphs < _LEAST_SURE_SHARE * (len(line.path) - count_ellipses(line)):
        return False
    if not (letters := sum(char.isalnum() and char not in _STROKES for char in line.text)):
        is_legible = legibility > _SIGNS_LEGIBILITY or count_ellipses(line) > 1
        return is_legible and certainty > _SIGNS_CERTAINTY and bool(line.text.strip(_SPECKS))
    if legibility < _CUT_OFF_LEGIBILITY * max(usual, _CLEAN_PAGE) and line.strip.cut_off_share > _CUT_OFF_SHARE:
        return False
    # The worse a line reads against the rest of its page, the more sense it must make.
    least_sense = _ODD_LOG_P if legibility < 0.45 * usual else _GIBBERISH_LOG_P
    if legibility < DOUBTFUL and ngram_model(profile).mean_log_p(line.text) < least_sense:
        return False
    if certainty <= SURE:  # The glyph model alone must vouch for it; and for one letter, not quite alone.
        needed = 0.75 * max(usual, 0.8) if letters > _FEW else _CLEAN_PAGE
        return legibility > needed and (letters > 1 or certainty > 0.3)
    share_of_usual = 0.35 if glyphs > _FEW else 0.5 if certainty > 0.8 else 0.7
    return legibility > max(_LEAST_LEGIBILITY, share_of_usual * usual)


def is_unread_text(line: CellLine) -> bool:
    """Whether a line that is not legible still has all the looks of one."""
    track, cuts = line.strip.track, int(np.count_nonzero(line.cuts.odds[line.path] > 0))
    if track.certainty > VERY_SURE:
        return track.characters > 2.5 and cuts > 1
    # Without the line finder's word, it must be filled with glyphs that differ, as a row of windows is not.
    return cuts > _FEW and cuts >= 0.7 * track.characters and line.legibility > 0.15 and len(set(line.text)) > 2
