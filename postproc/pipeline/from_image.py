"""Reads page images: glyph model and Tesseract, pass 1 for each page, then pass 2 over the document."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from dictionaries.language.profiles import PROFILES, LanguageChoice
from dictionaries.user.terms import UserDictionary
from postproc.candidates import image_lattice
from postproc.correction.keywords import Tally
from postproc.correction.search import Scorer
from postproc.correction.weights import fitted
from postproc.document import Character, Document, Line, Page
from postproc.pipeline.drafts import Draft, DraftLine
from postproc.pipeline.original_pixels import in_original_pixels
from postproc.pipeline.passes import SecondPass, first_pass
from postproc.tesseract.installation import installation
from postproc.tesseract.runner import TesseractOptions, known_characters, read_lines
from postproc.text.assembly import assemble, choose
from postproc.text.replacements import apply_replacements
from postproc.version import SOFTWARE
from spotter.glyphs.cells import CellLine
from spotter.glyphs.page import CellPage, read_page
from spotter.images.pages import PageImage
from spotter.layout.strips import BAND_PX

_MARGIN_PX = 11
"""Paper above and below a strip. Tesseract scales it to a fixed height, so more paper means a shorter, cheaper line."""


@dataclass(frozen=True)
class Settings:
    language: LanguageChoice = field(default_factory=LanguageChoice)
    dictionary: UserDictionary = field(default_factory=UserDictionary)
    top_n: int = 10
    tesseract: TesseractOptions = field(default_factory=TesseractOptions)

    def scorer(self, lang: str) -> Scorer:
        return Scorer(PROFILES[lang], fitted("image"), self.dictionary)


def draft_page(image: PageImage, settings: Settings) -> Draft:
    cells = read_page(image.grey, settings.language)
    return draft_from(image, cells, first_readings(cells, settings), printable(cells, settings), settings)


def printable(cells: CellPage, settings: Settings) -> frozenset[str]:
    """Return the characters that Tesseract's model for the page can print."""
    if not cells.profile or not cells.lines:
        return frozenset()
    return known_characters(cells.profile.name + "_vert" * cells.lines[0].strip.vertical, settings.tesseract)


def first_readings(cells: CellPage, settings: Settings) -> list[list[Character]]:
    """Return Tesseract's characters for each line, in one run for each direction."""
    found: dict[int, list[Character]] = {}
    for vertical in sorted({line.strip.vertical for line in cells.lines}):
        chosen = {index: line for index, line in enumerate(cells.lines) if line.strip.vertical == vertical}
        model = cells.profile.name + "_vert" * vertical if cells.profile else ""
        images = [_for_tesseract(line) for line in chosen.values()]
        lines = read_lines(images, model, settings.top_n, settings.tesseract)
        found |= zip(chosen, lines, strict=True)
    return [found[index] for index in range(len(cells.lines))]


def _for_tesseract(line: CellLine) -> NDArray[np.uint8]:
    """Return the strip black on white, as the models were trained: a column is turned anticlockwise."""
    ink = line.strip.ink[::-1] if line.strip.vertical else line.strip.ink
    # Tesseract's time grows with the width, so blanks are cut down to one character.
    wanted = np.zeros(ink.shape[1], bool)
    for cell in line.path:
        start, end = line.spans[cell]
        wanted[max(0, int(start) - BAND_PX // 2) : int(end) + BAND_PX // 2] = True
    return np.ascontiguousarray(255 - np.pad(ink[:, wanted], ((_MARGIN_PX, _MARGIN_PX), (0, 0))))


def draft_from(
    image: PageImage, cells: CellPage, readings: list[list[Character]], known: frozenset[str], settings: Settings
) -> Draft:
    """Run pass 1 on the lines and their first readings."""
    height, width = image.grey.shape
    lang = cells.profile.name if cells.profile else None
    blank = Draft(lang, width, height, image.dpi, cells.rotation, {}, "", [], [], [], image.original)
    if not cells.lines or blank.lang is None:
        return blank
    scorer = settings.scorer(blank.lang)
    page = image_lattice.build(cells.lines, readings, known, scorer, settings.top_n)
    sites, tally = first_pass(page.lattice, scorer)
    lines = [
        DraftLine(end, "".join(char.text for char in reading), line.strip.vertical, line.strip.ends_paragraph)
        for end, reading, line in zip(page.line_ends, readings, cells.lines, strict=True)
    ]
    return blank._replace(tally=tally, base=page.lattice.base, lines=lines, glyphs=page.glyphs, sites=sites)


def finish_lines(draft: Draft, second_pass: SecondPass, settings: Settings) -> Iterator[Line]:
    """Run pass 2 with the whole document's keywords. A line that proves to be no text comes out empty."""
    if draft.lang is None:
        return
    scorer, start = settings.scorer(draft.lang), 0
    decisions = {decision.site.start: decision for decision in second_pass.decisions(draft, scorer)}
    for line in draft.lines:
        chosen = choose(draft.base, draft.glyphs, start, line.end, decisions)
        yield assemble(chosen, line.first_reading, scorer.profile, line.vertical, line.ends_paragraph)
        start = line.end


def finish_page(draft: Draft, second_pass: SecondPass, settings: Settings) -> Page:
    lines = (
        apply_replacements(line, settings.dictionary)
        for line in finish_lines(draft, second_pass, settings)
        if line.text
    )
    return in_original_pixels(Page(tuple(lines), draft.width, draft.height, draft.dpi, draft.rotation), draft.original)


def finish_document(
    summaries: Iterable[tuple[str | None, Tally]], drafts: Iterable[Draft], source: str, settings: Settings
) -> tuple[Document, Iterator[Page]]:
    """Return the document without pages, and its pages one by one, so that a long one is never held whole."""
    votes: Counter[str] = Counter()

    def tallies() -> Iterator[Tally]:
        for lang, tally in summaries:
            votes.update({lang: 1 + len(tally)} if lang else {})
            yield tally

    second_pass = SecondPass(tallies())
    lang = votes.most_common(1)[0][0] if votes else None
    software = (f"tesseract {installation().version}", SOFTWARE)
    head = Document((), lang, source, second_pass.keywords(PROFILES.get(lang or "")), software)
    return head, (finish_page(draft, second_pass, settings) for draft in drafts)


def whole_document(drafts: list[Draft], source: str, settings: Settings) -> Document:
    head, pages = finish_document(((draft.lang, draft.tally) for draft in drafts), drafts, source, settings)
    return replace(head, pages=tuple(pages))
