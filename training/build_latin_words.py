"""Counts the corpus's words in Latin letters: `python -m training.build_latin_words`."""

from __future__ import annotations

import re
from collections import Counter

import marisa_trie

from dictionaries.language.latin_words import RECORD, WORDS_FILE
from training.corpus import FOLDERS, running_text

_WORD = re.compile("(?<![A-Za-z0-9])[A-Za-z]{2,18}(?![A-Za-z0-9])")
_LEAST_COUNT = 2
_MOST_COUNT = 0xFFFF
"""What a record holds."""
_LONGEST_ABBREVIATION = 3


def main() -> None:
    counts = Counter(word for lang in FOLDERS for word in _WORD.findall(running_text(lang)))
    for word, count in list(counts.items()):
        if (
            word.istitle() and len(word) > _LONGEST_ABBREVIATION
        ):  # Titles and names of things, which make most of the corpus's English.
            counts[word.lower()] += count // 2
    kept = [(word, (min(count, _MOST_COUNT),)) for word, count in counts.items() if count >= _LEAST_COUNT]
    WORDS_FILE.write_bytes(marisa_trie.RecordTrie(RECORD, kept).tobytes())
    print(len(kept), "words")


if __name__ == "__main__":
    main()
