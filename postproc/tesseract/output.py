"""Turns Tesseract's hOCR and text for a batch of single lines into characters with candidates."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from postproc.document import Candidate, Character
from postproc.tesseract.timesteps import Timestep, decode_line
from postproc.tesseract.traineddata import Recoder

# Tesseract writes one element a line, and leaves the labels of choices unescaped, so this is no XML.
_CHOICE = re.compile(r"title='x_confs ([^']*)'>(.*?)</span>")
_WORD = re.compile(r"x_wconf (\d+)[^>]*>(?:<strong>|<em>)*([^<\r\n]*)")
_BENEFIT_OF_DOUBT = 5
"""Characters counted as confirmed from the start, so that a few odd ones on a bare page decide nothing."""
_SCORE_OFFSET, _SCORE_POWER = 0.3, 8
"""The scores of Tesseract's own lists lie close together. This spreads them, and keeps a score of 0 possible."""


@dataclass
class _Word:
    text: str
    confidence: float
    symbols: list[list[Timestep]] = field(default_factory=list)


def _pages(hocr: Iterable[str]) -> Iterator[list[_Word]]:
    words: list[_Word] | None = None
    step: Timestep = []
    for row in hocr:
        if choice := _CHOICE.search(row):
            per_cent, label = choice.groups()  # Rounded down, hence the half.
            step.append((html.unescape(label) if len(label) > 1 else label, (float(per_cent) + 0.5) / 100))
        elif "id='timestep" in row and words and words[-1].symbols:
            words[-1].symbols[-1].append(step := [])
        elif "'ocr_symbol'" in row and words:
            words[-1].symbols.append([])
        elif "id='lstm_choices" in row and words:
            words[-1].symbols.append([step := []])
        elif words is not None and (word := _WORD.search(row)):
            words.append(_Word(html.unescape(word[2]).strip(), int(word[1]) / 100))
        elif "class='ocr_page'" in row:
            if words is not None:
                yield words
            words = []
    if words is not None:
        yield words


def parse(hocr: Iterable[str], text: str, recoder: Recoder | None, top_n: int) -> tuple[list[list[Character]], float]:
    """Return each image's characters, and the share of them that their own candidates confirm.

    With a recoder the hOCR holds timesteps; without, Tesseract's own lists of whole characters.
    """
    lines, confirmed, total = [], 0, 0
    for words, plain in zip(_pages(hocr), text.split("\f"), strict=False):
        printed = [(char, word.confidence) for word in words for char in word.text]
        if recoder:
            steps = [step for word in words for symbol in word.symbols for step in symbol]
            choices = decode_line(steps, "".join(word.text for word in words), recoder)
        else:
            choices = [found for word in words for found in _listed_choices(word)]
        characters = []
        for (char, confidence), found in zip(printed, choices, strict=True):
            confirmed, total = confirmed + (char in found), total + 1
            # A character that its own candidates lack is half as sure as its word.
            share = min(found.pop(char, confidence / 2), 1.0)
            ranked = [(char, share), *sorted(found.items(), key=lambda item: -item[1])][:top_n]
            candidates = tuple(Candidate(label, round(p, 4), "tesseract") for label, p in ranked if label.strip())
            characters.append(Character(char, None, share, candidates))
        lines.append(_with_spaces([char for char in characters if not char.text.isspace()], plain))
    return lines, (confirmed + _BENEFIT_OF_DOUBT) / (total + _BENEFIT_OF_DOUBT)


def _listed_choices(word: _Word) -> list[dict[str, float]]:
    """The word's first list may be that of the space before it."""
    if not word.text or len(word.symbols) < len(word.text):
        return [{} for _ in word.text]
    return [choice_shares(symbol[0]) for symbol in word.symbols[-len(word.text) :]]


def choice_shares(scores: list[tuple[str, float]]) -> dict[str, float]:
    """Turn the scores of one of Tesseract's own lists, which are no probabilities, into shares."""
    weights = [(label, (score + _SCORE_OFFSET) ** _SCORE_POWER) for label, score in scores]
    total = sum(weight for _, weight in weights)
    return {label: weight / total for label, weight in weights}


def _with_spaces(characters: list[Character], plain: str) -> list[Character]:
    """Only the text output shows which of hOCR's word breaks are spaces."""
    spaced = " ".join(plain.split())
    if spaced.replace(" ", "") != "".join(char.text for char in characters):
        return characters
    remaining = iter(characters)
    return [Character(" ") if char == " " else next(remaining) for char in spaced]
