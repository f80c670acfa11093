"""Steps 2 and 3: words join into bunsetsu (in Korean, eojeol), a content word with its function words.

Chinese has no attached words in its lexicon, so there each word stands alone.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from dictionaries.language.lexicon import ATTACHED, LONGEST_WORD, NOMINAL, Pos, Word
from postproc.correction.weights import Features

Bunsetsu = list[Word]

_CONTENT = frozenset({Pos.NOUN, Pos.NAME, Pos.VERB, Pos.ADJECTIVE, Pos.FOREIGN, Pos.UNKNOWN})
_RARE = 3.0
"""In 10,000 words. A single character that is rarer than this is more often part of a name than a word."""
_LONGEST_NEW_WORD = 5
"""In characters. Both limits were chosen by eye."""
EVALUATION_UNIT = 10
"""Equation 4 is divided by this, to be of the size of the other features."""


class Term(NamedTuple):
    """A word that may be a keyword, with what equation 4 needs to know of it."""

    word: str
    frequency: float
    """F_w."""
    siblings: int
    """The number of words in its bunsetsu; 0 for a compound, which spans several."""
    bunsetsu_length: int = 1


class Occurrence(NamedTuple):
    term: Term
    start: int
    end: int


def group(words: Iterable[Word]) -> list[Bunsetsu]:
    """Step 2. Marks belong to no bunsetsu."""
    groups: list[Bunsetsu] = []
    previous = int(Pos.BOUNDARY)
    for word in _join_new_words(words):
        if word.pos != Pos.BOUNDARY:
            if previous == Pos.PREFIX or (word.pos in ATTACHED and previous != Pos.BOUNDARY):
                groups[-1].append(word)
            else:
                groups.append([word])
        previous = word.pos
    return groups


def evaluate(groups: Sequence[Bunsetsu]) -> Features:
    """Return the terms of E_j that belong to whole bunsetsu, summed over a reading.

    Equation 4 is a mean over a bunsetsu's words, so it counts once for each of the bunsetsu's characters.
    Counted once a bunsetsu, it would reward the very thing that a misreading does: a word that falls into pieces.
    """
    frequency = sum(
        [_length(words) * sum([math.sqrt(word.frequency) for word in words]) / len(words) for words in groups]
    )
    return {"words_bunsetsu": float(len(groups)), "words_frequency": frequency / EVALUATION_UNIT}


def is_content(word: Word) -> bool:
    """Whether the word could be a keyword."""
    return word.end - word.start > 1 and word.pos in _CONTENT


def occurrences(text: str, groups: Sequence[Bunsetsu]) -> Iterator[Occurrence]:
    """Yield the content words, and the compounds: each pair of neighbouring nouns, and each whole run of them."""
    nouns: list[Word] = []
    for words in groups:
        for word in words:
            if is_content(word):
                term = Term(text[word.start : word.end], word.frequency, len(words), _length(words))
                yield Occurrence(term, word.start, word.end)
            if nouns and (word.pos not in NOMINAL or word.start > nouns[-1].end):
                yield from _compounds(text, nouns)
                nouns = []
            if word.pos in NOMINAL:
                nouns.append(word)
    yield from _compounds(text, nouns)


def _compounds(text: str, nouns: list[Word]) -> Iterator[Occurrence]:
    pairs = list(pairwise(nouns))
    for first, last in [*pairs, (nouns[0], nouns[-1])] if len(pairs) > 1 else pairs:
        if last.end - first.start <= LONGEST_WORD and first.pos != Pos.SUFFIX and last.pos != Pos.PREFIX:
            yield Occurrence(Term(text[first.start : last.end], 0.0, 0, last.end - first.start), first.start, last.end)


def _length(words: Bunsetsu) -> int:
    return words[-1].end - words[0].start


def _join_new_words(words: Iterable[Word]) -> Iterator[Word]:
    """A name that the lexicon lacks falls apart into rare single characters; put it together again."""
    held: Word | None = None
    for word in words:
        loose = word.end - word.start == 1 and word.pos in _CONTENT and word.frequency < _RARE
        if held and loose and word.end - held.start <= _LONGEST_NEW_WORD:
            held = Word(held.start, word.end, Pos.UNKNOWN, 0.0)
            continue
        if held:
            yield held
        held = word if loose else None
        if not loose:
            yield word
    if held:
        yield held
