"""Builds the lattice of lines that come without an image: from confusions, the file's candidates and terms."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, groupby
from pathlib import Path

import numpy as np

from dictionaries.language.confusions import NOTHING, ConfusionTable
from dictionaries.language.ngrams import encode
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import fold
from dictionaries.user.terms import UserDictionary
from postproc.candidates import suspects
from postproc.candidates.perceptron import SHIPPED, perceptron
from postproc.candidates.protection import frozen_slots, makes_a_number
from postproc.candidates.term_misses import Difference, TermMisses
from postproc.correction.lattice import Edge
from postproc.correction.weights import Features
from postproc.document import Line
from postproc.text.replacements import wrong_stretches

_LEAST_LOG_ODDS = -2.5
_LEAST_TERM_LOG_ODDS = -4.0
_NO_DOUBT = -8.0
_SHORT_LINE = 0.75
_UNWRAPPED_LINE = 150
_WHITE = np.array([code for code in range(0x3001) if chr(code).isspace()], np.uint32)


class TextSlots:
    """Lines as one run of slots, and the way back from a slot to its line and column."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self.lines = lines
        lengths = [len(line.text) for line in lines]
        ends = [
            line.ends_paragraph or length > _UNWRAPPED_LINE or _is_short(lengths, index)
            for index, (line, length) in enumerate(zip(lines, lengths, strict=True))
        ]
        self._starts = [0, *accumulate(length + 1 for length in lengths)]
        printed = encode("".join(line.text + " " for line in lines))
        codes = encode(fold("".join(line.text + " " for line in lines))).copy()
        white = np.isin(codes, _WHITE)
        breaks = np.array(self._starts[1:], np.intp) - 1
        flags = np.zeros(len(codes) + 1, np.uint8)
        flags[1:][white] |= suspects.SPACE_BEFORE
        flags[:-2][white[1:]] |= suspects.SPACE_AFTER
        flags[:-1][printed != codes] |= suspects.WIDE
        flags[breaks + 1] ^= suspects.SPACE_BEFORE | suspects.LINE_START
        flags[breaks - 1] ^= suspects.SPACE_AFTER | suspects.LINE_END
        paragraph_ends = breaks[np.array(ends, bool) & (np.array(lengths) > 0)]
        codes[paragraph_ends], white[paragraph_ends] = ord("\n"), False
        self._places = np.flatnonzero(~white)
        self.flags = flags[self._places]
        self.base = codes[self._places].tobytes().decode("utf-32-le", "surrogatepass")

    def locate(self, slot: int) -> tuple[int, int]:
        """Return the index of the slot's line, and its column."""
        place = int(self._places[slot])
        line = bisect_right(self._starts, place) - 1
        return line, place - self._starts[line]

    def slot_at(self, line: int, column: int) -> int:
        return int(np.searchsorted(self._places, self._starts[line] + column))


def _is_short(lengths: list[int], index: int) -> bool:
    longest = max(lengths[max(0, index - 4) : index + 5])
    return longest > 12 and lengths[index] < _SHORT_LINE * longest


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
        for start, end, *_ in wrong_stretches(self._base, dictionary):
            self._settled[start:end] = True
        for index, line in enumerate(slots.lines):
            # A character that was corrected before, or settled by a person, is not judged again.
            for change in line.corrections:
                if change.reason != "normalisation":
                    self._settled[slots.slot_at(index, change.start) : slots.slot_at(index, change.end)] = True

    @cached_property
    def frozen(self) -> np.ndarray:
        frozen = frozen_slots(self._base) | self._settled
        for start, end in self._dictionary.occurrences(self._base):
            frozen[start:end] = True
        return np.asarray(frozen)

    @cached_property
    def _rated(self) -> tuple[suspects.Suspects, np.ndarray]:
        found = suspects.find(self._base, self._slots.flags, self.frozen, self._profile, self._table)
        odds = perceptron("edit", self._models).log_odds(found.features)
        return found, odds + suspects.wear_odds(self._base, found, odds)

    def all(self) -> list[Edge]:
        return [*self._from_edit_model(), *self.from_candidates(), *self._from_user_confusions(), *self._from_terms()]

    def offer(self, slot: int, char: str) -> Edge | None:
        return next(self._guess(slot, char, {}), None)

    def _guess(self, slot: int, text: str, features: Features) -> Iterator[Edge]:
        """Yield an edge that rests on the language model, unless it would touch a number or an identifier."""
        base = self._base
        letter_for_letter = base[slot].isascii() and base[slot].isalpha() and (not text or text.isalnum())
        if not (
            self.frozen[slot]
            or letter_for_letter
            or text == base[slot]
            or makes_a_number(base[slot - 1 : slot], text, base[slot + 1 : slot + 2])
        ):
            yield Edge(slot, slot + 1, text, features)

    def _from_edit_model(self) -> Iterator[Edge]:
        found, odds = self._rated
        for index in np.flatnonzero(odds > _LEAST_LOG_ODDS).tolist():
            text = "" if found.codes[index] == NOTHING else chr(found.codes[index])
            # The edit model has seen the n-gram gain already; its weight here takes back the search's share.
            features = {
                "confusion": float(odds[index]),
                "confusion_edit": 1.0,
                "ngram_counted": float(found.gains[index]),
            }
            yield from self._guess(int(found.places[index]), text, features)

    def from_candidates(self) -> Iterator[Edge]:
        for index, line in enumerate(self._slots.lines):
            for column, char in enumerate(line.characters if line.box else ()):
                offered = {
                    fold(own.text): own.probability for own in char.candidates if own.source in ("tesseract", "file")
                }
                own = offered.get(fold(char.text), char.confidence or 0.7)
                for text, probability in offered.items():
                    if len(text) == 1 and not char.text.isspace():
                        features = {
                            "tesseract": math.log(probability + 1e-3),
                            "tesseract_first": math.log(own + 1e-3),
                            "tesseract_edit": 1.0,
                        }
                        yield from self._guess(self._slots.slot_at(index, column), text, features)

    def _from_user_confusions(self) -> Iterator[Edge]:
        codes = encode(self._base)
        for (read, printed), share in self._dictionary.confusions.items():
            odds = math.log((share + 1e-4) / (1.05 - min(share, 1)))
            for slot in np.flatnonzero(codes == ord(read[:1] or "\0")).tolist():
                yield from self._guess(slot, printed, {"learned": odds, "learned_edit": 1.0})

    def term_differences(self) -> list[Difference]:
        (found, odds), doubt = self._rated, np.full(len(self._base), _NO_DOUBT)
        np.maximum.at(doubt, found.places, odds)
        misses = TermMisses(self._base, self._settled, doubt, self._profile, self._dictionary, self._table)
        return list(misses.differences())

    def _from_terms(self) -> Iterator[Edge]:
        if not (self._dictionary and (found := self.term_differences())):
            return
        odds = perceptron("term", self._models).log_odds(np.array([own.measures for own in found], np.float32))
        for miss, group in groupby(zip(found, odds.tolist(), strict=True), key=lambda pair: pair[0].miss):
            differences, own = zip(*group, strict=True)
            if len(differences) == len(miss.differences) and min(own) > _LEAST_TERM_LOG_ODDS:
                start, end = differences[0].slot, differences[-1].slot + 1
                features = {
                    "dictionary": min(own),
                    "dictionary_edit": 1.0,
                    "dictionary_frequency": math.log(max(self._dictionary.frequencies[miss.term], 1)),
                    "ngram_counted_for_term": sum(difference.gain for difference in differences),
                }
                yield Edge(start, end, miss.term[start - miss.start : end - miss.start], features)
