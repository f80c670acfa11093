"""Reads a page into its index: glyph probabilities, sharpened by the n-gram model."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from dictionaries.language.ngrams import ORDER, encode, ngram_model
from dictionaries.language.profiles import LanguageChoice, Profile
from dictionaries.language.variants import usual_forms
from spotter.arrays import Indices, Mask, Numbers
from spotter.boxes import Box
from spotter.glyphs.alphabet import Alphabet
from spotter.glyphs.glyph_line import GlyphLine
from spotter.images.pages import PageImage
from spotter.index.entry import NO_GLYPH, PageIndex
from spotter.reader.page import GlyphPage, read_page

_LEAST_LOG_P = -9.0
"""No context rescues a reading that the glyph model finds less likely than this."""
_SURELY_A_GLYPH = 2.5
"""A segment that is less sound than this may also be a speck."""
_GLYPH_BONUS = 1.5
"""Nats. A character costs something in the n-gram model and a speck nothing, which this makes up for."""
_NGRAM_WEIGHT = 0.55
_RARITY_WEIGHT = 0.35
"""The share of the glyph model's prior that is taken off, since the n-gram model knows of rarity too."""
_BESIDE_AN_OLD_FORM_NATS = 2.1
"""There the corpora have one old form to ten usual ones, where the glyph model's prior has one to eighty."""
_LEAST_KEPT = 0.001
"""Less likely readings are not stored."""
_ROUNDS = 2
"""The first mends the neighbours that the second relies on."""
_CODE_POINTS = 0x40000
"""The four planes of Unicode that hold letters."""
_CONTEXT = ORDER - 1
"""The characters on each side that the n-gram model can see."""

_SPECK, _LINE_BREAK = ord(NO_GLYPH), ord("\n")


class _Readings(NamedTuple):
    """The possible characters of some segments, one segment's after the other's."""

    codes: Indices
    scores: Numbers
    """Log scores from the glyph model."""
    counts: Indices
    """For each segment, the number of its readings."""
    places: Indices
    """For each segment, its line and its box."""


def index_page(image: PageImage, language: LanguageChoice) -> tuple[PageIndex, Profile | None]:
    """Return the page's entry, in the pixels of its file, and its language."""
    page = read_page(image, language)
    return in_original_pixels(index_glyphs(page), image), page.profile


def in_original_pixels(entry: PageIndex, image: PageImage) -> PageIndex:
    if not image.original:
        return entry
    places = [(line, *image.to_original(Box(*box))) for line, *box in entry.places.tolist()]
    return replace(entry, places=np.array(places, np.int32).reshape(entry.places.shape))


def index_glyphs(page: GlyphPage) -> PageIndex:
    lines = [_glyph_readings(line, number) for number, line in enumerate(page.lines) if line.path]
    if not lines or not page.profile:
        return PageIndex.of([], [])
    readings = _Readings(*map(np.concatenate, zip(*lines, strict=True)))
    firsts = np.cumsum(readings.counts) - readings.counts
    segments = np.repeat(np.arange(len(firsts)), readings.counts)
    scores = readings.scores
    for _ in range(_ROUNDS):
        guesses = readings.codes[np.lexsort((-scores, segments))[firsts]]
        scores = readings.scores + _NGRAM_WEIGHT * _language_scores(readings, segments, guesses, page.profile)
        scores += _BESIDE_AN_OLD_FORM_NATS * _is_among_old_forms(readings.codes, segments, guesses, page.profile)
    odds = np.exp(scores - np.maximum.reduceat(scores, firsts)[segments])
    probabilities = odds / np.add.reduceat(odds, firsts)[segments]
    kept = np.flatnonzero(probabilities > _LEAST_KEPT)
    return PageIndex(
        "".join(map(chr, readings.codes[kept].tolist())),
        probabilities[kept].astype(np.float16),
        segments[kept].searchsorted(np.arange(len(firsts) + 1)).astype(np.int32),
        readings.places.astype(np.int32),
    )


def _glyph_readings(line: GlyphLine, number: int) -> _Readings:
    """Return those of the line's best path. A number that stands upright in a column gets a segment for each digit."""
    texts = [line.best_text(segment) for segment in line.path]
    lengths = np.array([len(text) for text in texts])
    segments, is_digit = np.repeat(line.path, lengths), np.repeat(lengths > 1, lengths)
    ids, log_p, soundness = line.ranking.ids[segments], line.ranking.log_p[segments], line.soundness[segments]
    # A column for each of the ranked classes, and the last for a speck.
    codes = np.column_stack([_code_points(line.alphabet)[ids], np.full(len(ids), _SPECK)])
    scores = np.column_stack([log_p - _RARITY_WEIGHT * line.alphabet.log_prior[ids], -soundness - _GLYPH_BONUS])
    is_kept = np.column_stack([(log_p > _LEAST_LOG_P) & (codes[:, :-1] >= 0), soundness < _SURELY_A_GLYPH])
    is_kept[is_digit], is_kept[:, 0], codes[:, 0] = False, True, encode("".join(texts))
    places = [(number, *box) for box in line.strip.boxes(line.cuts.spans[segments])]
    return _Readings(codes[is_kept], scores[is_kept], is_kept.sum(axis=1), np.array(places))


@cache
def _code_points(alphabet: Alphabet) -> Indices:
    """Return each class's character, or -1 if it is not exactly one."""
    return np.array([ord(text) if len(text) == 1 else -1 for text in alphabet.texts])


def _language_scores(readings: _Readings, segments: Indices, guesses: Indices, profile: Profile) -> Numbers:
    """Return each reading's log probability with the characters after it, where its segment has several.

    The other segments are read as their guesses.
    """
    is_glyph = guesses != _SPECK
    text = np.pad(guesses[is_glyph], (_CONTEXT, _CONTEXT + 1), constant_values=_LINE_BREAK)
    doubtful = np.flatnonzero(readings.counts[segments] > 1)
    codes, ends = readings.codes[doubtful], np.cumsum(is_glyph)[segments[doubtful], None]
    before = text[ends - is_glyph[segments[doubtful], None] + np.arange(_CONTEXT)]
    windows = np.column_stack([before, codes, text[ends + _CONTEXT + np.arange(_CONTEXT)]])
    # A speck's window is padded to the others' length, and the padding is not scored.
    is_speck = codes == _SPECK
    windows[is_speck, _CONTEXT:-1] = windows[is_speck, _CONTEXT + 1 :]
    # The n-grams know only the usual forms, so the glyph alone decides between 高 and 髙.
    log_p = ngram_model(profile).score_rows(_usual_codes(profile)[windows])[0]
    log_p[is_speck, -1] = 0
    return np.bincount(doubtful, log_p[:, _CONTEXT:].sum(axis=1), len(segments))


def _is_among_old_forms(codes: Indices, segments: Indices, guesses: Indices, profile: Profile) -> Mask:
    """Return whether each reading is an old form, and a neighbour is read as one too, as in the name 廣瀨."""
    usual = _usual_codes(profile)
    is_old = np.pad(usual[guesses] != guesses, 1)
    return np.asarray((usual[codes] != codes) & (is_old[:-2] | is_old[2:])[segments])


@cache
def _usual_codes(profile: Profile) -> Indices:
    """Return the usual form of each code point that a glyph class can have."""
    codes, forms = np.arange(_CODE_POINTS, dtype=np.uint32), usual_forms(profile)
    codes[encode("".join(forms))] = encode("".join(forms.values()))
    return codes
