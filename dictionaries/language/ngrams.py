"""A character 5-gram model in back-off form, stored as a memory-mapped XOR retrieval table.

The XOR of the three buckets that an n-gram's hash names is a 16-bit fingerprint, a log probability
and a back-off weight. The model sees folded text without spaces; a newline ends a paragraph.
"""

from __future__ import annotations

import math
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dictionaries.language.profiles import Profile

ORDER = 5
STEP_NATS = 0.07
"""A byte of such steps reaches down to the rarest character."""
BACKOFF_OFFSET = 32
"""Pruning can leave a back-off weight above 1, so its byte has room for positive logs."""
UNKNOWN_LOG_P = -18.0
_MASK = 2**64 - 1
_MULTIPLIER = 0x9E3779B97F4A7C15
_MIXER = 0xD6E8FEB86659FD93
"""Odd numbers with well-spread bits, for multiplicative hashing. The shipped tables depend on them."""

State = tuple[tuple[int, float], ...]
"""The hash and back-off weight of each known suffix of the text so far, shortest first."""

# The model cannot tell one number from another, so it never prefers one.
_NUMBER_RUNS = (("0", 10), ("①", 20), ("⑴", 20))
_NUMBER_CLASS = {
    ord(first) + step: (ord(first), math.log(size)) for first, size in _NUMBER_RUNS for step in range(size)
}


def encode(text: str) -> NDArray[np.uint32]:
    """Return the code points of the text."""
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)


def merge_numbers(codes: NDArray[np.uint32]) -> tuple[NDArray[np.uint32], NDArray[np.float32]]:
    """Map each digit to the first of its run; also return the cost of choosing within the run."""
    merged, cost = codes.copy(), np.zeros(codes.shape, np.float32)
    for first, size in _NUMBER_RUNS:
        inside = codes - np.uint32(ord(first)) < size
        merged[inside], cost[inside] = ord(first), math.log(size)
    return merged, cost


def extend_hashes(hashes: NDArray[np.uint64], codes: NDArray[Any]) -> NDArray[np.uint64]:
    """Return the hashes of n-grams made one character longer. The empty n-gram hashes to 0."""
    mixed = (hashes + codes + np.uint64(1)) * np.uint64(_MULTIPLIER)
    return np.asarray((mixed ^ (mixed >> np.uint64(32))) * np.uint64(_MIXER))


def table_places(hashes: NDArray[np.uint64], third: int) -> tuple[list[NDArray[np.int64]], NDArray[np.uint32]]:
    """Return the three buckets and the fingerprint of each hash, for a table of 3 × `third` buckets."""
    second = (hashes ^ (hashes >> np.uint64(29))) * np.uint64(_MULTIPLIER)
    parts = (hashes >> np.uint64(32), second >> np.uint64(32), (second >> np.uint64(8)) & np.uint64(0xFFFFFF))
    buckets = [(part % np.uint64(third)).view(np.int64) + index * third for index, part in enumerate(parts)]
    return buckets, ((hashes >> np.uint64(16)) & np.uint64(0xFFFF)).astype(np.uint32)


class NgramModel:
    def __init__(self, table: NDArray[np.uint32]) -> None:
        self._table = table
        self._buckets = table.data
        self._third = len(table) // 3

    def step(self, state: State, char: str) -> tuple[float, State]:
        """Return the log probability of the next character, and the state after it."""
        code, cost = _NUMBER_CLASS.get(ord(char)) or (ord(char), 0.0)
        # This is `extend_hashes` and `table_places` in plain integers, which is far quicker for one character.
        buckets, third = self._buckets, self._third
        log_p, following, context = UNKNOWN_LOG_P, [], 0
        for length in range(len(state) + 1):
            if length:
                context = state[length - 1][0]
            mixed = (context + code + 1) * _MULTIPLIER & _MASK
            key = (mixed ^ mixed >> 32) * _MIXER & _MASK
            second = (key ^ key >> 29) * _MULTIPLIER & _MASK
            value = (
                buckets[(key >> 32) % third]
                ^ buckets[(second >> 32) % third + third]
                ^ buckets[(second >> 8 & 0xFFFFFF) % third + 2 * third]
            )
            if value >> 16 != key >> 16 & 0xFFFF:
                for _, backoff in state[max(length - 1, 0) :]:
                    log_p += backoff
                break
            log_p = (value >> 8 & 255) * -STEP_NATS
            following.append((key, (BACKOFF_OFFSET - (value & 255)) * STEP_NATS))
        return log_p - cost, tuple(following[: ORDER - 1])

    def advance(self, state: State, text: str) -> tuple[float, State]:
        """Return the log probability of the text after the state, and the state after it."""
        total = 0.0
        for char in text:
            log_p, state = self.step(state, char)
            total += log_p
        return total, state

    def score_rows(self, codes: NDArray[np.uint32], order: int = ORDER) -> tuple[NDArray[np.float32], NDArray[np.int8]]:
        """Score each row as a text: the log probability of each character, and the order that gave it."""
        merged, cost = merge_numbers(codes.ravel())
        width = codes.shape[-1]
        log_p = np.full(codes.size, UNKNOWN_LOG_P, np.float32)
        matched = np.zeros(codes.size, np.int8)
        places, hashes = np.arange(codes.size), np.zeros(codes.size, np.uint64)
        for length in range(1, order + 1):
            hashes = extend_hashes(hashes, merged[places])
            found, values = self._look_up(hashes)
            places, hashes, values = places[found], hashes[found], values[found]
            log_p[places], matched[places] = (values >> 8 & 255) * np.float32(-STEP_NATS), length
            if length == order:
                break
            # Each n-gram found is a context of the next character; a longer match overwrites its back-off.
            inside = (places + 1) % width != 0
            places, hashes = places[inside] + 1, hashes[inside]
            log_p[places] += (BACKOFF_OFFSET - (values[inside] & 255).astype(np.float32)) * np.float32(STEP_NATS)
            alive = matched[places] == length
            places, hashes = places[alive], hashes[alive]
        return (log_p - cost).reshape(codes.shape), matched.reshape(codes.shape)

    def bigrams(self, firsts: NDArray[np.uint32], seconds: NDArray[np.uint32]) -> NDArray[np.float32]:
        """Return the log probability of every second character after every first one."""
        (firsts, _), (seconds, cost) = merge_numbers(firsts), merge_numbers(seconds)
        contexts = extend_hashes(np.zeros(len(firsts), np.uint64), firsts)
        known, values = self._look_up(contexts)
        backoff = known * (BACKOFF_OFFSET - (values & 255).astype(np.float32)) * np.float32(STEP_NATS)
        log_p = backoff[:, None] + self.score_rows(seconds[:, None])[0].T + cost
        found, values = self._look_up(extend_hashes(contexts[:, None], seconds[None]))
        log_p[found] = (values[found] >> 8 & 255) * np.float32(-STEP_NATS)
        return np.asarray(log_p - cost)

    def _look_up(self, hashes: NDArray[np.uint64]) -> tuple[NDArray[np.bool_], NDArray[np.uint32]]:
        buckets, fingerprints = table_places(hashes, self._third)
        values = self._table[buckets[0]] ^ self._table[buckets[1]] ^ self._table[buckets[2]]
        return values >> 16 == fingerprints, values

    def mean_log_p(self, text: str) -> float:
        """Return the log probability of a folded text for each of its characters."""
        return float(self.score_rows(encode(text))[0].mean()) if text else UNKNOWN_LOG_P


@cache
def ngram_model(profile: Profile) -> NgramModel:
    return NgramModel(np.asarray(np.load(profile.data / "ngrams.npy", mmap_mode="r")))
