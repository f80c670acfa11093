"""Builds the lattice of lines that come without an image: from confusions, the file's candidates and terms."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from pathlib import Path

import numpy as np

from dictionaries.arrays import Numbers
from dictionaries.language.confusions import ConfusionTable
from dictionaries.language.ngrams import encode, ngram_model
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import fold
from dictionaries.user.terms import NearMiss, UserDictionary
from postproc.candidates.fitted_models import SHIPPED, perceptron
from postproc.candidates.terms.lost_characters import omissions
from postproc.candidates.terms.near_misses import Difference, TermMisses
from postproc.candidates.terms.other_names import is_another_name
from postproc.candidates.text import notations
from postproc.candidates.text.edits import REACH
from postproc.candidates.text.error_density import ErrorDensity
from postproc.candidates.text.protection import deliberate_slots, frozen_slots, makes_a_number, name_slots
from postproc.candidates.text.slots import TextSlots
from postproc.candidates.text.suspects import NO_DOUBT, Suspect, Suspects
from postproc.correction.lattice import Edge
from postproc.correction.weights import Features
from postproc.document import Candidate, Character
from postproc.text.markup import markup_spans
from postproc.text.replacements import wrong_stretches

# The search moves an edge by a nat or two, so it could not save one that its model rates lower.
_LEAST_LOG_ODDS = -2.0
_MOST_BEHIND = 4.0
_LEAST_TERM_LOG_ODDS = -3.0
_LEAST_OMISSION_LOG_ODDS = 1.0
"""Stricter than the others, since writers shorten names on purpose."""
_COVERAGE_NATS = 2.0
"""The search gives about so much to any reading that spells a term. The omission model has counted that already."""
_LONGEST_PERSONAL_NAME = 4
_CLEAR_GAIN = 3.0
"""In nats. A name that a term makes so much likelier was hardly printed so. Chosen by eye."""
_WORTH_A_REVIEW, _EVEN_ODDS = 0.1, 0.5
_USUAL_CONFIDENCE = 0.7
"""Of a character that is missing from its own list of candidates."""
_LEAST_SHARE = 1e-3
"""Keeps the log of a candidate's probability finite."""
_LEAST_DOUBT = 0.03
"""Some programs give every word full confidence, so that counts for no more than Tesseract's best."""
_VOUCHING_MAJORITY, _VOUCHING_LENGTH = 2, 3
"""The document vouches for a spelling of so many characters if it has it so many times as often. Chosen by eye."""


class TextEdges:
    """`models` is the folder of the edit and term models; fitting gives one with trial models."""

    def __init__(
        self,
        slots: TextSlots,
        profile: Profile,
        dictionary: UserDictionary,
        table: ConfusionTable,
        models: Path = SHIPPED,
    ) -> None:
        self._slots, self._base, self._profile = slots, slots.base, profile
        self._dictionary, self._table, self._models = dictionary, table, models
        self._settled = np.zeros(len(self._base), bool)
        """Nothing may change these slots."""
        self._markup = np.zeros(len(self._base), bool)
        for start, end, _ in wrong_stretches(self._base, dictionary):
            self._settled[start:end] = True
        for index, line in enumerate(slots.lines):
            for start, end in markup_spans(line.text):
                self._markup[slots.slot_at(index, start) : slots.slot_at(index, end)] = True
            # A character that was corrected before, or settled by a person, is not judged again.
            for change in line.corrections:
                if change.reason != "normalisation":
                    self._settled[slots.slot_at(index, change.start) : slots.slot_at(index, change.end)] = True
        self._settled |= self._markup
        self._kept = self._settled.copy()
        """These hold a term besides, which only a longer term may change."""
        for start, end in dictionary.occurrences(self._base):
            self._kept[start:end] = True
        self._frozen = frozen_slots(self._base) | self._kept
        """These hold numbers and Latin words besides, which only a notation or a term may change."""
        self._titled = name_slots(self._base)
        self._names = self._titled | deliberate_slots(self._base, table.printable)
        """These need far more evidence."""
        self.doubts: list[tuple[int, Candidate]] = []
        """The slots that `all` leaves for review, each with the character that a term has there."""

    def all(self) -> list[Edge]:
        # Terms go first, since they freeze the names that they leave for review.
        from_terms = [*self._from_terms(), *self._from_shortened_terms()]
        return [
            *self._from_edit_model(),
            *self.from_candidates(),
            *self._from_notations(),
            *self._from_user_confusions(),
            *from_terms,
        ]

    def offer(self, slot: int, char: str) -> Edge | None:
        """Return the edge that reads a slot as a keyword's character, unless the slot must stay."""
        return next(self._guess(slot, slot + 1, char, {}), None)

    @cached_property
    def _suspects(self) -> list[Suspect]:
        return Suspects(self._slots, self._frozen, self._profile, self._table).rated(self._models)

    def _guess(self, start: int, end: int, text: str, features: Features) -> Iterator[Edge]:
        """Yield an edge that rests on the language model, unless it would touch a number or an identifier."""
        base, old = self._base, self._base[start:end]
        letter_for_letter = any(char.isascii() and char.isalpha() for char in old) and (not text or text.isalnum())
        if self._frozen[start:end].any() or letter_for_letter or text == old:
            return
        # The n-gram model would have a row of dots or dashes go on, at the cost of the word beside it.
        if self._markup[max(start - 1, 0) : end + 1].any() and old.isalpha() and not text.isalpha():
            return
        if makes_a_number(base[start - 1 : start], text, base[end : end + 1]):
            return
        if self._names[start:end].any() and not self._is_spelled_so_elsewhere(start, end, text):
            features = features | {"name": 1.0}
        yield Edge(start, end, text, features)

    def _is_spelled_so_elsewhere(self, start: int, end: int, text: str) -> bool:
        base = self._base
        for left in range(_VOUCHING_LENGTH):
            before, after = base[max(0, start - left) : start], base[end : end + _VOUCHING_LENGTH - 1 - left]
            new, old = (base.count(before + middle + after) for middle in (text, base[start:end]))
            if new >= _VOUCHING_MAJORITY * old:
                return True
        return False

    def _from_edit_model(self) -> Iterator[Edge]:
        error_density = ErrorDensity(self._base, self._suspects)
        best: dict[int, float] = {}
        for suspect in self._suspects:
            best[suspect.start] = max(best.get(suspect.start, 0.0), suspect.log_odds)
        for start, end, text, gain, log_odds in _without_runs_of_deletions(self._suspects):
            if log_odds > max(_LEAST_LOG_ODDS, best[start] - _MOST_BEHIND):
                # The edit model has seen the n-gram gain already; its weight here takes back the search's share.
                features = {"confusion": log_odds, "confusion_edit": 1.0, "ngram_counted": gain}
                if shift := error_density.shift(start, end, text):
                    vouched_for = self._is_spelled_so_elsewhere(start, end, text)
                    features["confusion_unworn"] = shift / 2 if vouched_for else shift
                yield from self._guess(start, end, text, features | _files_opinion(self._slots.character(start), text))

    def from_candidates(self) -> Iterator[Edge]:
        """Yield the file's own candidates, which are all that Niwa's method had."""
        for index, line in enumerate(self._slots.lines):
            for column, char in enumerate(line.characters if line.box else ()):
                offered = _offered(char)
                first = offered.get(fold(char.text), char.confidence or _USUAL_CONFIDENCE)
                # The numbers in Tesseract's hOCR lists say little, while other files give probabilities.
                kind = "tesseract_file" if any(rival.source == "file" for rival in char.candidates) else "tesseract"
                for text, probability in offered.items():
                    if len(text) == 1 and not char.text.isspace():
                        features = {
                            kind: math.log(probability + _LEAST_SHARE),
                            f"{kind}_first": math.log(first + _LEAST_SHARE),
                            f"{kind}_edit": 1.0,
                        }
                        slot = self._slots.slot_at(index, column)
                        yield from self._guess(slot, slot + 1, text, features)

    def _from_notations(self) -> Iterator[Edge]:
        model, base = ngram_model(self._profile), self._base
        for first, last, text in notations.rewrites(self._slots.spaced, model):
            start, end = self._slots.slots_of(first, last)
            if not self._kept[start:end].any():
                # The n-gram model knows little of Latin and nothing of numbers, so its say is taken back.
                before, after = base[max(0, start - REACH) : start], base[end : end + REACH]
                new, old = (model.advance((), before + middle + after)[0] for middle in (text, base[start:end]))
                yield Edge(start, end, text, {"notation": 1.0, "ngram_counted": new - old})

    def _from_user_confusions(self) -> Iterator[Edge]:
        codes = encode(self._base)
        for (read, printed), share in self._dictionary.confusions.items():
            # The odds of the share, kept finite at both ends.
            odds = math.log((share + 1e-4) / (1.05 - min(share, 1)))
            for slot in np.flatnonzero(codes == ord(read[:1] or "\0")).tolist():
                yield from self._guess(slot, slot + 1, printed, {"learned": odds, "learned_edit": 1.0})

    def term_differences(self) -> list[Difference]:
        misses = TermMisses(self._base, self._settled, self._suspects, self._profile, self._dictionary, self._table)
        return misses.differences()

    def _from_terms(self) -> Iterator[Edge]:
        if not (self._dictionary and (found := self.term_differences())):
            return
        ratings: Numbers = perceptron("term", self._models).log_odds(
            np.stack([difference.measures for difference in found])
        )
        # A term is put in whole, and is only as likely as the least likely of its differences.
        for miss, group in groupby(zip(found, ratings.tolist(), strict=True), key=lambda pair: pair[0].miss):
            differences, log_odds = zip(*group, strict=True)
            if len(differences) == len(miss.differences) and min(log_odds) > _LEAST_TERM_LOG_ODDS:
                if self._is_plausible_name(miss, differences):
                    self._leave_for_review(differences, min(log_odds))
                    continue
                start, end = differences[0].slot, differences[-1].slot + 1
                features = {
                    "dictionary": min(log_odds),
                    "dictionary_edit": 1.0,
                    "dictionary_frequency": math.log(max(self._dictionary.frequencies[miss.term], 1)),
                    "ngram_counted_for_term": sum(difference.gain for difference in differences),
                }
                yield Edge(start, end, miss.term[start - miss.start : end - miss.start], features)

    def _is_plausible_name(self, miss: NearMiss, differences: Sequence[Difference]) -> bool:
        """Whether the text may be another name than the listed one, and right as it stands."""
        if is_another_name(self._base[miss.start : miss.start + len(miss.term)], miss.term, self._profile):
            return True
        # Any character may stand in the name before a title, but Tesseract has to misread those that it cannot print.
        is_new_person = len(miss.term) <= _LONGEST_PERSONAL_NAME and miss.term not in self._base
        return is_new_person and all(
            self._titled[slot] and gain < _CLEAR_GAIN and self._table.printable[ord(char)]
            for _, slot, char, gain, _ in differences
        )

    def _leave_for_review(self, differences: Sequence[Difference], log_odds: float) -> None:
        chance = min(1 / (1 + math.exp(-log_odds)), _EVEN_ODDS)
        for difference in differences if chance > _WORTH_A_REVIEW else ():
            self._frozen[difference.slot] = True
            self.doubts.append((difference.slot, Candidate(difference.char, round(chance, 4), "dictionary")))

    def _from_shortened_terms(self) -> Iterator[Edge]:
        """Yield the edges that put back what a term has lost, after the character before the gap."""
        if not (found := omissions(self._slots, self._frozen, self._profile, self._dictionary)):
            return
        ratings = perceptron("omission").log_odds(np.array([omission.measures for omission in found], np.float32))
        for omission, log_odds in zip(found, ratings.tolist(), strict=True):
            if log_odds > _LEAST_OMISSION_LOG_ODDS:
                features = {
                    "dictionary": log_odds - _COVERAGE_NATS,
                    "dictionary_edit": 1.0,
                    "dictionary_frequency": math.log(max(self._dictionary.frequencies[omission.term], 1)),
                    "ngram_counted": omission.gain,
                }
                yield Edge(omission.slot, omission.slot + 1, self._base[omission.slot] + omission.text, features)


def _without_runs_of_deletions(suspects: list[Suspect]) -> Iterator[Suspect]:
    """Of deletions that touch, keep only the likeliest.

    Each was rated with its neighbours in place. Together they could remove a whole rare word, which the n-gram model
    would welcome.
    """
    deleted: dict[int, float] = {}
    for suspect in suspects:
        for slot in range(suspect.start, suspect.end) if not suspect.text else ():
            deleted[slot] = max(deleted.get(slot, NO_DOUBT), suspect.log_odds)
    for suspect in suspects:
        beside = max(deleted.get(slot, NO_DOUBT) for slot in (suspect.start - 1, suspect.end))
        if suspect.text or suspect.log_odds >= beside:
            yield suspect


def _offered(char: Character) -> dict[str, float]:
    return {fold(rival.text): rival.probability for rival in char.candidates if rival.source in ("tesseract", "file")}


def _files_opinion(char: Character, text: str) -> Features:
    """Return what the file's own confidence and candidates say of an edit, where it has any."""
    features: Features = {}
    if char.confidence is not None:
        features |= {"tesseract_rated": 1.0, "tesseract_doubt": math.log(max(1 - char.confidence, _LEAST_DOUBT))}
    if offered := _offered(char):
        features |= {"tesseract_listing": 1.0, "tesseract_listed": float(text in offered)}
    return features
