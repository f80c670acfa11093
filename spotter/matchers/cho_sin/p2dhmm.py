"""Pseudo-2D HMMs (Cho and Sin 2004): made from a grey picture with state merging, and scored on frames.

A *frame* is one column of a line's binary picture. A *super-state* is a vertical HMM that emits whole frames.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spotter.arrays import Floats, Indices, Mask, Numbers, Pixels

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
_WINDOW = 2 * _WARP_ROWS + 1
"""So many sub-states at most can emit one row."""
_SCORES_AT_ONCE = 2**17
"""The arrays of one step should stay in the processor's cache."""


class Run(NamedTuple):
    """Successive states that were merged into one."""

    ink: Numbers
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
    def of(cls, durations: Numbers) -> Transitions:
        leave = 1 / (durations + _EXTRA_DURATION)
        return cls(np.log(1 - leave).astype(np.float32), np.log(leave).astype(np.float32))


def merged(outputs: Numbers, threshold: float) -> list[Run]:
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
    """Many super-states, scored on many frames at once.

    A frame's best path is found from its two ends, and joined in the middle. Frames that start or end with the same
    pixels share that part of the work.
    """

    def __init__(self, states: list[SuperState]) -> None:
        rows = sum(run.duration for run in states[0].sub_states)
        # Sub-states × super-states, with room for the windows of the last rows.
        ink, durations = np.full((rows + _WINDOW, len(states)), 0.5), np.ones((rows + _WINDOW, len(states)), int)
        of_row = np.zeros((rows, len(states)), int)
        for number, state in enumerate(states):
            count = len(state.sub_states)
            ink[:count, number], durations[:count, number] = zip(*state.sub_states, strict=True)
            of_row[:, number] = np.repeat(np.arange(count), durations[:count, number])
        ink, columns = ink.clip(_LEAST_DOUBT, 1 - _LEAST_DOUBT), np.arange(len(states))
        stay, leave = Transitions.of(durations)

        # Rows × places in the row's window × super-states.
        lowest, highest = (of_row[(np.arange(rows) + by).clip(0, rows - 1), None] for by in (-_WARP_ROWS, _WARP_ROWS))
        window = lowest + np.arange(_WINDOW)[:, None]
        emitted = np.where(window <= highest, np.log([1 - ink[window, columns], ink[window, columns]]), -np.inf)
        emitted[:, 0][:, window[0] != 0] = -np.inf
        emitted[:, -1][:, window[-1] != of_row[-1]] = -np.inf
        self._emitted = np.ascontiguousarray(emitted.swapaxes(0, 1), np.float32)
        """Rows × white or black × places × super-states."""
        source, step = window[:-1, :, None], window[1:, None] - window[:-1, :, None]
        self._moves = np.select([step == 0, step == 1], [stay[source, columns], leave[source, columns]], -np.inf)
        """Borders between rows × places above × places below × super-states."""
        # Transitions cost something even on a perfect frame, the more the more sub-states there are. That is refunded.
        above = of_row[:-1]
        self._unwarped = np.where(above == of_row[1:], stay[above, columns], leave[above, columns]).sum(axis=0)

    def scores(self, frames: Mask) -> Floats:
        """Equations 4 to 6: return the Viterbi score of each frame (rows) in each super-state (columns)."""
        middle = frames.shape[1] // 2
        tops, top_of_frame = _beginnings(frames[:, :middle])
        bottoms, bottom_of_frame = _beginnings(frames[:, : middle - 1 : -1])
        scores = np.empty((len(frames), len(self._unwarped)), np.float32)
        at_once = max(_SCORES_AT_ONCE // len(frames), 32)
        for first in range(0, len(self._unwarped), at_once):
            part = slice(first, first + at_once)
            emitted, moves = self._emitted[..., part], self._moves[..., part].astype(np.float32)
            upper = _moved(_best_paths(tops, emitted, moves), moves[middle - 1]) - self._unwarped[part]
            lower = _best_paths(bottoms, emitted[::-1], moves[::-1].swapaxes(1, 2))
            scores[:, part] = (upper.take(top_of_frame, axis=1) + lower.take(bottom_of_frame, axis=1)).max(axis=0)
        return scores


class _Beginnings(NamedTuple):
    """The distinct ways in which some frames begin, up to one row."""

    parents: Indices
    """For each, its beginning up to the row before."""
    pixels: Indices


def _beginnings(frames: Mask) -> tuple[list[_Beginnings], Indices]:
    """Return those for each row, and which of the last row's each frame is."""
    levels, of_frame = [], np.zeros(len(frames), np.intp)
    for pixels in frames.T:
        distinct, of_frame = np.unique(2 * of_frame + pixels, return_inverse=True)
        levels.append(_Beginnings(*np.divmod(distinct, 2)))
    return levels, of_frame


def _best_paths(levels: list[_Beginnings], emitted: Floats, moves: Floats) -> Floats:
    """Return equation 5's δ at the last level, as places × beginnings × super-states."""
    delta = emitted[0].swapaxes(0, 1).take(levels[0].pixels, axis=1)
    for row, (parents, pixels) in enumerate(levels[1:], 1):
        delta = _moved(delta, moves[row - 1]).take(parents, axis=1)
        delta += emitted[row].swapaxes(0, 1).take(pixels, axis=1)
    return delta


def _moved(delta: Floats, moves: Floats) -> Floats:
    """Return the best score with which each place of the next row's window is reached."""
    reached = delta[0] + moves[0, :, None]
    for place in range(1, _WINDOW):
        np.maximum(reached, delta[place] + moves[place, :, None], out=reached)
    return reached
