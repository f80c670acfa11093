"""Between lines of characters and the word elements of hOCR, ALTO, PAGE and TSV."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from dictionaries.language.analysers import tokens
from dictionaries.language.profiles import PROFILES
from dictionaries.language.scripts import HAN, HIRAGANA, KATAKANA, is_hangul
from dictionaries.language.vocabulary import compounds
from postproc.document import Candidate, Character, Line
from postproc.formats.geometry import DOWN, LEFT, UP, Course
from spotter.boxes import Box, union

_is_unspaced = re.compile(f"[{HAN}{HIRAGANA}{KATAKANA}\u3001-\u303f\u30fb\uff01-\uff9f]").match
"""Whether a character is Chinese or Japanese, with their punctuation and full-width forms."""
_UNSTATED_COURSE = Course()
_UNSTATED_PROBABILITY = 0.3
"""For an alternative that comes without a confidence: likely enough to be weighed, and below the main reading."""
_SPACE_HEIGHTS = 0.24
"""A gap of this share of the type's height is a Korean space."""
_SYLLABLES_A_WORD = 1.8
"""Where Korean word elements are shorter than this on average, the program has cut them syllable by syllable."""


class Word(NamedTuple):
    text: str
    box: Box | None = None
    confidence: float | None = None
    spaced: bool | None = None
    """Whether a space stands before it; None where the file does not show."""
    candidates: Sequence[tuple[Candidate, ...]] = ()
    """For each character, if the file has any."""


class Alternative(NamedTuple):
    """Another reading of a whole word or line."""

    text: str
    confidence: float | None = None


def split_words(line: Line, lang: str | None) -> Iterator[Word]:
    """Yield the line's real words: as jieba or fugashi cuts them, where the language has no spaces."""
    for run in re.finditer(r"\S+", line.text):
        text, offset = run[0], run.start()
        breaks = [start for start in _word_starts(text, lang) if start and _may_break(text[start - 1], text[start])]
        for start, end in pairwise([0, *breaks, len(text)]):
            characters = line.characters[offset + start : offset + end]
            confidence = min((char.confidence for char in characters if char.confidence is not None), default=None)
            spaced = start == 0 and offset > 0
            yield Word(text[start:end], union(char.box for char in characters), confidence, spaced)


def _word_starts(text: str, lang: str | None) -> list[int]:
    profile = PROFILES.get(lang or "")
    if profile is None or profile.spaces_between_words or text.isascii():
        return []
    words = tokens(text, profile)
    # UniDic's words are the shortest that there are, such as 図書 and 館. jieba's list has the compounds already.
    return [group[0].start for group in compounds(words)] if profile.name == "jpn" else [word.start for word in words]


def _may_break(before: str, after: str) -> bool:
    """Other programs take a break between Latin characters for a space. A mark stays with its base."""
    return bool(_is_unspaced(before) or _is_unspaced(after)) and not unicodedata.category(after).startswith("M")


def join_words(
    words: list[Word], box: Box | None, ends_paragraph: bool = False, course: Course = _UNSTATED_COURSE
) -> Line:
    """Make a line of a file's words. OCR programs break CJK words anywhere, so breaks are not spaces."""
    words = [word for word in words if word.text]
    box = box or union(word.box for word in words)
    direction = course.direction_in(box, sum(len(word.text) for word in words))
    hangul_lengths = [len(word.text) for word in words if is_hangul(word.text)]
    has_whole_korean_words = sum(hangul_lengths) > _SYLLABLES_A_WORD * len(hangul_lengths)
    characters: list[Character] = []
    for index, word in enumerate(words):
        spaced = word.spaced
        if index and spaced is None:
            spaced = has_whole_korean_words or _seems_spaced(words[index - 1], word, direction)
        if index and spaced:
            characters.append(Character(" "))
        characters += _characters(word, direction)
    vertical = (direction - course.rotation) % 360 == DOWN
    return Line(tuple(characters), box, vertical, ends_paragraph, baseline=course.baseline_along(direction))


def unwrapped(text: str) -> str:
    """Return text that stands loose in markup as one line. A line break in it is a space only where a word break is."""
    return join_words([Word(" ".join(part.split())) for part in text.splitlines()], None).text


def _characters(word: Word, direction: int) -> Iterator[Character]:
    """Each gets an equal part of the word's box, and the word's confidence."""
    count = len(word.text)
    boxes: Sequence[Box | None] = word.box.split(count, direction in (DOWN, UP)) if word.box else [None] * count
    boxes = boxes[::-1] if direction in (LEFT, UP) else boxes
    candidates = word.candidates if len(word.candidates) == count else [()] * count
    return map(Character, word.text, boxes, [word.confidence] * count, candidates)


def _seems_spaced(first: Word, second: Word, direction: int) -> bool:
    """Never beside Chinese or Japanese, beside Hangul if the gap is wide enough, and otherwise always."""
    last, following = first.text[-1], second.text[0]
    if _is_unspaced(last) or _is_unspaced(following):
        return False
    if not (is_hangul(last) or is_hangul(following)) or not (first.box and second.box):
        return True
    if direction in (LEFT, UP):
        return _is_gap(second.box, first.box, direction == UP)
    return _is_gap(first.box, second.box, direction == DOWN)


def _is_gap(first: Box, second: Box, downwards: bool) -> bool:
    if downwards:
        return second.top - first.bottom > _SPACE_HEIGHTS * max(first.width, second.width)
    return second.left - first.right > _SPACE_HEIGHTS * max(first.height, second.height)


def candidates_from(text: str, alternatives: Sequence[Alternative]) -> list[tuple[Candidate, ...]]:
    """Turn other readings of the text into candidates for each of its characters. Only replacements count."""
    rivals_by_place: list[dict[str, float]] = [{} for _ in text]
    for other, confidence in alternatives:
        probability = _UNSTATED_PROBABILITY if confidence is None else confidence
        for step in Levenshtein.editops(text, other):
            if step.tag == "replace":
                rivals_by_place[step.src_pos].setdefault(other[step.dest_pos], probability)
    return [tuple(Candidate(char, share, "file") for char, share in rivals.items()) for rivals in rivals_by_place]
