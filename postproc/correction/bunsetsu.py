"""Groups words into bunsetsu (Japanese) or eojeol (Korean): a content word and its function words.

Chinese has no attached words in its lexicon, so there each word stands alone.
"""

from __future__ import annotations

from collections.abc import Iterator

from dictionaries.language.lexicon import ATTACHED, Pos, Word

_CONTENT = frozenset({Pos.NOUN, Pos.NAME, Pos.VERB, Pos.ADJECTIVE, Pos.FOREIGN, Pos.UNKNOWN})
_RARE = 3.0
_LONGEST_NEW_WORD = 5


def group(words: list[Word]) -> list[list[Word]]:
    groups: list[list[Word]] = []
    previous = int(Pos.BOUNDARY)
    for word in _join_new_words(words):
        if word.pos != Pos.BOUNDARY:
            if previous == Pos.PREFIX or (word.pos in ATTACHED and previous != Pos.BOUNDARY):
                groups[-1].append(word)
            else:
                groups.append([word])
        previous = word.pos
    return groups


def is_content(word: Word) -> bool:
    """Whether the word could be a keyword."""
    return word.end - word.start > 1 and word.pos in _CONTENT


def _join_new_words(words: list[Word]) -> Iterator[Word]:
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
