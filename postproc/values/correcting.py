"""Decides for each value whether it becomes a listed one or stays."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from rapidfuzz.distance import Levenshtein

from dictionaries.errors import UsageError
from dictionaries.language.character_forms import forms_of
from dictionaries.language.detection import detect_language
from dictionaries.language.profiles import Profile, parse_language
from dictionaries.language.scripts import is_numeral
from dictionaries.perceptron import Perceptron
from dictionaries.user.arguments import Dictionaries, dictionary_from
from dictionaries.user.terms import Entry, UserDictionary
from postproc.candidates.fitted_models import perceptron
from postproc.candidates.terms.other_names import is_another_name
from postproc.document import Candidate, Line, plain_characters
from postproc.pipeline.from_text import check_confidence
from postproc.text.replacements import apply_replacements
from postproc.values.master_list import MasterList, key_of
from postproc.values.measures import matches

Status = Literal["listed", "corrected", "review", "unmatched", "empty"]

MIN_CONFIDENCE = 0.5
"""Chosen by cross-validation on the training names: see `training.train_value_model`."""
_WORTH_A_REVIEW, _WORTH_SHOWING = 0.1, 0.01
_GOOD_ERROR_RATE, _PRIOR_VALUES = 0.03, 50
"""A file counts as if it had so many values more, misread at this rate."""
_VALUES_FOR_LANGUAGE = 2000
_LONGEST_PERSONAL_NAME = 6
"""Three characters of a surname and three of a given name."""
_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)*")
_MISREAD_NUMBER = re.compile("[0-9OoIl]{2,}")
_AS_DIGITS = str.maketrans("OoIl", "0011")


@dataclass(frozen=True)
class CorrectedValue:
    """What became of one value."""

    original: str
    text: str
    status: Status
    """`listed` and `corrected` values are on the list. The others stay as they were: `review` ones resemble a listed
    value, and `unmatched` ones none."""
    confidence: float
    """The chance that `text` is the listed value that was printed; for one that stays, that it is none of them."""
    candidates: tuple[Candidate, ...] = ()
    """The listed values that it may stand for, the likeliest first."""


def correct_values(
    values: Iterable[str],
    dictionaries: Dictionaries,
    lang: str | None = None,
    *,
    min_confidence: float | None = None,
    encoding: str | None = None,
) -> list[CorrectedValue]:
    """Correct each value, such as a company's name, to one of a master list, or leave it.

    Give all values of a file in one call: how well they were read on the whole is part of the evidence.
    """
    if isinstance(values, str | bytes):
        raise UsageError("give a list of values, not one string")
    texts = list(values)
    if others := [value for value in texts if not isinstance(value, str)]:
        raise UsageError(f"a value is a string, not {others[0]!r}")
    profile = parse_language(lang).profile
    master = dictionary_from(dictionaries, profile, encoding, is_master_list=True)
    return ValueCorrector(master, profile, min_confidence).correct(texts)


class ValueCorrector:
    """Holds a master list, which takes a while to prepare. Training gives it a trial `model`."""

    def __init__(
        self,
        dictionary: UserDictionary,
        profile: Profile | None,
        min_confidence: float | None = None,
        model: Perceptron | None = None,
    ) -> None:
        self._min_confidence = MIN_CONFIDENCE if min_confidence is None else min_confidence
        check_confidence(self._min_confidence)
        entries = [*dictionary.entries, *map(Entry, dictionary.replacements.values())]
        sample = "".join(entry.term for entry in entries[:: 1 + len(entries) // _VALUES_FOR_LANGUAGE])
        if not sample.strip() or (profile := profile or detect_language(sample)) is None:
            raise UsageError("values are corrected against a list, and the dictionaries hold no terms")
        self._dictionary, self._model = dictionary, model or perceptron("value")
        self._master = MasterList(entries, profile)

    def correct(self, values: Sequence[str]) -> list[CorrectedValue]:
        replaced = {value: self._with_replacements(value) for value in set(values)}
        keys = {value: key_of(text) for value, text in replaced.items()}
        rated = self._rated([keys[value] for value in values])
        decided = {value: self._decided(value, replaced[value], key, rated.get(key, ())) for value, key in keys.items()}
        return [decided[value] for value in values]

    def _with_replacements(self, value: str) -> str:
        if not self._dictionary.replacements or key_of(value) in self._master.numbers:
            return value
        return apply_replacements(Line(plain_characters(value)), self._dictionary).text

    def _rated(self, keys: list[str]) -> dict[str, tuple[Candidate, ...]]:
        """Return the candidates of each key that has any."""
        found: dict[str, list[tuple[float, int]]] = {}
        for readings, numbers, measures in matches(keys, self._master):
            chances = np.exp(-np.logaddexp(0, -self._model.log_odds(measures)))
            for reading, number, chance in zip(readings, numbers.tolist(), chances.tolist(), strict=True):
                found.setdefault(reading, []).append((chance, number))
        # Each was rated alone, but only one can be right.
        listed = {reading: min(1.0, sum(chance for chance, _ in rivals)) for reading, rivals in found.items()}
        caution = _caution(sum(listed.get(key, 0) for key in keys), sum(map(bool, keys)))
        rated = {}
        for reading, rivals in found.items():
            total = sum(chance for chance, _ in rivals) + (1 - listed[reading]) * caution
            rated[reading] = tuple(
                Candidate(self._master.spellings[number], round(chance / total, 4), "dictionary")
                for chance, number in sorted(rivals, key=lambda rival: -rival[0])
                if chance / total >= _WORTH_SHOWING
            )
        return rated

    def _decided(self, original: str, text: str, key: str, candidates: tuple[Candidate, ...]) -> CorrectedValue:
        master = self._master
        if not key:
            return CorrectedValue(original, original, "empty", 1.0)
        if key in master.numbers:
            spelling = text.strip() if text.strip() in master.other_spellings else master.spellings[master.numbers[key]]
            return CorrectedValue(original, spelling, "listed" if key == key_of(original) else "corrected", 1.0)
        best = candidates[0] if candidates else None
        # Probabilities round to 1, so 1 is taken as never.
        if best and self._min_confidence <= best.probability and self._min_confidence < 1:
            listed = key_of(best.text)
            if not (_changes_a_number(key, listed) or _changes_a_name(key, listed, master.profile)):
                return CorrectedValue(original, best.text, "corrected", best.probability, candidates)
        listed_chance = sum(candidate.probability for candidate in candidates)
        status: Status = "review" if listed_chance >= _WORTH_A_REVIEW else "unmatched"
        return CorrectedValue(original, text, status, round(max(1 - listed_chance, 0.0), 4), candidates)


def _caution(misread: float, count: int) -> float:
    """Return by how much the odds of every change fall, in a file with so many misread values among so many.

    Where an engine hardly errs, a value that is nearly a listed one is as often a slip in the list.
    """
    return max(1.0, _GOOD_ERROR_RATE * (count + _PRIOR_VALUES) / (misread + _GOOD_ERROR_RATE * _PRIOR_VALUES))


def _changes_a_name(reading: str, listed: str, profile: Profile) -> bool:
    """髙橋 may be another person than 高橋, but a firm is the same in either form of a character."""
    if not is_another_name(reading, listed, profile):
        return False
    return len(listed) <= _LONGEST_PERSONAL_NAME or any(
        read not in forms_of(char, profile) for read, char in zip(reading, listed, strict=True)
    )


def _changes_a_number(reading: str, listed: str) -> bool:
    """Whether a dose, a house number or a branch's would be another. Stray digits in a name without any may go."""
    if numbers := _NUMBER.findall(listed):
        mended = _MISREAD_NUMBER.sub(lambda found: found[0].translate(_AS_DIGITS), reading)
        if numbers not in (_NUMBER.findall(reading), _NUMBER.findall(mended)):
            return True
    elif _NUMBER.search(reading) and listed in _NUMBER.sub("", reading):
        return True
    return any(
        step.tag == "replace" and is_numeral(reading[step.src_pos]) and is_numeral(listed[step.dest_pos])
        for step in Levenshtein.editops(reading, listed)
    )
