"""Builds the character n-gram models: Kneser-Ney smoothing, pruned to a fixed size."""

from __future__ import annotations

import sys
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dictionaries.arrays import Codes, Indices, Keys, Mask, Numbers
from dictionaries.language.ngrams import (
    BACKOFF_OFFSET,
    ORDER,
    STEP_NATS,
    encode,
    extend_hashes,
    merge_numbers,
    table_places,
)
from dictionaries.language.profiles import PROFILES
from dictionaries.language.scripts import fold
from training.corpus import genres

_ENTRIES = 2_500_000
"""About 12 MB a language, which the wheel has room for."""
_CODE_BITS = 21
"""Of a code point."""
_BUCKETS_A_KEY = 1.235
"""Peeling a table with three buckets for each key succeeds from about 1.23 on."""
# The values below were set by hand.
_ALPHABET_SIZE = 20_000
"""Of the uniform distribution that single characters back off to."""
_LEAST_DISCOUNT = 0.3
_DOUBTED_COUNT, _WORTH_OF_A_LONGER = 0.75, 0.7
"""In pruning, an n-gram's count is lowered by the first, and its worth by the second for each character."""
_GENRE_WEIGHT = {"law": 0.4, "judgments": 0.4, "transcripts": 0.6, "transcripts-conv": 0.6}
"""Repetitive genres count for less when n-grams compete for room."""


@dataclass
class _Level:
    """All n-grams of one length. `prefix` and `suffix` index the level below."""

    code: Codes
    prefix: Indices
    suffix: Indices
    count: Numbers
    importance: Numbers
    """The count, weighted by genre."""


def _count(codes: Codes, weights: Numbers) -> list[_Level]:
    levels = []
    previous = np.zeros(len(codes) + 1, np.int32)
    for length in range(1, ORDER + 1):
        keys = previous[:-1].astype(np.int64) << _CODE_BITS | codes[length - 1 :]
        order = np.argsort(keys)
        keys = keys[order]
        starts = np.concatenate([[True], keys[1:] != keys[:-1]])
        current = np.empty(len(keys), np.int32)
        current[order] = np.cumsum(starts) - 1
        keys, importance = keys[starts], np.bincount(current, weights[length - 1 :])
        levels.append(
            _Level(
                keys % (1 << _CODE_BITS),
                keys >> _CODE_BITS,
                previous[1:][order[starts]],
                np.bincount(current),
                importance,
            )
        )
        previous = current
    return levels


def _smooth(levels: list[_Level]) -> tuple[list[Numbers], list[Numbers]]:
    """Return each n-gram's interpolated probability, and how much is lost by leaving it out."""
    probabilities, values = [], []
    lower = np.array([1 / _ALPHABET_SIZE])
    for index, level in enumerate(levels):
        count = level.count
        if index + 1 < ORDER:
            count = np.bincount(levels[index + 1].suffix, minlength=len(count)).clip(1)
        # Modified Kneser-Ney, in the letters of Chen and Goodman: n[k] n-grams occur k times.
        n = np.bincount(count.clip(max=5), minlength=6).clip(1)
        y = n[1] / (n[1] + 2 * n[2])
        discounts = np.array([0, *(min(max(k - (k + 1) * y * n[k + 1] / n[k], _LEAST_DISCOUNT), k) for k in (1, 2, 3))])
        discount = discounts[count.clip(max=3)]
        total = np.bincount(level.prefix, count)[level.prefix]
        backed_off = np.bincount(level.prefix, discount)[level.prefix] / total * lower[level.suffix]
        lower = (count - discount) / total + backed_off
        probabilities.append(lower)
        expected = level.importance * (1 - _DOUBTED_COUNT / level.count)
        values.append(expected * np.log(lower / backed_off) * _WORTH_OF_A_LONGER**index)
    return probabilities, values


def _prune(levels: list[_Level], values: list[Numbers], entries: int) -> list[Mask]:
    """Keep the most useful n-grams, with all their prefixes and suffixes."""
    values[0][:] = np.inf
    for index in range(ORDER - 1, 0, -1):
        np.maximum.at(values[index - 1], levels[index].prefix, values[index])
        np.maximum.at(values[index - 1], levels[index].suffix, values[index])
    merged = np.concatenate(values)
    threshold = np.partition(merged, -entries)[-entries] if len(merged) > entries else -np.inf
    return [value > threshold for value in values]


def _retrieval_table(hashes: Keys, payloads: Numbers) -> NDArray[np.uint32]:
    """Solve for buckets whose XOR gives each payload, by peeling off buckets that only one key uses."""
    third = int(len(hashes) * _BUCKETS_A_KEY / 3) + 64
    while True:
        places, fingerprints = table_places(hashes, third)
        buckets, left, rounds = np.stack(places), np.arange(len(hashes)), []
        while len(left):
            in_use = buckets[:, left]
            alone = np.bincount(in_use.ravel(), minlength=3 * third)[in_use] == 1
            free = alone.any(axis=0)
            if not free.any():
                break
            rounds.append((left[free], buckets[alone[:, free].argmax(axis=0), left[free]]))
            left = left[~free]
        if not len(left):
            break
        third += third // 200 + 1  # A slightly larger table gives every key other buckets.
    table, wanted = np.zeros(3 * third, np.uint32), fingerprints << 16 | payloads
    for keys, free_buckets in reversed(rounds):
        table[free_buckets] = wanted[keys] ^ np.bitwise_xor.reduce(table[buckets[:, keys]])
    return table


def build(texts: dict[str, str], entries: int = _ENTRIES) -> NDArray[np.uint32]:
    """Return the table of a model of the texts, which are keyed by genre."""
    parts = {genre: encode(fold(text).replace(" ", "")) for genre, text in texts.items()}
    weights = np.concatenate([np.full(len(codes), _GENRE_WEIGHT.get(genre, 1.0)) for genre, codes in parts.items()])
    levels = _count(merge_numbers(np.concatenate(list(parts.values())))[0], weights)
    probabilities, values = _smooth(levels)
    kept = _prune(levels, values, entries)
    all_hashes, payloads, hashes = [], [], np.zeros(1, np.uint64)
    for index, level in enumerate(levels):
        hashes = extend_hashes(hashes[level.prefix], level.code.astype(np.uint64))
        backoff = np.ones(len(hashes))
        if index + 1 < ORDER:
            above, chosen = levels[index + 1], kept[index + 1]
            listed = np.bincount(above.prefix[chosen], probabilities[index + 1][chosen], len(hashes))
            lower = np.bincount(above.prefix[chosen], probabilities[index][above.suffix[chosen]], len(hashes))
            backoff = (1 - listed).clip(1e-7) / (1 - lower).clip(1e-7)
        rarity, backoff_steps = [
            np.rint(-np.log(value[kept[index]]) / STEP_NATS) for value in (probabilities[index], backoff)
        ]
        high, low = rarity.clip(0, 255), (backoff_steps + BACKOFF_OFFSET).clip(0, 255)
        payloads.append((high * 256 + low).astype(np.uint32))
        all_hashes.append(hashes[kept[index]])
    print("n-grams kept:", [len(part) for part in payloads], flush=True)
    return _retrieval_table(np.concatenate(all_hashes), np.concatenate(payloads))


if __name__ == "__main__":
    for lang in sys.argv[1:] or PROFILES:
        PROFILES[lang].data.mkdir(parents=True, exist_ok=True)
        by_genre = {genre: "\n".join(documents) + "\n" for genre, documents in genres(lang).items()}
        np.save(PROFILES[lang].data / "ngrams.npy", build(by_genre))
