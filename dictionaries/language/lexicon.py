"""Words with their frequency and part of speech, and the grammar that connects them."""

from __future__ import annotations

import math
import re
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

import marisa_trie
import numpy as np

from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import KATAKANA, is_han
from dictionaries.language.tries import mapped

LONGEST_WORD = 12
STEP_NATS = 0.08
"""A word's rarity is stored as a byte of such steps."""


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
"""What cannot start a bunsetsu."""
NOMINAL = frozenset({Pos.NOUN, Pos.NAME, Pos.UNKNOWN, Pos.PREFIX, Pos.SUFFIX})
"""What compounds are made of."""


class Run(NamedTuple):
    """A kind of word that no lexicon can list, and that goes on for as long as its script does."""

    pos: Pos
    log_p: float
    log_p_each: float
    """What each of its characters adds."""


# Set by hand: a number or a mark costs about as much as a common word, and an unlisted loanword more than a rare one.
_RUNS = (
    Run(Pos.NUMBER, -2.0, 0.0),
    Run(Pos.FOREIGN, -4.0, -0.5),
    Run(Pos.NOUN, -11.0, -1.6),
    Run(Pos.BOUNDARY, -2.5, 0.0),
)
_RUN = re.compile(f"([0-9][0-9.,]*[0-9]|[0-9])|([A-Za-z]+)|([{KATAKANA}]+)|([\\W_])")
"""One group for each of `_RUNS`."""
_REMEMBERED_SPELLINGS = 50_000
KOREAN_VERB_MAKERS = ("하", "되")
"""They make a verb of a noun, and the lexicon lists some nouns with them."""


class Entry(NamedTuple):
    pos: int
    log_p: float
    frequency: float
    """Occurrences in 10,000 words of general text: Niwa's F_w."""


UNKNOWN = Entry(Pos.UNKNOWN, -17.0, 0.0)
"""A single character that is no word. It is about as unlikely as the rarest words."""


class Lookup(NamedTuple):
    entry: Entry | None
    may_go_on: bool
    """Whether any word starts with the spelling."""


class Word(NamedTuple):
    start: int
    end: int
    pos: int
    frequency: float
    """Occurrences in 10,000 words of general text."""


class Parse(NamedTuple):
    log_p: float
    words: list[Word]


@lru_cache(maxsize=_REMEMBERED_SPELLINGS)
def run_of(char: str) -> Run | None:
    """Return the kind of run that the character belongs to, if any."""
    found = _RUN.match(char)
    return _RUNS[found.lastindex - 1] if found and found.lastindex else None


class Lexicon:
    """Niwa's word dictionary and grammar dictionary."""

    def __init__(self, profile: Profile) -> None:
        self._trie = marisa_trie.Trie().map(mapped(profile.data / "words.marisa"))
        parts_of_speech, rarities = np.load(profile.data / "words.npy", mmap_mode="r")
        self._pos, self._rarity = parts_of_speech.data, rarities.data
        self._frequencies: list[float] = (10_000 * np.exp(np.arange(256) * -STEP_NATS)).tolist()
        self.connection_to: list[list[float]] = np.load(profile.data / "grammar.npy").T.tolist()
        """[b][a] is log P(b | a) - log P(b) for parts of speech, so that adding a word's log_p gives its score."""
        self.look_up = lru_cache(maxsize=_REMEMBERED_SPELLINGS)(self._look_up)

    def __contains__(self, word: str) -> bool:
        return word in self._trie

    def _look_up(self, spelling: str) -> Lookup:
        key = self._trie.get(spelling)
        if key is None:
            return Lookup(None, next(self._trie.iterkeys(spelling), None) is not None)
        rarity = self._rarity[key]
        return Lookup(Entry(self._pos[key], rarity * -STEP_NATS, self._frequencies[rarity]), True)

    def is_stem(self, word: str) -> bool:
        """Whether the word is a piece of a verb or adjective: Japanese and Korean ones are listed without endings."""
        last = self.parse(word).words[-1]
        inflects = last.pos in (Pos.VERB, Pos.ADJECTIVE) and not is_han(word[-1])
        return inflects or word.endswith(KOREAN_VERB_MAKERS)

    def parse(self, text: str) -> Parse:
        """Return the likeliest way to cut a folded text into words, by the Viterbi algorithm."""
        # For each end, the best path that closes with each part of speech: its score, and its last word's start,
        # predecessor and frequency. These are plain tuples because every character of a document passes here.
        ends: list[dict[int, tuple[float, int, int, float]]] = [{} for _ in range(len(text) + 1)]
        ends[0][Pos.BOUNDARY] = (0.0, 0, 0, 0.0)
        runs = {match.start(): match for match in _RUN.finditer(text)}
        prefixes, parts, rarities = self._trie.iter_prefixes_with_ids, self._pos, self._rarity
        for start, arriving in enumerate(ends[:-1]):
            if not arriving:
                continue
            words = [
                (start + len(word), parts[key], rarities[key] * -STEP_NATS, self._frequencies[rarities[key]])
                for word, key in prefixes(text[start : start + LONGEST_WORD])
            ]
            if match := runs.get(start):
                run = _RUNS[(match.lastindex or 1) - 1]
                words.append((match.end(), run.pos, run.log_p + run.log_p_each * (match.end() - start), 0.0))
            elif not words or words[0][0] > start + 1:
                words.append((start + 1, *UNKNOWN))
            for end, pos, log_p, frequency in words:
                connection, best, source = self.connection_to[pos], -math.inf, 0
                for previous, path in arriving.items():
                    if (score := path[0] + connection[previous]) > best:
                        best, source = score, previous
                rival = ends[end].get(pos)
                if rival is None or best + log_p > rival[0]:
                    ends[end][pos] = (best + log_p, start, source, frequency)
        end = len(text)
        total, pos = max((score, last) for last, (score, *_) in ends[end].items())
        found = []
        while end:
            _, start, previous, frequency = ends[end][pos]
            found.append(Word(start, end, pos, frequency))
            end, pos = start, previous
        return Parse(total, found[::-1])


@cache
def lexicon(profile: Profile) -> Lexicon:
    return Lexicon(profile)
