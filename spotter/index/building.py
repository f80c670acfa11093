"""Reads a page into its index: glyph probabilities, sharpened by the n-gram model."""

from __future__ import annotations

import numpy as np

from dictionaries.language.ngrams import ORDER, encode, ngram_model
from dictionaries.language.profiles import LanguageChoice, Profile
from spotter.glyphs.page import read_page
from spotter.images.pages import PageImage
from spotter.index.entry import NO_GLYPH, PageIndex

_LEAST_LOG_P = -9.0
_SURELY_A_GLYPH = 2.5
_NGRAM_WEIGHT = 0.55
_RARITY_WEIGHT = 0.35
_GLYPH_BONUS = 1.5
_LEAST_KEPT = 0.001


def index_page(image: PageImage, language: LanguageChoice) -> tuple[PageIndex, Profile | None]:
    """Return the page's index and its language."""
    page = read_page(image, language)
    options: list[dict[str, float]] = []
    places = []
    for number, line in enumerate(page.lines):
        ids, log_prior = line.alphabet.ids, line.alphabet.log_prior
        for cell, box in zip(line.path, line.strip.boxes(line.cuts.spans[line.path]), strict=True):
            best = line.best_text(cell)
            if len(best) > 1:
                options += [{digit: 0.0} for digit in best]
                places += [(number, *box)] * len(best)
                continue
            found = {text: log_p for text, log_p in line.candidates(cell, _LEAST_LOG_P).items() if len(text) == 1}
            options.append(
                {text: log_p - _RARITY_WEIGHT * float(log_prior[ids[text]]) for text, log_p in found.items()}
            )
            if (soundness := float(line.soundness[cell])) < _SURELY_A_GLYPH:
                options[-1][NO_GLYPH] = -soundness - _GLYPH_BONUS
            places.append((number, *box))
    shares = (
        _in_context(_in_context(options, options, page.profile, False), options, page.profile, True)
        if page.profile
        else []
    )
    index = PageIndex(
        "".join(char for cell in shares for char in cell),
        np.array([share for cell in shares for share in cell.values()], np.float16),
        np.cumsum([0, *map(len, shares)], dtype=np.int32),
        np.array(places, np.int32).reshape(-1, 5),
    )
    return index, page.profile


def _in_context(
    guesses: list[dict[str, float]], options: list[dict[str, float]], profile: Profile, prune: bool
) -> list[dict[str, float]]:
    """Return each cell's probabilities, with its neighbours read as their best guesses."""
    best = [max(cell, key=cell.__getitem__) for cell in guesses]
    reach = ORDER - 1
    text = "\n" * reach + "".join(best).replace(NO_GLYPH, "") + "\n" * (reach + 1)
    rows, position = [], reach
    for char, cell in zip(best, options, strict=True):
        following = position + (char != NO_GLYPH)
        if len(cell) > 1:
            before, after = text[position - reach : position], text[following : following + reach]
            rows += [before + (after + "\n" if own == NO_GLYPH else own + after) for own in cell]
        position = following
    codes = encode("".join(rows)).reshape(-1, 2 * reach + 1)
    log_p = ngram_model(profile).score_rows(codes)[0][:, reach:]
    whole, without_last = iter(log_p.sum(axis=1).tolist()), iter(log_p[:, :-1].sum(axis=1).tolist())
    found = []
    for cell in options:
        if len(cell) == 1:
            found.append(dict.fromkeys(cell, 1.0))
            continue
        pairs = zip(cell.items(), whole, without_last, strict=False)
        scores = np.array(
            [own + _NGRAM_WEIGHT * (short if char == NO_GLYPH else full) for (char, own), full, short in pairs]
        )
        odds = np.exp(scores - scores.max())
        shares = zip(cell, (odds / odds.sum()).tolist(), strict=True)
        found.append({char: share for char, share in shares if share > _LEAST_KEPT or not prune})
    return found
