"""Russian and Greek share many shapes with Latin, which have one glyph class each. Their word says what they are."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from postproc.text.best_path import PathCharacter, text_of

_WORD = re.compile("(?:[A-Za-zëóÀ-ÿΆ-ώЁ-ё36]|∈(?=[Ά-ώoÀ-ÿ]{2})){3,}")
"""Some digits and signs look like letters too."""
_TWINS = {
    re.compile("[Ё-ё]"): dict(zip("ABEKMHOPCTXΓΠΦaeopcyxφ36", "АВЕКМНОРСТХГПФаеорсухфЗб", strict=True)),
    re.compile("[Ά-ώ]"): dict(zip("ABEZHIKMNOPTYXoóк", "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧοόκ", strict=True)),
}
"""For each alphabet, its letters under the classes that they are read as."""
_FOREIGN = re.compile("[Ё-ёικνςυ]")
"""These are never a formula's symbols among Latin letters, or hardly ever."""
_LEAST_LIKENESS = 0.001
_LEAST_OWN_SHARE = 0.3
"""Of a word's letters, so many must exist in its alphabet alone."""


def with_one_alphabet_a_word(line: list[PathCharacter]) -> list[PathCharacter]:
    found = list(line)
    for start, end in _words(line):
        found[start:end] = _in_one_alphabet(line[start:end])
    return found


def _words(line: list[PathCharacter]) -> Iterator[tuple[int, int]]:
    for run in _WORD.finditer(text_of(line)):
        if not run[0].isascii():
            spaces = (place for place in range(run.start() + 1, run.end()) if line[place].glyph.space > 0)
            yield from pairwise([run.start(), *spaces, run.end()])


def _in_one_alphabet(word: list[PathCharacter]) -> list[PathCharacter]:
    text = text_of(word)
    for alphabet, twins in _TWINS.items():
        own = sum(bool(alphabet.match(char)) and char not in twins for char in text)
        if len(word) > 2 and own >= max(1, _LEAST_OWN_SHARE * len(word)):
            letters = [
                next((twins.get(each, each) for each in _readings(char) if each in twins or alphabet.match(each)), None)
                for char in word
            ]
            if all(letters):
                return [char._replace(text=letter or char.text) for char, letter in zip(word, letters, strict=True)]
    return [
        char._replace(text=next(filter(str.isascii, _readings(char)), char.text))
        if _FOREIGN.match(char.text) and any(map(str.isascii, text))
        else char
        for char in word
    ]


def _readings(char: PathCharacter) -> list[str]:
    """Return the character, and then the glyph model's other candidates."""
    rivals = (rival for rival in char.glyph.candidates if rival.source == "glyph" and len(rival.text) == 1)
    return [char.text, *(rival.text for rival in rivals if rival.probability > _LEAST_LIKENESS)]
