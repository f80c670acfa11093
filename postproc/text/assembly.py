"""Turns the characters chosen for a page image into lines, with their spaces, widths, confidences and corrections."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

from dictionaries.language.profiles import Profile
from postproc.correction.decisions import Decision
from postproc.correction.search import Scorer
from postproc.document import Candidate, Character, Line
from postproc.text.best_path import PathCharacter, text_of
from postproc.text.confidence import confidences
from postproc.text.conventions import by_convention
from postproc.text.doubtful_figures import with_malformed_amounts_in_doubt, with_twins_in_codes_in_doubt
from postproc.text.explanations import corrections
from postproc.text.spacing import spaces
from postproc.text.widths import printed_widths
from spotter.boxes import union

_MOST_RIVALS = 10


def assemble(lines: list[list[PathCharacter]], first_readings: list[str], scorer: Scorer) -> Iterator[Line]:
    """Yield the lines of one page."""
    lines = by_convention(lines, scorer.profile)
    page_confidences = iter(confidences(list(chain(*lines)), scorer))
    for line, first_reading in zip(lines, first_readings, strict=True):
        values = with_malformed_amounts_in_doubt(list(islice(page_confidences, len(line))), line)
        yield _line(line, with_twins_in_codes_in_doubt(values, line), first_reading, scorer.profile)


def _line(chosen: list[PathCharacter], confidences: list[float], first_reading: str, profile: Profile) -> Line:
    glyphs = [char.glyph for char in chosen]
    forms = printed_widths(text_of(chosen), glyphs, profile)
    spaced = spaces("".join([form[0] for form in forms]), glyphs, profile)
    characters: list[Character] = []
    sources: list[Decision | None] = []
    for place, (char, form, confidence) in enumerate(zip(chosen, forms, confidences, strict=True)):
        if spaced[place]:
            characters.append(Character(" ", glyphs[place - 1].box.gap_to(char.glyph.box)))
            sources.append(None)
        candidates = (*_lattice_rivals(char), *char.glyph.candidates)
        boxes = char.glyph.box.split(len(form), False) if len(form) > 1 else [char.glyph.box]
        characters += [Character(text, box, confidence, candidates) for text, box in zip(form, boxes, strict=True)]
        sources += [char.decision] * len(form)
    explained = tuple(corrections(first_reading, characters, sources))
    return Line(tuple(characters), union(glyph.box for glyph in glyphs), corrections=explained)


def _lattice_rivals(char: PathCharacter) -> tuple[Candidate, ...]:
    """A site's readings are a character's candidates only where the site comes to that one character."""
    if not char.decision or len(char.decision.reading.text) != 1 or len(char.decision.candidates) < 2:
        return ()
    return char.decision.candidates[:_MOST_RIVALS]
