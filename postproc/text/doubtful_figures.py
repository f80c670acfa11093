"""Lowers the confidence of an amount whose notation shows that a character is wrong or lost, and of a code's 0 or O."""

from __future__ import annotations

import re
from dataclasses import replace

from dictionaries.language.scripts import fold
from postproc.document import Line
from postproc.text.best_path import PathCharacter, text_of
from postproc.text.figures import Figures

_MOST_CONFIDENCE = 0.5
_AMOUNT = r"[$¥₩£€]?[0-9]+(?:(?:,[0-9]{3})+(?:\.[0-9]+)?|\.[0-9]{2})"
_BESIDE_A_BRACKET = re.compile(rf"(?<!\S){_AMOUNT}\)|\({_AMOUNT}(?!\S)")
_CODE = re.compile("(?=[A-Z]*[0-9])(?=[0-9]*[A-Z])[A-Z0-9]{4,}")
_TWINS = {"0": "O", "O": "0", "1": "I", "I": "1", "8": "B", "B": "8"}
_LEAST_LIKENESS, _MOST_CONFIDENCE_IN_A_CODE = 0.001, 0.8


def with_twins_in_codes_in_doubt(confidences: list[float], line: list[PathCharacter]) -> list[float]:
    """Some faces print 0 and O alike. The fitted confidence trusts the neighbours, which in a code say nothing."""
    found = list(confidences)
    for place in (place for code in _CODE.finditer(text_of(line)) for place in range(*code.span())):
        if (twin := _TWINS.get(line[place].text)) and line[place].glyph_probability(twin) > _LEAST_LIKENESS:
            found[place] = min(found[place], _MOST_CONFIDENCE_IN_A_CODE)
    return found


def with_malformed_amounts_in_doubt(confidences: list[float], line: list[PathCharacter]) -> list[float]:
    numbers = Figures(text_of(line), [char.glyph for char in line]).numbers
    places = {place for number in numbers if number.is_malformed for place in number.places}
    return [min(value, _MOST_CONFIDENCE) if place in places else value for place, value in enumerate(confidences)]


def with_lone_brackets_in_doubt(row: Line) -> Line:
    """One lost bracket turns a loss into a gain. A row is looked at whole, since the brackets can stand far apart."""
    if not (lone := [found for found in _BESIDE_A_BRACKET.finditer(fold(row.text)) if not _is_paired(found)]):
        return row
    characters = list(row.characters)
    for place in (place for found in lone for place in range(*found.span())):
        confidence = min(characters[place].confidence or 1, _MOST_CONFIDENCE)
        characters[place] = replace(characters[place], confidence=confidence)
    return replace(row, characters=tuple(characters))


def _is_paired(found: re.Match[str]) -> bool:
    before, after = found.string[: found.start()], found.string[found.end() :]
    return before.count("(") > before.count(")") if found[0].endswith(")") else after.count(")") > after.count("(")
