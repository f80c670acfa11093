"""Finds likely misreadings in text alone: it stands in for the recogniser that gives Niwa's method its candidates.

There are two rounds. The first rates each edit by its surroundings as they were read. The second rates it again in
the text as the first has mended it, and knows how worn the document is and which of its faults recur.
"""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np

from dictionaries.arrays import Mask, Numbers
from dictionaries.language.confusions import ConfusionTable
from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import Profile
from postproc.candidates.fitted_models import SHIPPED, perceptron
from postproc.candidates.text.edit_measures import Measured, Measurer, Opinion
from postproc.candidates.text.edits import MARGIN, Edits, Revision, padded_codes
from postproc.candidates.text.proposals import Proposer
from postproc.candidates.text.slots import TextSlots

NO_DOUBT = -6.0
"""Edits with lower log odds are forgotten."""
_NO_EDITS = Edits.of(np.zeros(0), 1, 0)


class Suspect(NamedTuple):
    """The slots from `start` to `end` may have been printed as `text`."""

    start: int
    end: int
    text: str
    gain: float
    """What the n-gram model gains by it."""
    log_odds: float


class Suspects:
    """`frozen` marks the slots that no edit may touch. Training calls the rounds one by one."""

    def __init__(self, slots: TextSlots, frozen: Mask, profile: Profile, table: ConfusionTable) -> None:
        self._codes, self._flags = padded_codes(slots.base), np.pad(slots.flags, MARGIN)
        self._profile, self._table = profile, table
        self._proposer = Proposer(
            self._codes, np.pad(frozen, MARGIN, constant_values=True), ngram_model(profile), table
        )

    def rated(self, models: Path = SHIPPED) -> list[Suspect]:
        first = self.first_round()
        second = self.second_round(first.edits, perceptron("first_edit", models).log_odds(first.measures))
        log_odds = perceptron("edit", models).log_odds(second.measures)
        edits, kept = second.edits, np.flatnonzero(log_odds > NO_DOUBT)
        starts, ends = ((places[kept] - MARGIN).tolist() for places in (edits.places, edits.ends))
        texts = map(edits.text, kept.tolist())
        return list(map(Suspect, starts, ends, texts, second.gains[kept].tolist(), log_odds[kept].tolist()))

    def first_round(self) -> Measured:
        as_read = Revision(self._codes, _NO_EDITS)
        proposed = [*self._proposer.at(np.ones(len(self._codes), bool), as_read), self._proposer.known()]
        return self._measured(proposed, as_read, Opinion(_NO_EDITS, np.zeros(0)))

    def second_round(self, edits: Edits, log_odds: Numbers) -> Measured:
        """Take the first round's edits with their ratings."""
        made = self._best_apart(edits, log_odds)
        revision = Revision(self._codes, made)
        beside_a_change = np.roll(revision.changed, 1) | np.roll(revision.changed, -1)
        faults = np.unique(np.hstack([made.old(self._codes), made.new]), axis=0)
        proposed = [
            edits.where(log_odds > NO_DOUBT),
            *self._proposer.at(beside_a_change, revision),
            self._proposer.everywhere(faults),
        ]
        earlier = Opinion(edits, 1 / (1 + np.exp(-log_odds.clip(-30))))
        return self._measured(proposed, revision, earlier, refused=edits.where(log_odds <= NO_DOUBT))

    def _measured(
        self, proposed: list[Edits], revision: Revision, earlier: Opinion, refused: Edits = _NO_EDITS
    ) -> Measured:
        measurer = Measurer(self._codes, self._flags, self._profile, self._table, revision, earlier)
        from_document = Edits.union(self._proposer.from_document(measurer.repeats, revision))
        from_document = from_document.where(~np.isin(from_document.keys, refused.keys))
        return measurer.measure(self._proposer.allowed(Edits.union([*proposed, from_document])))

    def _best_apart(self, edits: Edits, log_odds: Numbers) -> Edits:
        """Return the edits that are likelier right than wrong. Of those that touch, the likeliest may explain all."""
        taken, chosen = np.zeros(len(self._codes), bool), []
        likely = np.flatnonzero(log_odds > 0)
        for index in likely[np.argsort(-log_odds[likely], kind="stable")].tolist():
            start = edits.places[index]
            end = start + edits.lengths[index]
            if not taken[start - 1 : end + 1].any():
                taken[start:end] = True
                chosen.append(index)
        return edits.where(np.array(chosen, np.intp))
