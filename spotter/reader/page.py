"""Reads a page with the glyph model: proposes lines, scores each, selects the best, and puts them in order."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from dictionaries.language.detection import detect_language
from dictionaries.language.profiles import PROFILES, LanguageChoice, Profile
from spotter.boxes import Box
from spotter.glyphs.alphabet import Alphabet, alphabet
from spotter.glyphs.glyph_line import GlyphLine
from spotter.glyphs.recognition import read_strips
from spotter.images.pages import PageImage
from spotter.layout.finder import Layout, find_lines
from spotter.layout.leftovers import leftovers
from spotter.layout.strips import Canvas, Strip
from spotter.layout.tracks import Track
from spotter.reader.ellipses import reread_ellipses
from spotter.reader.line_measures import PageContext
from spotter.reader.ordering import in_reading_order
from spotter.reader.page_rotation import quarter_turns
from spotter.reader.proposals import may_be_upright, on_its_side, other_readings
from spotter.reader.selection import LEAST_ACCURACY, select
from spotter.reader.text_score import Score, ScoredLine, fitted_score, usual_legibility
from spotter.reader.turned_regions import turned_regions
from spotter.tables import Grid

_MOST_CHARACTERS = 40_000
"""Twice what a broadsheet page holds. Lines beyond this are reported as unread, which bounds the work."""
_BATCH_CHARACTERS = 2000
_MARGIN_CHARACTERS = 2
"""What a strip's margins cost."""
_HOPELESS_LEGIBILITY = 0.2
"""If a whole batch of the surest lines reads no better, the page is noise or turned, and the rest is not tried."""
_TELLING_LEGIBILITY = 0.3
"""Lines that read worse say nothing of the language."""
_VERY_SURE = 0.75
"""The line finder's certainty from which a track is reported although no glyph was read in it."""
_FAVOUR = 0.25
"""What the user's direction, or a region's turn, is worth in accuracy."""


@dataclass(frozen=True)
class GlyphPage:
    lines: list[GlyphLine]
    """In reading order."""
    profile: Profile | None
    """None only if no language was given and the page has no text."""
    rotation: int = 0
    """Degrees clockwise by which the page's text is turned in the image."""
    unread: list[Box] = field(default_factory=list)
    """What looks like a line of text and could not be read."""
    tables: list[Grid] = field(default_factory=list)
    figures: list[Box] = field(default_factory=list)
    """Pictures and charts."""


class FirstReading(NamedTuple):
    """The line finder's tracks, each read once."""

    canvas: Canvas
    layout: Layout
    lines: list[GlyphLine]
    """Those with a sure glyph."""
    unread: list[Track]


def read_page(image: PageImage, choice: LanguageChoice) -> GlyphPage:
    canvas = Canvas(image.grey if image.colour is None else image.colour)
    first = first_reading(canvas, choice)
    if turns := quarter_turns(first.lines):
        first = first_reading(canvas := canvas.turned(turns), choice)
    telling = (line.text for line in first.lines if line.legibility > _TELLING_LEGIBILITY)
    profile = choice.profile or detect_language("".join(telling))
    known = alphabet(*choice.profiles or [profile])
    if not choice.profiles:
        lines = (
            replace(each, ranking=known.rank(each.vectors, each.cuts.signs), alphabet=known) for each in first.lines
        )
        first = first._replace(lines=[line for line in lines if line.sure_path])
    # Any language will do to tell whether a page of no known language has text on it.
    proposals = scored_proposals(first, known, profile or PROFILES["chi_sim"], choice.vertical)
    lines = select(proposals) if profile else []
    unread = _unread(proposals, lines, first)
    if profile is None:
        return GlyphPage([], None, unread=list(map(canvas.box_of, unread)))
    lines, unread, tables, figures = in_reading_order(lines, unread, first.layout, profile)
    return GlyphPage(lines, profile, 90 * canvas.turns, list(map(canvas.box_of, unread)), tables, figures)


def first_reading(canvas: Canvas, choice: LanguageChoice) -> FirstReading:
    """Read the surest tracks first. Those for which the page's share of work does not suffice stay unread."""
    layout, known, lines = find_lines(canvas.pixels, choice.vertical), alphabet(*choice.profiles), list[GlyphLine]()
    waiting = sorted(layout.tracks, key=lambda track: -track.certainty)
    for number, batch in enumerate(_batches(waiting), 1):
        read = read_strips([Strip.cut(canvas, track) for track in batch], known)
        lines += read
        if number * _BATCH_CHARACTERS >= _MOST_CHARACTERS or usual_legibility(read) < _HOPELESS_LEGIBILITY:
            break
    blank = [line.strip.track for line in lines if not line.sure_path and not line.strip.track.is_single]
    unread = [track for track in (*blank, *waiting[len(lines) :]) if track.certainty > _VERY_SURE]
    return FirstReading(canvas, layout, [line for line in reread_ellipses(lines) if line.sure_path], unread)


def scored_proposals(
    first: FirstReading, known: Alphabet, profile: Profile, vertical: bool | None, score: Score = fitted_score
) -> list[ScoredLine]:
    """Return the first reading's lines, and the rivals of the doubtful ones. `vertical` is the user's direction."""

    def read(strips: Iterable[Strip]) -> list[GlyphLine]:
        return [line for line in read_strips(list(strips), known) if line.sure_path]

    def read_what_is_left(lines: list[GlyphLine]) -> list[GlyphLine]:
        taken = [*first.unread, *(line.strip.track for line in lines)]
        cover = first.layout.cover(taken if first.layout.reserves else [])
        reserves = [track for track in first.layout.reserves if cover.share(track) < 0.5]
        return read(Strip.cut(first.canvas, track) for track in reserves + leftovers(first.layout, taken + reserves))

    if not (lines := first.lines or read_what_is_left([])):
        return []
    page = PageContext.of(lines, profile)
    found = score(lines, page)
    rivals = read(other_readings(found, page, vertical))
    rivals += read_what_is_left([each.line for each in found if each.accuracy > LEAST_ACCURACY]) if first.lines else []
    found += score(rivals, page)
    for region in list(turned_regions(found)):
        unturned = [line for line in select(found) if region.holds(line) and not region.is_turn_of(line)]
        failed = [each.line for each in found if each.accuracy <= LEAST_ACCURACY and each.line.strip.track.is_single]
        places = (line for line in unturned + list(filter(region.holds, failed)) if may_be_upright(line.strip.track))
        found += score(read(on_its_side(line, region.upwards) for line in places), page)
        found = [
            _favoured(each) if region.holds(each.line) and region.is_turn_of(each.line) else each for each in found
        ]
    if vertical is not None:
        found = [
            _favoured(each) if each.line.strip.vertical == vertical and each.accuracy > LEAST_ACCURACY else each
            for each in found
        ]
    return found


def _favoured(proposal: ScoredLine) -> ScoredLine:
    return proposal._replace(accuracy=proposal.accuracy + _FAVOUR)


def _batches(tracks: list[Track]) -> Iterator[list[Track]]:
    start, characters = 0, 0.0
    for end, track in enumerate(tracks, 1):
        characters += track.characters + _MARGIN_CHARACTERS
        if characters > _BATCH_CHARACTERS or end == len(tracks):
            yield tracks[start:end]
            start, characters = end, 0.0


def _unread(proposals: list[ScoredLine], kept: list[GlyphLine], first: FirstReading) -> list[Track]:
    """Return the places that probably hold text, and that no kept line reads."""
    failed = [each.line.strip.track for each in proposals if each.accuracy <= LEAST_ACCURACY and each.on_text > 0.5]
    if not (tracks := first.unread + failed):
        return []
    cover, found = first.layout.cover([line.strip.track for line in kept]), []
    for track in sorted(tracks, key=lambda track: -track.length):
        if cover.share(track) < 0.5:
            cover.add(track)
            found.append(track)
    return found
