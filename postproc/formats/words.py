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
from spotter.boxes import Box, union

_is_unspaced = re.compile(f"[{HAN}{HIRAGANA}{KATAKANA}\u3001-\u303f\u30fb\uff01-\uff9f]").match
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


def split_words(line: Line, lang: str | None) -> Iterator[Word]:
    """Yield the line's real words: as jieba or fugashi cuts them, where the language has no spaces."""
    for run in re.finditer(r"\S+", line.text):
        starts = [
            0,
            *(start for start in _word_starts(run[0], lang) if start and _may_break(*run[0][start - 1 : start + 1])),
        ]
        for start, end in pairwise([*starts, len(run[0])]):
            characters = line.characters[run.start() + start : run.start() + end]
            confidence = min((char.confidence for char in characters if char.confidence is not None), default=None)
            yield Word(
                run[0][start:end], union(char.box for char in characters), confidence, start == 0 and run.start() > 0
            )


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


def join_words(words: list[Word], box: Box | None, ends_paragraph: bool = False) -> Line:
    """Make a line of a file's words. OCR programs break CJK words anywhere, so breaks are not spaces."""
    words = [word for word in words if word.text]
    box = box or union(word.box for word in words)
    vertical = bool(box and box.height > 1.5 * box.width and sum(len(word.text) for word in words) > 1)
    hangul = [len(word.text) for word in words if is_hangul(word.text)]
    real_words = sum(hangul) > _SYLLABLES_A_WORD * len(hangul)
    characters: list[Character] = []
    for previous, word in zip([None, *words], words, strict=False):
        if previous and (_is_spaced(previous, word, real_words, vertical) if word.spaced is None else word.spaced):
            characters.append(Character(" "))
        boxes = word.box.split(len(word.text), vertical) if word.box else [None] * len(word.text)
        candidates = word.candidates if len(word.candidates) == len(word.text) else [()] * len(word.text)
        characters += map(Character, word.text, boxes, [word.confidence] * len(word.text), candidates)
    return Line(tuple(characters), box, vertical, ends_paragraph)


def _is_spaced(first: Word, second: Word, real_words: bool, vertical: bool) -> bool:
    last, following = first.text[-1], second.text[0]
    if _is_unspaced(last) or _is_unspaced(following):
        return real_words
    if real_words or not (is_hangul(last) or is_hangul(following)) or not (first.box and second.box):
        return True
    if vertical:
        return second.box.top - first.box.bottom > _SPACE_HEIGHTS * max(first.box.width, second.box.width)
    return second.box.left - first.box.right > _SPACE_HEIGHTS * max(first.box.height, second.box.height)


def paragraphs(lines: Sequence[Line]) -> Iterator[list[Line]]:
    """Group the lines that have text into paragraphs of one direction."""
    group: list[Line] = []
    for line in lines:
        if group and (group[-1].ends_paragraph or group[-1].vertical != line.vertical or not line.text.strip()):
            yield group
            group = []
        if line.text.strip():
            group.append(line)
    if group:
        yield group


def alternatives(text: str, others: list[tuple[str, float | None]]) -> list[tuple[Candidate, ...]]:
    """Turn other readings of a whole word or line into candidates for its characters."""
    found: list[dict[str, float]] = [{} for _ in text]
    for other, confidence in others:
        for step in Levenshtein.editops(text, other):
            if step.tag == "replace":
                found[step.src_pos].setdefault(other[step.dest_pos], 0.3 if confidence is None else confidence)
    return [tuple(Candidate(char, share, "file") for char, share in rivals.items()) for rivals in found]
