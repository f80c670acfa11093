"""Runs every way of finding keywords on one page: in Tesseract's text, in ours, and in the image."""

from __future__ import annotations

import os
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from dictionaries.language.profiles import LanguageChoice, Profile
from dictionaries.language.scripts import is_hangul
from postproc.document import Character, Line
from postproc.evaluation.searching import Forms, Slot, search, slots_of
from postproc.formats import tsv
from postproc.pipeline.from_image import Settings, draft_from, first_readings, printable, whole_document
from postproc.tesseract.runner import read_whole_page
from spotter.glyphs.glyph_line import GlyphLine
from spotter.hits import METHODS as SPOTTERS
from spotter.hits import Match, Query
from spotter.images.pages import PageImage
from spotter.matchers.zhu.confusion import LENGTHS
from spotter.reader.page import GlyphPage, read_page
from spotter.spotting import GlyphMatcher, matcher

_TOPS = {"top-1": 1, "top-5": 5, "top-10": 10}
"""Zhu's baselines, with the number of candidates that each searches."""
METHODS = ("tesseract", *_TOPS, "corrected", *SPOTTERS)


class Outcome(NamedTuple):
    matches: list[Match]
    seconds: float
    """What the method would cost on its own. A step that several share is run once, and charged to each."""


class Comparison(NamedTuple):
    outcomes: dict[str, Outcome]
    """Of the methods that take at least one of the keywords."""
    corrected: list[Slot]
    """The characters of our own text, which show where on the page the truth's words stand."""
    forms: Forms = tuple
    """All methods and the truth take the same forms of a word."""
    tesseract_model: str = ""


def words_for(method: str, words: tuple[str, ...]) -> tuple[str, ...]:
    """Return the keywords that the method can take."""
    if method == "confusion":
        return tuple(word for word in words if len(word) in LENGTHS)
    if method == "hmm":
        return tuple(word for word in words if all(map(is_hangul, word)))
    return words


def _cpu_seconds() -> float:
    """Return the processor time of this process and its finished children, such as Tesseract."""
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system


def run_methods(image: PageImage, query: Query, settings: Settings) -> Comparison:
    image = replace(image, original=None)  # All methods are compared in the pixels that they read.
    words, start = query.words, _cpu_seconds()
    methods = [method for method in METHODS if words_for(method, words)]
    glyph_page = read_page(image, settings.language)
    glyph_page_s = _cpu_seconds() - start
    if glyph_page.profile is None:  # No text, and no language to run the others with.
        return Comparison(dict.fromkeys(methods, Outcome([], glyph_page_s)), [], partial(query.forms, profile=None))

    forms = cache(partial(query.forms, profile=glyph_page.profile))
    readings = first_readings(glyph_page, settings)
    readings_s = _cpu_seconds() - start
    draft = draft_from(image, glyph_page, readings, printable(glyph_page, settings), settings)
    corrected = slots_of(whole_document([draft], "", settings).lines)
    outcomes = {"corrected": Outcome(list(search(corrected, words, forms=forms)), _cpu_seconds() - start)}

    lines = list(map(_evenly_boxed, readings, glyph_page.lines))
    for method, top in _TOPS.items():
        outcomes[method] = Outcome(
            list(search(slots_of(lines, top), words, may_miss_one=True, forms=forms)), readings_s
        )
    vertical = 2 * sum(line.strip.vertical for line in glyph_page.lines) > len(glyph_page.lines)
    outcomes["tesseract"] = _plain_tesseract(image, vertical, glyph_page.profile, words, forms, settings)
    for method in set(methods).intersection(SPOTTERS):
        spotting = Query(words_for(method, words), method, fonts=query.fonts, exact=query.exact)
        outcomes[method] = _spotted(
            image, glyph_page, glyph_page_s, spotting, replace(settings.language, profile=glyph_page.profile)
        )
    return Comparison(
        {method: outcomes[method] for method in methods}, corrected, forms, glyph_page.profile.name + "_vert" * vertical
    )


def _evenly_boxed(reading: list[Character], line: GlyphLine) -> Line:
    """Tesseract's characters have no boxes of their own here, so they share the line's."""
    (whole,) = line.strip.boxes(line.cuts.spans[line.path].ravel()[None, [0, -1]])
    boxes = whole.split(len(reading), line.strip.vertical)
    return Line(tuple(replace(char, box=box) for char, box in zip(reading, boxes, strict=True)))


def _plain_tesseract(
    image: PageImage, vertical: bool, profile: Profile, words: tuple[str, ...], forms: Forms, settings: Settings
) -> Outcome:
    start = _cpu_seconds()
    document = tsv.read(read_whole_page(image.grey, profile.name, vertical, settings.tesseract), "").document
    return Outcome(list(search(slots_of(document.lines), words, forms=forms)), _cpu_seconds() - start)


def _spotted(
    image: PageImage, glyph_page: GlyphPage, glyph_page_s: float, query: Query, language: LanguageChoice
) -> Outcome:
    ready = matcher(query, language.profile)  # Templates are made once for all pages, and are not charged.
    start = _cpu_seconds()
    if isinstance(ready, GlyphMatcher):
        return Outcome(ready.find_in(glyph_page), glyph_page_s + _cpu_seconds() - start)
    return Outcome(ready.find(image, language), _cpu_seconds() - start)
