"""Collects and scores all that may be a line of the page. Only what is text and in doubt gets a second reading."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import chain

from dictionaries.language.profiles import Profile
from spotter.glyphs.alphabet import Alphabet
from spotter.glyphs.glyph_line import GlyphLine
from spotter.glyphs.recognition import read_strips
from spotter.layout.leftovers import leftovers
from spotter.layout.strips import Strip
from spotter.reader.first_reading import FirstReading
from spotter.reader.line_measures import PageContext
from spotter.reader.second_readings import parts_at_faint_ink, second_readings
from spotter.reader.selection import LEAST_ACCURACY
from spotter.reader.text_score import Score, ScoredLine, fitted_score
from spotter.reader.turned_regions import turned_regions

_SURELY_TEXT = 0.95
_FAVOUR = 0.25
"""What the user's direction, or a region's turn, is worth in accuracy."""


def scored_proposals(
    first: FirstReading, known: Alphabet, profile: Profile, vertical: bool | None, score: Score = fitted_score
) -> list[ScoredLine]:
    """Return the first reading's lines and their rivals. `vertical` is the direction that the user named."""

    def read(strips: Iterable[Strip]) -> list[GlyphLine]:
        return [line for line in read_strips(list(strips), known) if line.sure_path]

    if not (lines := first.lines or read(_what_is_left(first, []))):
        return []
    page = PageContext.of(lines, first.layout.tracks, profile)
    found = score(lines, page)
    left = _what_is_left(first, [each.line for each in found if each.accuracy > LEAST_ACCURACY]) if first.lines else []
    parts = list(map(parts_at_faint_ink, found))
    found = [each for each, its_parts in zip(found, parts, strict=True) if not its_parts]
    found += _tempered(score(read(chain(*parts, second_readings(found, page, vertical), left)), page), found)
    for region in list(turned_regions(found)):
        found = _favoured(found + score(read(region.unturned(found)), page), region.is_turn_of)
    found = _by_the_pages_standard(found)
    return found if vertical is None else _favoured(found, lambda line: line.strip.vertical == vertical)


def _what_is_left(first: FirstReading, read: list[GlyphLine]) -> list[Strip]:
    """As a safety net, return the tracks that lay under junk, and the rows of ink that the network did not mark."""
    taken = [*first.unread, *(line.strip.track for line in read)]
    cover = first.layout.cover(taken if first.layout.reserves else [])
    reserves = [track for track in first.layout.reserves if cover.share(track) < 0.5]
    return [Strip.cut(first.canvas, track) for track in reserves + leftovers(first.layout, taken + reserves)]


def _tempered(second: list[ScoredLine], first: list[ScoredLine]) -> list[ScoredLine]:
    """Average a second reading's chance of being text with that of the track's first reading, if that is lower.

    Of several tries at an ornament, one will look like a glyph by luck.
    """
    first_chances = {id(each.line.strip.track): each.on_text for each in first}
    tempered = []
    for line, on_text, accuracy in second:
        share = min(1, (1 + first_chances.get(id(line.strip.track), 1) / on_text) / 2) if on_text else 1
        tempered.append(ScoredLine(line, share * on_text, share * accuracy))
    return tempered


def _by_the_pages_standard(proposals: list[ScoredLine]) -> list[ScoredLine]:
    """Where all of a page's text reads badly, its better lines are still kept: the lattice and Tesseract mend much."""
    if not (
        text := [each for each in proposals if each.on_text > _SURELY_TEXT and not each.line.strip.track.is_single]
    ):
        return proposals
    lift = max(0, LEAST_ACCURACY - max(each.accuracy for each in text) / 2)
    return [each._replace(accuracy=each.accuracy + lift * (each.on_text > _SURELY_TEXT)) for each in proposals]


def _favoured(proposals: list[ScoredLine], is_expected: Callable[[GlyphLine], bool]) -> list[ScoredLine]:
    return [
        each._replace(accuracy=each.accuracy + _FAVOUR) if each.on_text > 0.5 and is_expected(each.line) else each
        for each in proposals
    ]
