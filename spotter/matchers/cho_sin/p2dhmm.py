"""Pseudo-2D HMMs (Cho and Sin 2004): made from a grey picture with state merging, and scored on frames.

A *frame* is one column of a line's binary picture. A *super-state* is a vertical HMM that emits whole frames.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spotter.arrays import Floats, Pixels
from spotter.compiling import compiled

IMPOSSIBLE = -1e9
"""A log probability. It is finite, since the loops are compiled with fast maths."""
_SUB_STATE_MERGE, _SUPER_STATE_MERGE = 0.01, 0.004
"""Mean squared differences below which states are merged. The paper's Fig. 7 has its best precision at 0.01."""
_LEAST_DOUBT = 0.04
"""No state is surer than this of a pixel's colour, so that one stray pixel cannot rule a model out."""
_INKED_COLUMN = 0.3
"""Columns at a picture's sides that are nowhere darker than this are left to the space model."""
_EXTRA_DURATION = 0.4
"""Lets a state of one row or frame last longer, which the paper's models cannot: they know one typeface."""
_WARP_ROWS = 1
"""How far from its own rows a sub-state may emit."""


class Run(NamedTuple):
    """Successive states that were merged into one."""

    ink: Pixels
    """The chance of ink: one number for a sub-state, and a column of them for a super-state."""
    duration: int


class SuperState(NamedTuple):
    duration: int
    """In frames."""
    sub_states: list[Run]


class Transitions(NamedTuple):
    """Log probabilities, for each state."""

    stay: Floats
    leave: Floats

    @classmethod
    def of(cls, durations: Pixels) -> Transitions:
        leave = 1 / (durations + _EXTRA_DURATION)
        return cls(np.log(1 - leave).astype(np.float32), np.log(leave).astype(np.float32))


def merged(outputs: Pixels, threshold: float) -> list[Run]:
    """Step 5: replace successive states whose outputs are alike, in the least squares sense, by their weighted mean."""
    runs = [Run(outputs[0], 1)]
    for output in outputs[1:]:
        mean, duration = runs[-1]
        difference = output - mean
        if np.vdot(difference, difference) < threshold * difference.size:
            runs[-1] = Run(mean + difference / (duration + 1), duration + 1)
        else:
            runs.append(Run(output, 1))
    return runs


def from_picture(picture: Pixels) -> list[SuperState]:
    """Step 4: give every pixel a state with its grey value as the chance of ink. Then merge states."""
    inked = np.flatnonzero(picture.max(axis=0) > _INKED_COLUMN)
    columns = picture.T[inked[0] : inked[-1] + 1] if len(inked) else picture.T
    return [
        SuperState(duration, merged(column, _SUB_STATE_MERGE))
        for column, duration in merged(columns, _SUPER_STATE_MERGE)
    ]


class FrameScorer:
    """Many super-states as arrays of super-states × sub-states, which the compiled loop can read."""

    def __init__(self, states: list[SuperState]) -> None:
        rows = sum(run.duration for run in states[0].sub_states)
        ink, durations = np.full((len(states), rows), 0.5), np.ones((len(states), rows), int)
        self._sub_state_of_row = np.zeros((len(states), rows), int)
        for number, state in enumerate(states):
            count = len(state.sub_states)
            ink[number, :count], durations[number, :count] = zip(*state.sub_states, strict=True)
            self._sub_state_of_row[number] = np.repeat(np.arange(count), durations[number, :count])
        ink = ink.clip(_LEAST_DOUBT, 1 - _LEAST_DOUBT)
        self._log_black, self._log_white = np.log(ink, dtype=np.float32), np.log1p(-ink, dtype=np.float32)
        self._transitions = Transitions.of(durations)
        # Transitions cost something even on a perfect frame, the more the more sub-states there are. That is refunded.
        before, after = self._sub_state_of_row[:, :-1], self._sub_state_of_row[:, 1:]
        stay, leave = (np.take_along_axis(log_p, before, axis=1) for log_p in self._transitions)
        self._unwarped = np.where(before == after, stay, leave).sum(axis=1)

    def scores(self, frames: Pixels) -> Floats:
        """Equations 4 to 6: return the Viterbi score of each frame (rows) in each super-state (columns)."""
        pixels = np.ascontiguousarray(frames.T, np.float32)
        scores = _viterbi(self._log_black, self._log_white, self._transitions, self._sub_state_of_row, pixels)
        return np.ascontiguousarray((scores - self._unwarped[:, None]).T)


@compiled
def _viterbi(
    log_black: Floats, log_white: Floats, transitions: Transitions, sub_state_of_row: Pixels, pixels: Floats
) -> Floats:
    rows, frame_count = pixels.shape
    scores = np.empty((len(log_black), frame_count), np.float32)
    # Equation 5's δ, for all frames at once. Sub-state n is in row n + 1, so that the first has one before it too.
    delta = np.empty((rows + 1, frame_count), np.float32)
    for model in range(len(log_black)):
        stay, leave, sub_states = transitions.stay[model], transitions.leave[model], sub_state_of_row[model]
        delta[: sub_states[-1] + 2] = IMPOSSIBLE
        delta[1] = -stay[0]  # The first row needs no transition.
        for row in range(rows):
            lowest, highest = sub_states[max(row - _WARP_ROWS, 0)], sub_states[min(row + _WARP_ROWS, rows - 1)]
            # From the last to the first, so that each reads its predecessor's value for the row above.
            for state in range(min(highest, row), lowest - 1, -1):
                staying, entering = stay[state], leave[max(state - 1, 0)]
                if_white, more_if_black = log_white[model, state], log_black[model, state] - log_white[model, state]
                here, previous, seen = delta[state + 1], delta[state], pixels[row]
                for frame in range(frame_count):
                    arrival = max(here[frame] + staying, previous[frame] + entering)
                    here[frame] = arrival + if_white + more_if_black * seen[frame]
            if lowest:
                delta[lowest] = IMPOSSIBLE
        scores[model] = delta[sub_states[-1] + 1]
    return scores
