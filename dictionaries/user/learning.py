"""Makes dictionaries from a user's own material: clean texts, and OCR text with its truth."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from rapidfuzz.distance import Levenshtein

from dictionaries.language.lexicon import Pos, lexicon
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import is_cjk_letter
from dictionaries.user.terms import Entry, UserDictionary, searchable

_NOMINAL = frozenset({Pos.NOUN, Pos.NAME, Pos.UNKNOWN, Pos.PREFIX, Pos.SUFFIX})
_COMMON = 2.0
"""Words this frequent, in 10,000, need no dictionary."""
_LONGEST_COMPOUND = 12
_LONGEST_TRUSTED_RUN = 3


def terms_from_texts(texts: Iterable[str], profile: Profile, min_count: int) -> UserDictionary:
    """Collect the uncommon nouns and the noun compounds that recur."""
    counts: Counter[str] = Counter()
    for text in texts:
        joined = text if profile.spaces_between_words else re.sub(r"(?<!\n)\r?\n(?![\r\n])", "", text)
        for phrase in joined.split():
            counts.update(_nouns(searchable(phrase), profile))
    # A part that only ever occurs inside one longer term is no term of its own.
    inside = {
        term[start:end]
        for term, count in counts.items()
        if count >= min_count
        for start in range(len(term))
        for end in range(start + 2, len(term) + 1)
        if end - start < len(term) and counts.get(term[start:end]) == count
    }
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    return UserDictionary(
        tuple(Entry(term, count) for term, count in ranked if count >= min_count and term not in inside)
    )


def _nouns(phrase: str, profile: Profile) -> Iterator[str]:
    starts: list[int] = []
    for word in lexicon(profile).parse(phrase)[1]:
        loose = word.end - word.start == 1 and word.frequency < _COMMON and word.pos != Pos.BOUNDARY
        if not ((word.pos in _NOMINAL or loose) and is_cjk_letter(phrase[word.start])):
            starts = []
            continue
        starts = [start for start in starts if word.end - start <= _LONGEST_COMPOUND]
        yield from (phrase[start : word.end] for start in starts)
        if word.end - word.start > 1 and word.frequency < _COMMON:
            yield phrase[word.start : word.end]
        starts.append(word.start)


def mistakes(read: str, printed: str) -> Iterator[tuple[int, str]]:
    """Yield each index of a searchable OCR text that is wrong, with the printed character or "" for none."""
    for tag, start, end, first, _ in Levenshtein.opcodes(read, printed).as_list():
        if tag in ("replace", "delete") and end - start <= _LONGEST_TRUSTED_RUN:
            yield from (
                (index, printed[first + index - start] if tag == "replace" else "") for index in range(start, end)
            )


def confusions_from_pairs(pairs: Iterable[tuple[str, str]]) -> UserDictionary:
    """Learn which characters the user's OCR misreads, from pairs of its text and the truth."""
    seen: Counter[str] = Counter()
    wrong: Counter[tuple[str, str]] = Counter()
    for text, truth in pairs:
        read = searchable(text)
        seen.update(read)
        wrong.update((read[index], char) for index, char in mistakes(read, searchable(truth)))
    return UserDictionary(confusions={pair: round(count / (seen[pair[0]] + 1), 4) for pair, count in wrong.items()})
