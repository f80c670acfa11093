"""Changes to existing text that need no lattice: composed characters and stray spaces."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dictionaries.errors import UsageError
from dictionaries.language.lexicon import ATTACHED, lexicon
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import DECOMPOSED, HAN, HIRAGANA, KATAKANA, compose, fold
from postproc.document import Line
from postproc.text.editing import Change, edit
from postproc.text.markup import markers_end

SPACE_CHOICES = ("auto", "keep", "remove")

_LETTER = f"[{HAN}{HIRAGANA}{KATAKANA}]"
_NATIVE = f"[{HAN}{HIRAGANA}{KATAKANA}\u3001-\u303f\u30fb\uff01-\uff5e“”‘’]"
_BETWEEN_LETTERS = re.compile(f"(?<={_LETTER}) (?={_LETTER})")
_LETTER_PAIRS = re.compile(f"{_LETTER}(?={_LETTER})")
_BESIDE_NATIVE = re.compile(f"(?<={_NATIVE}) (?=[^\\s|])|(?<=[^\\s|]) (?={_NATIVE})")
_GAPS_BESIDE_NATIVE = re.compile(f"(?<={_NATIVE}) +(?=\\S)|(?<=\\S) +(?={_NATIVE})")
_BESIDE_MARK = re.compile(f"(?<=[、。，「『（]) +(?={_NATIVE})|(?<={_NATIVE}) +(?=[、。，」』）])")
_BEFORE_A_STOP = re.compile(f"(?<={_LETTER}) (?=[、。，,])")
_LETTER_BY_LETTER = re.compile(f"(?:{_LETTER} ){{4}}{_LETTER}")
_HALF_WIDTH = re.compile("[\uff61-\uff9f]")

# The shares and counts below were chosen by eye.
_SPACED_OUT_SHARE = 0.25
"""Tesseract, when it spaces text out, parts half the pairs of letters or more."""
_TELLING_SHARE = 0.15
"""So many of an engine's spaces give it away, at the least."""
_BEFORE_A_PARTICLE = 0.4
"""What such a space counts for. Writers put one after a name or a quoted word."""
_LEAST_STRAYS = 3
"""An author's odd space is no sign of OCR; several are."""
_PROSE_LINE = 16
"""In characters. Shorter lines may be labels."""
_WORD_REACH = 8
"""So many characters on each side of a space are cut into words."""
_SPACES_JUDGED = 500
"""Enough to tell how a document is spaced."""


class _SpacePlace(NamedTuple):
    splits_a_word: bool
    before_a_particle: bool
    """Or before an ending: either belongs to the word on the other side."""


@dataclass(frozen=True)
class Tidying:
    spaces: str = "auto"
    """What becomes of spaces among Chinese and Japanese letters."""
    widen_kana: bool = True

    def __post_init__(self) -> None:
        if self.spaces not in SPACE_CHOICES:
            raise UsageError(f"spaces must be one of {', '.join(SPACE_CHOICES)}, not {self.spaces!r}")

    def composed(self, line: Line) -> Line:
        changes = [
            Change(match.start(), match.end(), compose(match[0]), "normalisation", 1.0)
            for match in DECOMPOSED.finditer(line.text)
            if compose(match[0]) != match[0] and (self.widen_kana or not _HALF_WIDTH.match(match[0]))
        ]
        return edit(line, changes)

    def without_stray_spaces(self, lines: Sequence[Line], profile: Profile) -> list[Line]:
        if profile.spaces_between_words or self.spaces == "keep":
            return list(lines)
        texts = [line.text for line in lines]
        if self.spaces == "remove" or _is_spaced_out(texts, profile):
            pattern = _GAPS_BESIDE_NATIVE if self.spaces == "remove" else _BESIDE_NATIVE
            strays = [list(pattern.finditer(text, markers_end(text))) for text in texts]
        else:
            strays = _odd_strays(texts, profile)
        return [
            edit(line, [Change(match.start(), match.end(), "", "spacing", 1.0) for match in found])
            for line, found in zip(lines, strays, strict=True)
        ]


USUAL_TIDYING = Tidying()


def _is_spaced_out(texts: list[str], profile: Profile) -> bool:
    """Tables and lists of names have as many spaces as an engine's text, but none where no writer would put one."""
    whole = "\n".join(texts)
    spaces = len(_BETWEEN_LETTERS.findall(whole))
    if spaces < _LEAST_STRAYS or spaces <= _SPACED_OUT_SHARE * (spaces + len(_LETTER_PAIRS.findall(whole))):
        return False
    signs = [sign for text in texts[:: 1 + spaces // _SPACES_JUDGED] for sign in _signs_of_an_engine(text, profile)]
    return 1 in signs and sum(signs) >= max(_LEAST_STRAYS - 1, _TELLING_SHARE * len(signs))


def _signs_of_an_engine(text: str, profile: Profile) -> Iterator[float]:
    """Yield for each space 1 if no writer would put it, 0 if any might, and a little if some do."""
    yield from (1.0 for _ in _BEFORE_A_STOP.finditer(text))
    is_prose = "。" in text or _LETTER_BY_LETTER.search(text)
    for match in _BETWEEN_LETTERS.finditer(text):
        space = match.start()
        # Forms space out short labels, as in 氏 名, but not whole phrases.
        after_one, before_one = (not text[place : place + 1].strip() for place in (space - 2, space + 2))
        in_a_label = after_one and before_one and not is_prose
        if in_a_label:
            yield 0.0
        else:
            place = _place_among_words(text, space, profile)
            yield 1.0 if place.splits_a_word else _BEFORE_A_PARTICLE * place.before_a_particle


def _odd_strays(texts: list[str], profile: Profile) -> list[list[re.Match[str]]]:
    """Return the spaces that split a word of prose or stand at a mark, if they are too many to be chance."""
    between = [list(_BETWEEN_LETTERS.finditer(text)) if " " in text else [] for text in texts]
    inside = [
        [match for match in found if _splits_prose(text, match.start(), profile)]
        for text, found in zip(texts, between, strict=True)
    ]
    # Among the many cells of a table, two neighbours will spell a word now and then.
    if sum(map(len, inside)) < _TELLING_SHARE * sum(map(len, between)):
        inside = [[] for _ in texts]
    strays = [[*found, *_BESIDE_MARK.finditer(text)] for text, found in zip(texts, inside, strict=True)]
    return strays if sum(map(len, strays)) >= _LEAST_STRAYS else [[] for _ in texts]


def _splits_prose(text: str, space: int, profile: Profile) -> bool:
    # Forms space out short labels, and put a blank after item numbers, on purpose.
    return len(text) >= _PROSE_LINE and space >= _WORD_REACH and _place_among_words(text, space, profile).splits_a_word


def _place_among_words(text: str, space: int, profile: Profile) -> _SpacePlace:
    sides = text[max(0, space - _WORD_REACH) : space], text[space + 1 : space + 1 + _WORD_REACH]
    before, after = (fold(side).replace(" ", "") for side in sides)
    word = next(word for word in lexicon(profile).parse(before + after).words if word.end > len(before))
    return _SpacePlace(
        splits_a_word=word.start < len(before) and word.frequency > 0,
        before_a_particle=word.start == len(before) and word.pos in ATTACHED,
    )
