"""Words with their frequency and part of speech, and the grammar that connects them."""

from __future__ import annotations

import re
from enum import IntEnum
from functools import cache
from typing import NamedTuple

import marisa_trie
import numpy as np

from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import KATAKANA

LONGEST_WORD = 12
STEP_NATS = 0.08


class Pos(IntEnum):
    BOUNDARY = 0
    """Punctuation, signs and the ends of a text."""
    NOUN = 1
    NAME = 2
    VERB = 3
    ADJECTIVE = 4
    ADVERB = 5
    OTHER = 6
    NUMBER = 7
    FOREIGN = 8
    PREFIX = 9
    SUFFIX = 10
    PARTICLE = 11
    AUXILIARY = 12
    """Auxiliary verbs and verb endings."""
    FUNCTION = 13
    """A function word that stands alone, as all do in Chinese."""
    UNKNOWN = 14


ATTACHED = frozenset({Pos.SUFFIX, Pos.PARTICLE, Pos.AUXILIARY})
_RUN = re.compile(f"([0-9][0-9.,]*[0-9]|[0-9])|([A-Za-z]+)|([{KATAKANA}]{{2,}})|([\\W_])")
_RUN_KINDS = ((Pos.NUMBER, -2.0, 0.0), (Pos.FOREIGN, -4.0, -0.5), (Pos.NOUN, -11.0, -1.6), (Pos.BOUNDARY, -2.5, 0.0))
"""For each group of the pattern: its part of speech, and its log probability at first and a character."""
_UNKNOWN_LOG_P = -17.0


class Word(NamedTuple):
    start: int
    end: int
    pos: int
    frequency: float
    """Occurrences in 10,000 words of general text."""


class Lexicon:
    def __init__(self, profile: Profile) -> None:
        self._trie = marisa_trie.Trie()
        self._trie.mmap(str(profile.data / "words.marisa"))
        entries = np.load(profile.data / "words.npy", mmap_mode="r")
        self._pos, self._rarity = entries[0].data, entries[1].data
        grammar = np.load(profile.data / "grammar.npy")
        # Row a, column b: log P(b | a) - log P(b), so that adding a word's log frequency gives its score.
        self._connection_to: list[list[float]] = grammar.T.tolist()
        self._frequencies: list[float] = (10_000 * np.exp(np.arange(256) * -STEP_NATS)).tolist()

    def __contains__(self, word: str) -> bool:
        return word in self._trie

    def parse(self, text: str) -> tuple[float, list[Word]]:
        """Return the best path through the lattice of words in a folded text, and its log probability."""
        # For each end, the best path that closes with each part of speech: (score, start, previous, frequency).
        ends: list[dict[int, tuple[float, int, int, float]]] = [{} for _ in range(len(text) + 1)]
        ends[0][Pos.BOUNDARY] = (0.0, 0, 0, 0.0)
        runs = {match.start(): match for match in _RUN.finditer(text)}
        prefixes, parts, rarities = self._trie.iter_prefixes_with_ids, self._pos, self._rarity
        for start, before in enumerate(ends[:-1]):
            if not before:
                continue
            words = [
                (start + len(word), parts[key], rarities[key] * -STEP_NATS, self._frequencies[rarities[key]])
                for word, key in prefixes(text[start : start + LONGEST_WORD])
            ]
            if run := runs.get(start):
                kind, first, each = _RUN_KINDS[(run.lastindex or 1) - 1]
                words.append((run.end(), kind, first + each * (run.end() - start), 0.0))
            elif not words or words[0][0] > start + 1:
                words.append((start + 1, Pos.UNKNOWN, _UNKNOWN_LOG_P, 0.0))
            for end, pos, log_p, frequency in words:
                connection, best, source = self._connection_to[pos], -1e30, 0
                for previous, path in before.items():
                    if (score := path[0] + connection[previous]) > best:
                        best, source = score, previous
                rival = ends[end].get(pos)
                if rival is None or best + log_p > rival[0]:
                    ends[end][pos] = (best + log_p, start, source, frequency)
        end = len(text)
        pos = max(ends[end], key=lambda last: ends[-1][last][0])
        total, found = ends[end][pos][0], []
        while end:
            _, start, previous, frequency = ends[end][pos]
            found.append(Word(start, end, pos, frequency))
            end, pos = start, previous
        return total, found[::-1]


@cache
def lexicon(profile: Profile) -> Lexicon:
    return Lexicon(profile)
