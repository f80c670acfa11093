"""Reads a page into its index: glyph probabilities, sharpened by the n-gram model."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from dictionaries.language.ngrams import ORDER, encode, ngram_model
from dictionaries.language.profiles import LanguageChoice, Profile
from dictionaries.language.variants import usual_forms
from spotter.boxes import Box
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
_LEAST_KEPT = 0.001
"""Less likely readings are not stored."""
_CONTEXT = ORDER - 1
"""The characters on each side that the n-gram model can see."""

Readings = dict[str, float]
"""A segment's possible characters, each with a score or a probability."""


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
    segments: list[Readings] = []
    places = []
    for number, line in enumerate(page.lines):
        for segment, box in zip(line.path, line.strip.boxes(line.cuts.spans[line.path]), strict=True):
            for readings in _glyph_scores(line, segment):
                segments.append(readings)
                places.append((number, *box))
    if page.profile:
        # The first round mends the neighbours that the second relies on.
        guesses = _in_context(segments, segments, page.profile)
        segments = [
            {char: probability for char, probability in readings.items() if probability > _LEAST_KEPT}
            for readings in _in_context(segments, guesses, page.profile)
        ]
    return PageIndex.of(segments, places)


def _glyph_scores(line: GlyphLine, segment: int) -> Iterator[Readings]:
    """Yield the segment's log scores; once for each digit, if it holds a number that stands upright in a column."""
    best = line.best_text(segment)
    if len(best) > 1:
        yield from ({digit: 0.0} for digit in best)
        return
    ids, log_prior = line.alphabet.ids, line.alphabet.log_prior
    scores = {
        text: log_p - _RARITY_WEIGHT * float(log_prior[ids[text]])
        for text, log_p in line.candidates(segment, _LEAST_LOG_P).items()
        if len(text) == 1
    }
    if (soundness := float(line.soundness[segment])) < _SURELY_A_GLYPH:
        scores[NO_GLYPH] = -soundness - _GLYPH_BONUS
    yield scores


def _in_context(segments: list[Readings], guesses: list[Readings], profile: Profile) -> list[Readings]:
    """Turn each segment's log scores into probabilities, with its neighbours read as their best guesses."""
    language_scores = _language_scores(segments, [max(guess, key=guess.__getitem__) for guess in guesses], profile)
    probabilities = []
    for readings in segments:
        if len(readings) == 1:
            probabilities.append(dict.fromkeys(readings, 1.0))
            continue
        scores = [score + _NGRAM_WEIGHT * next(language_scores) for score in readings.values()]
        best = max(scores)
        odds = [math.exp(score - best) for score in scores]
        total = sum(odds)
        probabilities.append({char: share / total for char, share in zip(readings, odds, strict=True)})
    return probabilities


def _language_scores(segments: list[Readings], guesses: list[str], profile: Profile) -> Iterator[float]:
    """For each reading of each segment that has several, yield its log probability with the characters after it."""
    text = "\n" * _CONTEXT + "".join(guesses).replace(NO_GLYPH, "") + "\n" * (_CONTEXT + 1)
    windows, is_speck, position = [], [], _CONTEXT
    for guess, readings in zip(guesses, segments, strict=True):
        following = position + (guess != NO_GLYPH)
        if len(readings) > 1:
            before, after = text[position - _CONTEXT : position], text[following : following + _CONTEXT]
            # A speck's window is padded to the others' length, and the padding is not scored.
            windows += [before + (after + "\n" if char == NO_GLYPH else char + after) for char in readings]
            is_speck += [char == NO_GLYPH for char in readings]
        position = following
    # The n-grams know only the usual forms, so the glyph alone decides between 高 and 髙.
    usual = "".join(windows).translate(_to_usual_forms(profile))
    log_p = ngram_model(profile).score_rows(encode(usual).reshape(-1, 2 * _CONTEXT + 1))[0]
    log_p[np.array(is_speck, bool), -1] = 0
    return iter(log_p[:, _CONTEXT:].sum(axis=1).tolist())


@cache
def _to_usual_forms(profile: Profile) -> dict[int, str]:
    return {ord(variant): usual for variant, usual in usual_forms(profile).items()}
