"""Trains the two rounds of the model that rates edits of a text: `python -m training.train_edit_model`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from random import Random
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from dictionaries.language.profiles import PROFILES
from dictionaries.user.terms import searchable
from postproc.candidates.text.edit_measures import Measured
from postproc.candidates.text.edits import MARGIN
from postproc.candidates.text.protection import frozen_slots
from postproc.candidates.text.suspects import Suspects
from training.fitting import FUTILE_SHARE, judge
from training.misread_texts import Fold, Misread, folds, mostly_mended, right_text, single_lines, with_look_alikes
from training.perceptrons import Examples, train_and_store

_GARBLED = 7
"""With so many errors among a dozen characters, the text is a picture or a table that was read as prose."""
# The mix below was set by hand.
_RIGHT_DOCUMENTS = 6
_ERRORS_LEFT = (0, 0.03, 0.2)
"""The shares of Tesseract's errors that a better program is taken to make."""
_LONE_PAGE_SHARE = 0.4
_CORPUS_TEXTS = {8000: 1, 900: 10, 150: 16, 25: 40}
"""How many texts of each length get look-alikes put in."""
_LOOK_ALIKE_SHARES = (0.002, 0.015)
_LONG_TEXT = 500
_MISREAD_IF_LONG, _MISREAD_IF_SHORT = 0.4, 0.7
"""The shares of those texts that get any. The others stay right."""
_EPOCHS = 6


class Case(NamedTuple):
    base: str
    errors: Callable[[int, int, str], int]
    fold: int
    suspects: Suspects

    def examples(self, measured: Measured) -> Examples:
        """An edit is right if every part of it brings the text closer to the truth."""
        edits, right, futile = measured.edits, [], []
        for index, (start, end) in enumerate(
            zip((edits.places - MARGIN).tolist(), (edits.ends - MARGIN).tolist(), strict=True)
        ):
            old, new = self.base[start:end], edits.text(index)
            before = self.errors(start, end, old)
            mended = before and before - self.errors(start, end, new)
            # Shortening garbled text lowers the distance, but mends nothing.
            right.append(mended == Levenshtein.distance(old, new) and (before < _GARBLED or len(new) == len(old)))
            # A futile edit puts one wrong character for another.
            futile.append(before > 0 and mended >= 0 and len(new) == len(old) and not right[-1])
        kept = ~np.array(futile, bool) | (np.random.default_rng(len(right)).random(len(right)) < FUTILE_SHARE)
        return Examples(measured.measures[kept], np.array(right, bool)[kept], np.full(kept.sum(), self.fold))


def texts(lang: str, fold: Fold, rng: Random) -> Iterator[Misread]:
    """Yield the fold's errors in texts of every length, and as much text that is right or nearly so."""
    # The training documents are short, but those of one publisher share their words as the chapters of a long one do.
    yield Misread.of([page for pages in fold.documents for page in pages])
    for pages in fold.documents:
        yield (whole := Misread.of(pages))
        yield mostly_mended(whole, rng.choice(_ERRORS_LEFT), rng)
        for page in pages:
            if len(pages) > 1 and rng.random() < _LONE_PAGE_SHARE:
                yield Misread(rng.choice([page.text, page.hocr]), page.truth)
            yield from single_lines(page, 1, rng)
    yield from (right_text(path, pages=4) for path in rng.sample(fold.unread, min(_RIGHT_DOCUMENTS, len(fold.unread))))
    for length, count in _CORPUS_TEXTS.items():
        for _ in range(count):
            share = max(1 / length, rng.choice(_LOOK_ALIKE_SHARES))
            is_misread = rng.random() < (_MISREAD_IF_LONG if length > _LONG_TEXT else _MISREAD_IF_SHORT)
            yield with_look_alikes(lang, length, share * is_misread, rng)


def cases() -> Iterator[Case]:
    rng = Random(0)
    for profile in PROFILES.values():
        for fold in folds(profile):
            for misread in texts(profile.name, fold, rng):
                slots = misread.slots
                suspects = Suspects(slots, frozen_slots(slots.base), profile, fold.table)
                yield Case(slots.base, judge(slots.base, searchable(misread.truth)), fold.number, suspects)


def main() -> None:
    firsts = [(case, case.suspects.first_round()) for case in cases()]
    # The second round learns from the trial model's opinions, so that fold 0 stays new to both trial models.
    model = train_and_store("first_edit", Examples.joined(case.examples(first) for case, first in firsts), _EPOCHS)
    seconds = (
        case.examples(case.suspects.second_round(first.edits, model.log_odds(first.measures))) for case, first in firsts
    )
    train_and_store("edit", Examples.joined(seconds), _EPOCHS)


if __name__ == "__main__":
    main()
