"""The terms of a text: its content words in their dictionary form, with compounds kept whole."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from dictionaries.language.analysers import Token, tokens
from dictionaries.language.lexicon import NOMINAL, Pos, lexicon
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import HIRAGANA, compose, fold

_PARTS_OF_SPEECH = {
    Pos.NOUN: "noun", Pos.UNKNOWN: "noun", Pos.NAME: "name", Pos.FOREIGN: "foreign", Pos.VERB: "verb",
    Pos.ADJECTIVE: "adjective",
}  # fmt: skip
_ONLY_HIRAGANA = re.compile(f"[{HIRAGANA}]+")
_LONGEST_COMPOUND = 24
_FULL_LINE = 0.8
"""A line with this share of its longest neighbour's length was wrapped, perhaps inside a word."""
_SHORTEST_WRAPPED = 12
_NEIGHBOURS = 4


@dataclass
class Usage:
    part_of_speech: str
    frequency: float
    """Occurrences in 10,000 words of general text."""
    forms: Counter[str] = field(default_factory=Counter)
    """As it is printed."""

    @property
    def count(self) -> int:
        return self.forms.total()


def compounds(words: Iterable[Token]) -> Iterator[list[Token]]:
    """Group the nouns that touch, with their prefixes and suffixes. Every other word is a group by itself."""
    group: list[Token] = []
    for word in words:
        joins = group and group[-1].end == word.start and group[-1].pos in NOMINAL and word.pos in NOMINAL
        # A suffix that starts a group belongs to a number before it, as in 3日間.
        if group and not (joins and group[0].pos != Pos.SUFFIX and word.end - group[0].start <= _LONGEST_COMPOUND):
            yield group
            group = []
        group.append(word)
    if group:
        yield group


def vocabulary(texts: Iterable[str], profile: Profile) -> dict[str, Usage]:
    """Return the terms by their dictionary form. One that occurs only inside a longer term is left out."""
    found: dict[str, Usage] = {}
    for text in (_unwrapped(fold(compose(text))) for text in texts):
        for group in compounds(tokens(text, profile)):
            for start, end, pos, form in _terms(text, group, profile):
                entry = lexicon(profile).look_up(form).entry
                usage = found.setdefault(form, Usage(_PARTS_OF_SPEECH[Pos(pos)], entry.frequency if entry else 0.0))
                usage.forms[text[start:end]] += 1
    only_parts = {
        part
        for term, usage in found.items()
        for start in range(len(term) if not term.isascii() else 0)
        for end in range(start + 2, len(term) + 1)
        if (part := term[start:end]) != term and part in found and found[part].count == usage.count
    }
    return {term: usage for term, usage in found.items() if term not in only_parts}


def _terms(text: str, group: list[Token], profile: Profile) -> Iterator[Token]:
    """Yield the group's words that can stand alone, and each run of them."""
    for index, first in enumerate(group):
        if first.pos in _PARTS_OF_SPEECH and len(first.dictionary_form) > 1 and not _is_no_term(first, profile):
            yield first
        for end in range(index + 2, len(group) + 1) if first.pos != Pos.SUFFIX else ():
            words, last = group[index:end], group[end - 1]
            # In Korean, a row of single syllables is more often a verb form that the lexicon lacks than a noun.
            only_syllables = profile.spaces_between_words and last.end - first.start == len(words)
            if last.pos != Pos.PREFIX and not only_syllables:
                pos = Pos.NAME if any(word.pos == Pos.NAME for word in words) else Pos.NOUN
                yield Token(first.start, last.end, pos, text[first.start : last.end])


def _is_no_term(word: Token, profile: Profile) -> bool:
    """Our Korean lexicon has only the stems of verbs. Japanese verbs in hiragana are grammar, as in について."""
    inflects = word.pos in (Pos.VERB, Pos.ADJECTIVE)
    return inflects and (profile.spaces_between_words or bool(_ONLY_HIRAGANA.fullmatch(word.dictionary_form)))


def _unwrapped(text: str) -> str:
    """Join each full line to the next, but keep Latin words apart."""
    lines = re.split("\r?\n|\f", text)
    lengths = list(map(len, lines))
    parts = []
    for index, line in enumerate(lines):
        longest = max(lengths[max(0, index - _NEIGHBOURS) : index + _NEIGHBOURS + 1])
        wrapped = len(line) >= max(_FULL_LINE * longest, _SHORTEST_WRAPPED) and not line[-1].isascii()
        parts.append(line if wrapped else line + "\n")
    return "".join(parts)
