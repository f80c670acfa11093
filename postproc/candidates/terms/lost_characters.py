"""Finds where text without an image has a user's term with characters missing, and measures each place."""

from __future__ import annotations

import math
from typing import NamedTuple

from dictionaries.arrays import Mask
from dictionaries.language.lexicon import lexicon
from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import is_cjk_letter, is_katakana, is_numeral
from dictionaries.user.terms import UserDictionary
from postproc.candidates.text.edits import REACH
from postproc.candidates.text.slots import TextSlots

_WORD_REACH, _MOST_REPEATS = 6, 8


class Omission(NamedTuple):
    """A term would put `text` after the slot."""

    slot: int
    text: str
    term: str
    gain: float
    """What the n-gram model gains by it."""
    measures: list[float]
    """The omission model's input. It knows each measure by its place, so any change needs a new training."""


def omissions(slots: TextSlots, frozen: Mask, profile: Profile, dictionary: UserDictionary) -> list[Omission]:
    base, model, found = slots.base, ngram_model(profile), []
    for start, term, gap_start, gap_end in sorted(dictionary.shortened(base)):
        gap, text = start + gap_start, term[gap_start:gap_end]
        if (frozen[gap - 1] and frozen[gap]) or not all(is_cjk_letter(char) and not is_numeral(char) for char in text):
            continue
        before, after = base[max(gap - _WORD_REACH, 0) : gap], base[gap : gap + _WORD_REACH]
        state = model.advance((), before)[1]
        lost, later_state = model.advance(state, text)
        as_read, as_changed = (model.advance(context, after[:REACH])[0] for context in (state, later_state))
        gain, shortened = lost + as_changed - as_read, term[:gap_start] + term[gap_end:]
        read, changed = (lexicon(profile).parse(before + middle + after) for middle in ("", text))
        measures = [
            gain, lost, as_read, as_changed - as_read, model.step(state, after[0])[0], changed.log_p - read.log_p,
            math.log(len(term)), len(text), min(gap_start, len(term) - gap_end, REACH), bool(is_katakana(text)),
            math.log(1 - model.advance((), shortened)[0]), len(read.words) - len(changed.words),
            *(math.log1p(min(base.count(spelling), _MOST_REPEATS)) for spelling in (term, shortened)),
            frozen[gap - 1] or frozen[gap],
        ]  # fmt: skip
        # The words on both sides of the gap: a writer leaves out whole words, and an engine parts of them.
        for parse, end in ((read, len(before)), (changed, len(before) + len(text))):
            left, right = (next(word for word in parse.words if word.end > place) for place in (len(before) - 1, end))
            measures += [left.end == len(before), right.start == end]
            measures += [min(word.end - word.start, REACH) * bool(word.frequency) for word in (left, right)]
        found.append(Omission(gap - 1, text, term, gain, measures))
    return found
