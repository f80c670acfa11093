"""The circular network of a space model, fillers and keywords, searched in one pass (Cho and Sin 2004, section 4)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spotter.arrays import Indices, Mask, Numbers, Pixels
from spotter.matchers.cho_sin.graphemes import ROWS, Graphemes
from spotter.matchers.cho_sin.p2dhmm import FrameScorer, SuperState, Transitions, from_picture

SPACE_FRAMES = 4
"""The usual length of a blank."""
_SPACE = 0
"""The space model's one super-state comes first."""
_KEYWORD_NATS = -2.0
"""For each frame. A sharp model fits even a wrong syllable better than the blurred fillers do."""
_SKIP_NATS = -3.0
"""The price of passing over a super-state, as narrower type must. A space between syllables is passed over freely."""
_STEPS_A_NAT = 2**12
_FRAME_BITS = 20
"""A path is one integer: its score in steps, and in the low bits the frame at which it entered its model. So taking the
better of two paths carries that frame along."""
_FRAME_MASK = 2**_FRAME_BITS - 1
_IMPOSSIBLE = -(2**61)
_STATES_AT_ONCE = 2**15
"""Their scores should stay in the processor's cache."""


class Passage(NamedTuple):
    """A keyword on the best path."""

    word: str
    start: int
    end: int
    """The frame after its last."""
    log_p: float


class Network:
    """The models of each face, for one direction of text."""

    def __init__(self, words: Sequence[str], faces: Sequence[Graphemes], vertical: bool) -> None:
        (blank,) = from_picture(np.zeros((ROWS, ROWS)))
        states: list[SuperState] = [blank._replace(duration=SPACE_FRAMES)]

        def add(picture: Pixels) -> list[int]:
            first = len(states)
            states.extend(from_picture(picture.T if vertical else picture))
            return list(range(first, len(states)))

        models = [[_SPACE], *(add(filler) for face in faces for filler in face.fillers)]
        self._words, first_in_keyword = [""] * len(models), len(states)
        for face in faces:
            syllables = {char: add(face.compose(char)) for char in sorted(set("".join(words)))}
            models += [[state for char in word for state in (_SPACE, *syllables[char])][1:] for word in words]
            self._words += words

        # All models' states stand in one row, each model's after a place from which it is entered.
        self._super_states = np.concatenate([[_SPACE, *model] for model in models])
        lengths = np.array([1 + len(model) for model in models])
        self._lasts = np.cumsum(lengths) - 1
        self._entries = self._lasts + 1 - lengths
        stay, leave = Transitions.of(np.array([state.duration for state in states]))
        # Each frame is charged as if the path stayed. Moving on differs by a sum that is the same for all paths
        # through a model, but for the states that they skip. So that sum is added once, when the model is left.
        self._each_frame = stay + _KEYWORD_NATS * (np.arange(len(states)) >= first_in_keyword)
        passing = (leave - stay)[self._super_states]
        passing[self._entries] = 0
        self._leaving = _as_path(np.add.reduceat(passing, self._entries))
        self._skipping = _as_path(np.where(self._super_states == _SPACE, 0, _SKIP_NATS) - passing)[1:-1]
        """For each state but the first and the last, the price of passing over it."""
        self._skipping[self._entries] = self._skipping[self._entries[1:] - 1] = _IMPOSSIBLE
        self._scorer = FrameScorer(states)

    def _scored(self, frames: Mask) -> tuple[Numbers, Indices]:
        """Return the scores of the distinct frames, which are few, and for each frame its row among them."""
        as_numbers = frames @ (1 << np.arange(ROWS))
        _, distinct, score_rows = np.unique(as_numbers, return_index=True, return_inverse=True)
        scores = self._scorer.scores(frames[distinct])
        scores += self._each_frame
        scores *= _STEPS_A_NAT
        return scores.astype(np.int32), score_rows

    def decode(self, frames: Mask) -> Iterator[Passage]:
        """Yield the keywords on the best path, last first."""
        best, models = self._one_pass(*self._scored(frames))
        end = len(frames)
        while end:
            start = best[end] & _FRAME_MASK
            if word := self._words[models[end]]:
                yield Passage(word, start, end, _nats(best[end]) - _nats(best[start]))
            end = start

    def best_log_p(self, stretches: list[Mask]) -> list[float]:
        """Return the log probability of the best path through each stretch of frames."""
        scores, score_rows = self._scored(np.vstack(stretches))
        parts = np.split(score_rows, np.cumsum([len(stretch) for stretch in stretches])[:-1])
        return [_nats(self._one_pass(scores, part)[0][-1]) for part in parts]

    def _one_pass(self, scores: Numbers, score_rows: Indices) -> tuple[list[int], list[int]]:
        """Equation 7 by one-stage DP (section 4.4). Any model may follow any other.

        For each frame, return the best path that leaves a model before it, and that model.
        """
        paths, arrivals = np.full((2, len(self._super_states)), _IMPOSSIBLE)
        staying, moving, skipping, arriving = paths[2:], paths[1:-1], paths[:-2], arrivals[2:]
        best, models = [0], [0]
        for frame, emitted in enumerate(self._emissions(scores, score_rows)):
            paths[self._entries] = best[-1] & ~_FRAME_MASK | frame
            np.add(skipping, self._skipping, arriving)
            np.maximum(arriving, moving, out=arriving)
            np.maximum(arriving, staying, out=arriving)
            arrivals[1] = max(paths[0], paths[1])
            np.add(arrivals, emitted, paths)
            leaving = paths[self._lasts] + self._leaving
            models.append(model := int(leaving.argmax()))
            best.append(leaving.item(model))
        return best, models

    def _emissions(self, scores: Numbers, score_rows: Indices) -> Iterator[Numbers]:
        at_once = 1 + _STATES_AT_ONCE // len(self._super_states)
        for first in range(0, len(score_rows), at_once):
            as_paths = np.left_shift(scores[score_rows[first : first + at_once]], _FRAME_BITS, dtype=np.int64)
            yield from as_paths.take(self._super_states, axis=1)


def _as_path(nats: Numbers) -> Numbers:
    return np.rint(nats * _STEPS_A_NAT).astype(np.int64) << _FRAME_BITS


def _nats(path: int) -> float:
    return (path >> _FRAME_BITS) / _STEPS_A_NAT
