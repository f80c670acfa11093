"""Pseudo-2D HMMs: made from a grey picture with state merging, and searched in one pass."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spotter.compiling import compiled
from spotter.pixels import Pixels

_SUB_STATE_MERGE = 0.03
_SUPER_STATE_MERGE = 0.012
_SUREST = 0.04
_WARP_ROWS = 1
_IMPOSSIBLE = -1e9


class SuperState(NamedTuple):
    """A run of like columns, as a vertical HMM whose states are runs of like pixels."""

    duration: int
    ink: list[float]
    durations: list[int]


def _merge(values: Pixels, threshold: float) -> list[tuple[Pixels, int]]:
    """Replace successive states whose outputs are alike, in the least squares sense, by their weighted mean."""
    runs = [(values[0], 1)]
    for value in values[1:]:
        mean, count = runs[-1]
        if np.mean(np.square(value - mean)) < threshold:
            runs[-1] = ((mean * count + value) / (count + 1), count + 1)
        else:
            runs.append((value, 1))
    return runs


def from_picture(picture: Pixels) -> list[SuperState]:
    """Give every pixel a state with its grey value as the chance of ink, then merge states."""
    inked = np.flatnonzero(picture.max(axis=0) > 0.3)
    states = []
    for column, duration in _merge(
        picture.T[inked[0] : inked[-1] + 1] if len(inked) else picture.T, _SUPER_STATE_MERGE
    ):
        runs = _merge(column, _SUB_STATE_MERGE)
        states.append(
            SuperState(
                duration, [float(np.clip(ink, _SUREST, 1 - _SUREST)) for ink, _ in runs], [count for _, count in runs]
            )
        )
    return states


def transitions(durations: Pixels) -> tuple[Pixels, Pixels]:
    """Return the log probabilities of staying and of leaving, for states of these mean durations."""
    leave = 1 / (durations + 0.4)
    return np.log(1 - leave).astype(np.float32), np.log(leave).astype(np.float32)


def frame_scores(states: list[SuperState], frames: Pixels) -> Pixels:
    """Equations 4 to 6: the Viterbi score of each binary frame in each super-state."""
    rows = frames.shape[1]
    ink, durations = np.full((2, len(states), rows), 0.5)
    for index, state in enumerate(states):
        ink[index, : len(state.ink)], durations[index, : len(state.ink)] = state.ink, state.durations
    stay, leave = transitions(durations.clip(1))
    nominal = np.array([np.repeat(np.arange(len(state.ink)), state.durations) for state in states])
    pixels = np.ascontiguousarray(frames.T, np.float32)
    scores = _viterbi_frames(
        np.log(ink, dtype=np.float32), np.log1p(-ink, dtype=np.float32), stay, leave, nominal, pixels
    )
    # Each state's own transitions cost something even on a perfect frame, the more the more sub-states it has.
    own = np.array(
        [
            (leave[i, : len(s.ink)] + stay[i, : len(s.ink)] * (np.array(s.durations) - 1)).sum()
            - leave[i, len(s.ink) - 1]
            for i, s in enumerate(states)
        ]
    )
    return np.ascontiguousarray((scores - own[:, None].astype(np.float32)).T)


@compiled
def _viterbi_frames(
    black: Pixels, white: Pixels, stay: Pixels, leave: Pixels, nominal: Pixels, pixels: Pixels
) -> Pixels:
    rows, count = pixels.shape
    scores = np.empty((len(black), count), np.float32)
    paths = np.empty((rows + 1, count), np.float32)
    for model in range(len(black)):
        paths[: nominal[model, -1] + 2] = _IMPOSSIBLE
        paths[1] = -stay[model, 0]
        for row in range(rows):
            # Only states whose own rows lie near are tried; the innermost loop runs over all frames at once.
            low, high = nominal[model, max(row - _WARP_ROWS, 0)], nominal[model, min(row + _WARP_ROWS, rows - 1)]
            for state in range(min(high, row), low - 1, -1):
                staying, entering = stay[model, state], leave[model, max(state - 1, 0)]
                blank, contrast = white[model, state], black[model, state] - white[model, state]
                own, above, seen = paths[state + 1], paths[state], pixels[row]
                for frame in range(count):
                    own[frame] = max(own[frame] + staying, above[frame] + entering) + blank + contrast * seen[frame]
            if low:
                paths[low] = _IMPOSSIBLE
        scores[model] = paths[nominal[model, -1] + 1]
    return scores


@compiled
def one_pass(
    scores: Pixels,
    frames: Pixels,
    outputs: Pixels,
    stay: Pixels,
    leave: Pixels,
    bias: Pixels,
    optional: Pixels,
    starts: Pixels,
) -> tuple[Pixels, Pixels, Pixels]:
    """Search the circular network, in which any model may follow any other.

    For each frame, return the best score of a path that leaves a model there, that model, and where it entered.
    """
    paths = np.full(len(outputs), _IMPOSSIBLE)
    entered = np.zeros(len(outputs), np.int32)
    best = np.zeros(len(frames) + 1)
    models, origins = np.zeros(len(frames) + 1, np.int32), np.zeros(len(frames) + 1, np.int32)
    for time in range(len(frames)):
        emitted = scores[frames[time]]
        best[time + 1] = _IMPOSSIBLE
        for model in range(len(starts) - 1):
            first, last = starts[model], starts[model + 1] - 1
            for state in range(last, first - 1, -1):
                score, origin = paths[state] + stay[state], entered[state]
                if state == first:
                    if best[time] > score:
                        score, origin = best[time], time
                elif paths[state - 1] + leave[state - 1] > score:
                    score, origin = paths[state - 1] + leave[state - 1], entered[state - 1]
                if state > first + 1 and paths[state - 2] + leave[state - 2] + optional[state - 1] > score:
                    score, origin = paths[state - 2] + leave[state - 2] + optional[state - 1], entered[state - 2]
                paths[state], entered[state] = score + emitted[outputs[state]] + bias[state], origin
            if paths[last] + leave[last] > best[time + 1]:
                best[time + 1], models[time + 1], origins[time + 1] = paths[last] + leave[last], model, entered[last]
    return best, models, origins
