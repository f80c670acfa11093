"""Makes dictionaries from a user's own material: clean texts, and OCR text with its truth."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

from rapidfuzz.distance import Levenshtein

from dictionaries.language.profiles import Profile
from dictionaries.language.vocabulary import vocabulary
from dictionaries.user.terms import Entry, UserDictionary, searchable

COMMON = 2.0
"""Words this frequent, in 10,000, need no dictionary."""
LONGEST_TRUSTED_RUN = 3
"""In a longer run of errors, nothing tells which character was read for which."""


def terms_from_texts(texts: Iterable[str], profile: Profile, min_count: int) -> UserDictionary:
    """Collect the uncommon nouns, names and compounds that recur. Terms match as they are spelled, so no verbs."""
    entries = [
        Entry(term, usage.count, usage.part_of_speech)
        for term, usage in vocabulary(texts, profile).items()
        if usage.count >= min_count and usage.frequency < COMMON and usage.part_of_speech in ("noun", "name")
    ]
    return UserDictionary(tuple(sorted(entries, key=lambda entry: (-(entry.frequency or 0), entry.term))))


def mistakes(read: str, printed: str) -> Iterator[tuple[int, str]]:
    """Yield each index of a searchable OCR text that is wrong, with the printed character or "" for none."""
    for tag, start, end, first, _ in Levenshtein.opcodes(read, printed).as_list():
        if tag in ("replace", "delete") and end - start <= LONGEST_TRUSTED_RUN:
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
    # One reading more is counted, so that a mistake that was seen once is not taken for certain.
    shares = {(read, printed): round(count / (seen[read] + 1), 4) for (read, printed), count in wrong.items()}
    return UserDictionary(confusions=shares)
