"""Proposes edits of a text that has no image: generously, since the edit model judges them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from dictionaries.arrays import Codes, Indices, Mask, Numbers
from dictionaries.language.confusions import CODES, NOTHING, ConfusionTable
from dictionaries.language.ngrams import NgramModel, encode
from dictionaries.language.shapes import shapes
from postproc.candidates.text.edits import Edits, Revision, is_letter, scripts, within
from postproc.candidates.text.repeats import Repeats, Span

# The thresholds, in nats, trade time for reach. They were set by hand.
_LEAST_SUSPICION = 8.5
_LEAST_SUSPICION_OF_A_PAIR = 13.0
_KATAKANA_NATS = 2.5
"""Loanwords are long, so a misreading in one surprises the model late rather than at once."""
_USUAL_LOG_WRONG = -3.5
_REPUTE_WEIGHT = 1.2
"""Of how much more often than usual a character is wrong where Tesseract prints it."""
_SUBSTITUTES = 8
_PAIR_HALVES = 6
_LEAST_ROUGH_GAIN = -5.0
_LEAST_KNOWN_SHARE = 0.01
"""A known misreading is tried wherever its first character stands, if it was this share of the character's readings."""
_MOST_OFTEN_DROPPED = 6
_LEAST_PRECEDENTS = 2
_SOMEWHAT_ALIKE, _DOUBLED_LIKENESS, _MARKS_ALIKE = 0.3, 0.5, 0.7
_DOCUMENT_SPANS = [Span(*sides) for sides in ((1, 1), (2, 0), (0, 2), (2, 1), (1, 2), (3, 0), (0, 3))]
_STYLES = encode("\"'“”‘’"), encode("·ㆍ・‧•"), encode("-–—~〜∼")
"""Marks among which the choice is the author's."""


class Proposer:
    """`codes` is the text as it was read, and `frozen` marks the places that no guess may touch."""

    def __init__(self, codes: Codes, frozen: Mask, model: NgramModel, table: ConfusionTable) -> None:
        self._codes, self._frozen, self._model, self._table = codes, frozen, model, table
        self._log_p = model.score_rows(codes)[0] * (codes != NOTHING)
        katakana = within(codes, "ァ", "ヿ")
        surprise = -(self._log_p + np.roll(self._log_p, -1))
        ill_repute = _REPUTE_WEIGHT * (table.log_wrong[codes] - _USUAL_LOG_WRONG)
        self._suspicion = surprise + ill_repute + _KATAKANA_NATS * katakana

    def at(self, wanted: Mask, revision: Revision) -> Iterator[Edits]:
        """Yield what the confusion table suggests at the wanted places, between the revision's neighbours."""
        free = wanted & ~self._frozen
        places = np.flatnonzero(free & (self._suspicion > _LEAST_SUSPICION))
        yield self._substitutions(places, revision)
        yield Edits.of(places, 1, NOTHING)
        yield self._dropped(places)
        doubtful = free & (self._suspicion > _LEAST_SUSPICION_OF_A_PAIR)
        yield from self._pairs(np.flatnonzero(doubtful & np.roll(doubtful, -1)), revision)

    def known(self) -> Edits:
        """Return the misreadings that were common on published pages, wherever they fit."""
        table = self._table
        times, documents = table.times.counts, table.documents.counts
        common = (times > _LEAST_KNOWN_SHARE * table.published_read[table.misreadings[:, 0]]) & (documents > 1)
        return self.everywhere(table.misreadings[common])

    def everywhere(self, misreadings: Codes) -> Edits:
        """Return each misreading, given as two codes read and two printed, at every place that reads so."""
        misreadings = misreadings[np.argsort(misreadings[:, 0])]
        firsts, lasts = (np.searchsorted(misreadings[:, 0], self._codes[:-1], side) for side in ("left", "right"))
        # Each place comes once for each misreading that starts with its character.
        places = np.repeat(np.arange(len(firsts)), lasts - firsts)
        rank_at_place = np.arange(len(places)) - np.searchsorted(places, places)
        _, second, *new = misreadings[firsts[places] + rank_at_place].T
        fits = (second == NOTHING) | (second == self._codes[places + 1])
        return Edits.of(places, 1 + (second != NOTHING), *new).where(fits)

    def from_document(self, repeats: Repeats, revision: Revision) -> Iterator[Edits]:
        """Yield what the document itself has between the same neighbours."""
        places = np.flatnonzero(~self._frozen)
        before, after, old = revision.before(places, 3), revision.after(places + 1, 3), self._codes[places]
        for span in _DOCUMENT_SPANS:
            as_read = repeats.count(before, old[:, None], after, span)
            for rows, codes, counts in repeats.fills(before, after, span, [1], most=3):
                rivals = (codes[:, 0] != old[rows]) & (counts >= as_read[rows])
                rows, new = rows[rivals], codes[rivals, 0]
                confusable = (shapes().likenesses(old[rows], new) > _SOMEWHAT_ALIKE) | (
                    self._table.counts(old[rows], new) > 0
                )
                yield Edits.of(places[rows], 1, new).where(
                    confusable | (self._suspicion[places[rows]] > _LEAST_SUSPICION_OF_A_PAIR)
                )
        # With two neighbours on each side, anything may be tried. A gap of no length stands after its place.
        for length, kept in ((1, 0), (2, 0), (1, 1)):
            before, after = revision.before(places + kept, 2), revision.after(places + length, 2)
            for rows, codes, _ in repeats.fills(before, after, Span(2, 2), [1] if kept else [0, 1, 2], most=2):
                yield Edits.of(places[rows], length, *((old[rows], codes[:, 0]) if kept else codes.T))

    def allowed(self, edits: Edits) -> Edits:
        """Rule out what is frozen, what a shorter edit does as well, and what is a matter of style."""
        edits = edits.where(~self._frozen[edits.places] & ~self._frozen[edits.ends - 1])
        old, new = edits.old(self._codes), edits.new
        grows = (edits.lengths == 1) & (new[:, 1] != NOTHING)
        shared = (old[:, :, None] == new[:, None, :]) & (old[:, :, None] != NOTHING)
        shortest = ~shared.any((1, 2)) | (grows & shared[:, 0, 0])
        added = np.where(shared.any(1), NOTHING, new)
        kinds = scripts(added)
        forbidden = (kinds.latin | kinds.newline | (added == CODES - 1)).any(1)
        style = np.any([np.isin(old[:, 0], marks) & np.isin(new[:, 0], marks) for marks in _STYLES], axis=0) & ~grows
        edits = edits.where(shortest & ~style & ~forbidden)
        return edits.where(self._could_be_a_misreading(edits))

    def _could_be_a_misreading(self, edits: Edits) -> Mask:
        """An author may leave out any word, and punctuate as they like: such edits need a precedent or a likeness."""
        codes, table, (old, new) = self._codes, self._table, (edits.old(self._codes)[:, 0], edits.new[:, 0])
        counted = table.counts(old, new) >= _LEAST_PRECEDENTS
        twin = (
            np.maximum(*(shapes().likenesses(old, codes[edits.places + side]) for side in (-1, 1))) > _DOUBLED_LIKENESS
        )
        mark = (counted | (shapes().likenesses(old, new) > _MARKS_ALIKE)) & table.printable[old]
        single = np.where(new == NOTHING, twin | counted, is_letter(old) & is_letter(new) | mark)
        longer = (edits.lengths > 1) | (edits.new[:, 1] != NOTHING)
        return np.asarray(single | longer)

    def _substitutions(self, places: Indices, revision: Revision) -> Edits:
        """A bigram model picks the few best of each place's thousands of candidates."""
        before, old, after = revision.before(places, 1)[:, 0], self._codes[places], revision.after(places + 1, 1)[:, 0]
        options, scores = self._table.candidates(before, old, after, _SUBSTITUTES)
        standing = self._bigram_chain(before, old, after)
        return Edits.of(places[:, None], 1, options).where((scores - standing[:, None] > _LEAST_ROUGH_GAIN).ravel())

    def _dropped(self, places: Indices) -> Edits:
        """Put what Tesseract drops most often before each character that comes as a surprise."""
        targets = self._table.targets
        counts = self._table.counts(np.array(NOTHING), targets)
        often = targets[np.argsort(-counts, kind="stable")[:_MOST_OFTEN_DROPPED]]
        places = places[self._log_p[places + 1] < -_LEAST_SUSPICION]
        return Edits.of(places[:, None], 1, self._codes[places, None], often)

    def _pairs(self, places: Indices, revision: Revision) -> Iterator[Edits]:
        """Two wrong neighbours hide each other from the bigrams; and they may be the halves of one character."""
        before, after = revision.before(places, 1)[:, 0], revision.after(places + 2, 1)[:, 0]
        first, second = self._codes[places], self._codes[places + 1]
        for half, other in ((first, second), (second, first)):
            extra = self._table.counts(other, np.array(NOTHING)) >= _LEAST_PRECEDENTS
            yield Edits.of(
                places[extra, None], 2, self._table.candidates(before[extra], half[extra], after[extra], 2)[0]
            )
        lefts, left_scores = self._table.candidates(before, first, None, _PAIR_HALVES)
        rights, right_scores = self._table.candidates(None, second, after, _PAIR_HALVES)
        left, right = np.divmod(np.arange(_PAIR_HALVES**2), _PAIR_HALVES)
        scores = left_scores[:, left] + right_scores[:, right] + self._bigram_chain(lefts[:, left], rights[:, right])
        rows, best = np.arange(len(places))[:, None], np.argsort(-scores, axis=1)[:, :2]
        yield Edits.of(places[:, None], 2, lefts[rows, left[best]], rights[rows, right[best]])

    def _bigram_chain(self, *columns: Codes) -> Numbers:
        return np.asarray(self._model.score_rows(np.stack(columns, -1), 2)[0][..., 1:].sum(-1))
