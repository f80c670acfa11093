"""Reads page images: glyph model and Tesseract, pass 1 for each page, then pass 2 over the document."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from dictionaries.language.profiles import PROFILES, LanguageChoice
from dictionaries.language.variants import usual_forms
from dictionaries.user.terms import UserDictionary
from postproc.candidates.image import page_lattice, tesseract_readings
from postproc.correction.decisions import Decision
from postproc.correction.keywords import Tally
from postproc.correction.search import Scorer
from postproc.correction.weights import fitted
from postproc.document import Character, Document, Line, Page
from postproc.pipeline.drafts import Draft, DraftLine
from postproc.pipeline.original_pixels import in_original_pixels
from postproc.pipeline.page_breaks import decisions_across, with_page_breaks
from postproc.pipeline.page_warnings import page_warnings
from postproc.pipeline.passes import SecondPass, first_pass
from postproc.pipeline.unread_areas import read_unread_areas
from postproc.pipeline.wrapped_replacements import with_wrapped_replacements
from postproc.structure.roles import structured
from postproc.tesseract.installation import installation
from postproc.tesseract.runner import TesseractOptions, known_characters
from postproc.text.assembly import assemble
from postproc.text.best_path import PathCharacter, choose
from postproc.text.doubtful_figures import with_lone_brackets_in_doubt
from postproc.text.indentation import with_listings_indented
from postproc.text.replacements import apply_replacements
from postproc.text.rows import joined_rows
from postproc.version import SOFTWARE
from spotter.glyphs.glyph_line import GlyphLine
from spotter.glyphs.type_style import type_style
from spotter.images.pages import PageImage
from spotter.layout.blocks import Link
from spotter.reader.page import GlyphPage, read_page

_LEAST_BREAK_LOG_P = -3.0
"""About what a full stop costs, so that adding one before a paragraph's end gains nothing."""


@dataclass(frozen=True)
class Settings:
    language: LanguageChoice = field(default_factory=LanguageChoice)
    dictionary: UserDictionary = field(default_factory=UserDictionary)
    top_n: int = 10
    tesseract: TesseractOptions = field(default_factory=TesseractOptions)
    fast: bool = False
    """Whether Tesseract is asked only where the glyph model is in doubt."""

    def scorer(self, lang: str) -> Scorer:
        profile = PROFILES[lang]
        return Scorer(profile, fitted("image"), self.dictionary, usual_forms(profile), _LEAST_BREAK_LOG_P)


def draft_page(image: PageImage, settings: Settings) -> Draft:
    glyph_page = read_page(image, settings.language)
    draft = draft_from(
        image, glyph_page, first_readings(glyph_page, settings), printable(glyph_page, settings), settings
    )
    rescued, unread = read_unread_areas(image, glyph_page, settings.tesseract)
    warnings = page_warnings(glyph_page, settings.language)
    return draft._replace(rescued=tuple(rescued), unread=tuple(unread), warnings=tuple(warnings))


def printable(glyph_page: GlyphPage, settings: Settings) -> frozenset[str]:
    """Return the characters that Tesseract's model for the page can print."""
    if not glyph_page.profile or not glyph_page.lines:
        return frozenset()
    return known_characters(glyph_page.profile.name, settings.tesseract)


def first_readings(glyph_page: GlyphPage, settings: Settings) -> list[list[Character]]:
    if not glyph_page.profile or not glyph_page.lines:
        return []
    return tesseract_readings.first_readings(
        glyph_page.lines, glyph_page.profile, settings.top_n, settings.tesseract, settings.fast
    )


def draft_from(
    image: PageImage, glyph_page: GlyphPage, readings: list[list[Character]], known: frozenset[str], settings: Settings
) -> Draft:
    """Run pass 1 on the lines and their first readings."""
    height, width = image.grey.shape
    lang = glyph_page.profile.name if glyph_page.profile else None
    blank = Draft(lang, width, height, image.dpi, glyph_page.rotation, {}, "", [], [], [], image.original)
    blank = blank._replace(tables=tuple(glyph_page.tables), figures=tuple(glyph_page.figures))
    if not glyph_page.lines or blank.lang is None:
        return blank
    scorer = settings.scorer(blank.lang)
    page = page_lattice.build(glyph_page.lines, readings, known, scorer, settings.top_n)
    sites, tally = first_pass(page.lattice, scorer)
    lines = [
        _draft_line(line, end, "".join(char.text for char in reading))
        for end, reading, line in zip(page.line_ends, readings, glyph_page.lines, strict=True)
    ]
    return blank._replace(tally=tally, base=page.lattice.base, lines=lines, glyphs=page.glyphs, sites=sites)


def _draft_line(line: GlyphLine, end: int, first_reading: str) -> DraftLine:
    at = line.placement
    return DraftLine(end, first_reading, at.vertical, at.ends_paragraph, at.block, at.link, at.table, type_style(line))


def chosen_lines(
    draft: Draft, second_pass: SecondPass, scorer: Scorer, settled: Sequence[Decision] = ()
) -> list[list[PathCharacter]]:
    """Run pass 2 with the whole document's keywords. `settled` are decisions that were made across a page break."""
    decisions = {decision.site.start: decision for decision in (*second_pass.decisions(draft, scorer), *settled)}
    bounds = pairwise([0, *(line.end for line in draft.lines)])
    return [choose(draft.base, draft.glyphs, start, end, decisions) for start, end in bounds]


def finish_lines(
    draft: Draft, second_pass: SecondPass, settings: Settings, settled: Sequence[Decision] = ()
) -> Iterator[Line]:
    """Yield a line for each of the draft's. One that proves to be no text comes out empty."""
    if draft.lang is None:
        return
    scorer, first_readings = settings.scorer(draft.lang), [line.first_reading for line in draft.lines]
    lines = assemble(chosen_lines(draft, second_pass, scorer, settled), first_readings, scorer)
    for line, drafted in zip(lines, draft.lines, strict=True):
        yield drafted.placed(line)


def finish_page(draft: Draft, second_pass: SecondPass, settings: Settings, settled: Sequence[Decision] = ()) -> Page:
    links = (Link(line.link) for line in draft.lines)
    pieces = zip(finish_lines(draft, second_pass, settings, settled), links, strict=True)
    rows = list(map(with_lone_brackets_in_doubt, joined_rows(pieces)))
    rows = rows if draft.rotation else list(with_listings_indented(rows))
    lines = tuple(apply_replacements(line, settings.dictionary) for line in (*rows, *draft.rescued))
    page = Page(lines, draft.width, draft.height, draft.dpi, draft.rotation, draft.unread, draft.warnings)
    return in_original_pixels(replace(page, tables=draft.tables, figures=draft.figures), draft.original)


def _finished_pages(
    drafts: Iterable[Draft], lang: str | None, second_pass: SecondPass, settings: Settings
) -> Iterator[Page]:
    at_head: list[Decision] = []
    for draft, page_break in with_page_breaks(drafts, lang):
        at_foot, at_next_head = list[Decision](), list[Decision]()
        if page_break and draft.lang:
            at_foot, at_next_head = decisions_across(page_break, second_pass, settings.scorer(draft.lang))
        yield finish_page(draft, second_pass, settings, at_head + at_foot)
        at_head = at_next_head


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
    pages = structured(_finished_pages(drafts, lang, second_pass, settings), lang)
    return head, with_wrapped_replacements(pages, settings.dictionary)


def whole_document(drafts: list[Draft], source: str, settings: Settings) -> Document:
    head, pages = finish_document(((draft.lang, draft.tally) for draft in drafts), drafts, source, settings)
    return replace(head, pages=tuple(pages))
