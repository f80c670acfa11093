"""The circular network of a space model, fillers and keywords, searched in one pass (Cho and Sin 2004, section 4)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spotter.arrays import Floats, Pixels
from spotter.compiling import compiled
from spotter.matchers.cho_sin.graphemes import ROWS, Graphemes
from spotter.matchers.cho_sin.p2dhmm import IMPOSSIBLE, FrameScorer, SuperState, Transitions, from_picture

SPACE_FRAMES = 4
"""The usual length of a blank."""
_SPACE = 0
"""The space model's one super-state comes first."""
_KEYWORD_NATS = -2.0
"""For each frame. A sharp model fits even a wrong syllable better than the blurred fillers do."""
_SKIP_NATS = -3.0
"""The price of passing over a super-state, as narrower type must. A space between syllables is passed over freely."""


class Passage(NamedTuple):
    """A keyword on the best path."""

    word: str
    start: int
    end: int
    """The frame after its last."""
    log_p: float


class _Chains(NamedTuple):
    """All models' states, one model after the other."""

    firsts: Pixels
    """Each model's first state, and the end of the last."""
    super_states: Pixels
    """For each state, the super-state that emits for it. Words share their syllables'."""
    stay: Floats
    leave: Floats
    skip: Floats
    bias: Floats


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
        self._words = [""] * len(models)
        for face in faces:
            syllables = {char: add(face.compose(char)) for char in sorted(set("".join(words)))}
            models += [[state for char in word for state in (_SPACE, *syllables[char])][1:] for word in words]
            self._words += words

        super_states, lengths = np.concatenate(models), [len(model) for model in models]
        stay, leave = Transitions.of(np.array([state.duration for state in states])[super_states])
        is_space, in_keyword = super_states == _SPACE, np.repeat([bool(word) for word in self._words], lengths)
        skip = np.where(is_space, 0, _SKIP_NATS).astype(np.float32)
        bias = np.where(in_keyword & ~is_space, _KEYWORD_NATS, 0).astype(np.float32)
        self._chains = _Chains(np.cumsum([0, *lengths]), super_states, stay, leave, skip, bias)
        self._scorer = FrameScorer(states)

    def _scored(self, frames: Pixels) -> tuple[Floats, Pixels]:
        """Return the scores of the distinct frames, which are few, and for each frame its row among them."""
        as_numbers = frames @ (1 << np.arange(ROWS))
        _, distinct, score_rows = np.unique(as_numbers, return_index=True, return_inverse=True)
        return self._scorer.scores(frames[distinct]), score_rows

    def decode(self, frames: Pixels) -> Iterator[Passage]:
        """Yield the keywords on the best path, last first."""
        best, models, starts = _one_pass(*self._scored(frames), self._chains)
        end = len(frames)
        while end:
            start = int(starts[end])
            if word := self._words[models[end]]:
                yield Passage(word, start, end, float(best[end] - best[start]))
            end = start

    def best_log_p(self, stretches: list[Pixels]) -> list[float]:
        """Return the log probability of the best path through each stretch of frames."""
        scores, score_rows = self._scored(np.vstack(stretches))
        parts = np.split(score_rows, np.cumsum([len(stretch) for stretch in stretches])[:-1])
        return [float(best[-1]) for best, _, _ in (_one_pass(scores, part, self._chains) for part in parts)]


@compiled
def _one_pass(scores: Floats, score_rows: Pixels, chains: _Chains) -> tuple[Pixels, Pixels, Pixels]:
    """Equation 7 by one-stage DP (section 4.4). Any model may follow any other.

    For each frame, return the best score of a path that leaves a model before it, that model, and where it entered.
    """
    firsts, super_states, stay, leave, skip, bias = chains
    paths = np.full(len(super_states), IMPOSSIBLE)
    entered = np.zeros(len(super_states), np.int32)
    best = np.zeros(len(score_rows) + 1)
    models, starts = np.zeros(len(best), np.int32), np.zeros(len(best), np.int32)
    for frame in range(len(score_rows)):
        emitted = scores[score_rows[frame]]
        best[frame + 1] = IMPOSSIBLE
        for model in range(len(firsts) - 1):
            first, last = firsts[model], firsts[model + 1] - 1
            # From the last to the first, so that each reads its predecessors' values for the frame before.
            for state in range(last, first - 1, -1):
                score, start = paths[state] + stay[state], entered[state]
                if state == first:
                    if best[frame] > score:
                        score, start = best[frame], frame
                elif paths[state - 1] + leave[state - 1] > score:
                    score, start = paths[state - 1] + leave[state - 1], entered[state - 1]
                if state > first + 1 and paths[state - 2] + leave[state - 2] + skip[state - 1] > score:
                    score, start = paths[state - 2] + leave[state - 2] + skip[state - 1], entered[state - 2]
                paths[state], entered[state] = score + emitted[super_states[state]] + bias[state], start
            if paths[last] + leave[last] > best[frame + 1]:
                best[frame + 1], models[frame + 1], starts[frame + 1] = paths[last] + leave[last], model, entered[last]
    return best, models, starts
