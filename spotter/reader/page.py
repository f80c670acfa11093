"""Reads a page with the glyph model: finds its lines, reads them, checks for what is left, and orders them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from dictionaries.language.detection import detect_language
from dictionaries.language.profiles import LanguageChoice, Profile
from spotter.boxes import Box
from spotter.glyphs.alphabet import Alphabet, alphabet
from spotter.glyphs.glyph_line import GlyphLine
from spotter.glyphs.recognition import read_strips
from spotter.images.pages import PageImage
from spotter.layout.finder import Layout, find_lines
from spotter.layout.leftovers import leftovers
from spotter.layout.strips import Canvas, Strip
from spotter.layout.tracks import Cover, Track
from spotter.reader.direction import in_sensible_direction, untangled
from spotter.reader.ellipses import reread_ellipses
from spotter.reader.ordering import in_reading_order
from spotter.reader.page_rotation import quarter_turns
from spotter.reader.retries import retry_doubtful
from spotter.reader.text_score import VERY_SURE, Usual, is_text, is_unread_text, usual_legibility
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
_TAKEN_SHARE = 0.55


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


class _Outcome(NamedTuple):
    lines: list[GlyphLine]
    unread: list[Track]


def read_page(image: PageImage, choice: LanguageChoice) -> GlyphPage:
    known, canvas = alphabet(*choice.profiles), Canvas(image.grey if image.colour is None else image.colour)
    layout = find_lines(canvas.pixels, choice.vertical)
    tried, skipped = _read_tracks(canvas, layout.tracks, known)
    if turns := quarter_turns(tried):
        canvas = canvas.turned(turns)
        layout = find_lines(canvas.pixels, choice.vertical)
        tried, skipped = _read_tracks(canvas, layout.tracks, known)
    telling = (line.text for line in tried if line.legibility > _TELLING_LEGIBILITY)
    if (profile := choice.profile or detect_language("".join(telling))) is None:
        unread = [line.strip.track for line in tried if is_unread_text(line)]
        return GlyphPage([], None, unread=list(map(canvas.box_of, unread + skipped)))
    if choice.profile is None:
        known = alphabet(profile)
        tried = [replace(line, ranking=known.rank(line.vectors, line.cuts.signs), alphabet=known) for line in tried]
    tried = in_sensible_direction(untangled(tried, profile), profile, choice.vertical)
    tried = retry_doubtful(reread_ellipses(tried))
    lines, unread = _with_leftovers(_Outcome(tried, skipped), canvas, layout, known, profile)
    lines, unread, tables, figures = in_reading_order(lines, unread, layout, profile)
    return GlyphPage(lines, profile, 90 * canvas.turns, list(map(canvas.box_of, unread)), tables, figures)


def _read_tracks(canvas: Canvas, tracks: list[Track], known: Alphabet) -> _Outcome:
    """Read the surest first. Those for which the page's share of work does not suffice stay unread."""
    lines: list[GlyphLine] = []
    waiting = sorted(tracks, key=lambda track: -track.certainty)
    for number, batch in enumerate(_batches(waiting), 1):
        read = read_strips([Strip.cut(canvas, track) for track in batch], known)
        lines += read
        if number * _BATCH_CHARACTERS >= _MOST_CHARACTERS or usual_legibility(read) < _HOPELESS_LEGIBILITY:
            break
    return _Outcome(lines, [track for track in waiting[len(lines) :] if track.certainty > VERY_SURE])


def _batches(tracks: list[Track]) -> Iterator[list[Track]]:
    start, characters = 0, 0.0
    for end, track in enumerate(tracks, 1):
        characters += track.characters + _MARGIN_CHARACTERS
        if characters > _BATCH_CHARACTERS or end == len(tracks):
            yield tracks[start:end]
            start, characters = end, 0.0


def _with_leftovers(tried: _Outcome, canvas: Canvas, layout: Layout, known: Alphabet, profile: Profile) -> _Outcome:
    """Keep what is text. As a safety net, read the tracks held in reserve and the ink that the network did not mark."""
    usual = Usual.of(tried.lines)
    first = _sorted_out(tried, usual, profile)
    read = [line.track for line in first.lines]
    cover = layout.cover(read if layout.reserves else [])
    reserves = [track for track in layout.reserves if cover.share(track) < 0.5]
    rest = _read_tracks(canvas, reserves + leftovers(layout, [*read, *first.unread, *reserves]), known)
    second = _sorted_out(rest, usual, profile)
    return _each_glyph_once(_Outcome(first.lines + second.lines, first.unread + second.unread), layout)


def _sorted_out(tried: _Outcome, usual: Usual, profile: Profile) -> _Outcome:
    outcome = _Outcome([], list(tried.unread))
    for line in tried.lines:
        if is_text(line, usual, profile):
            outcome.lines.append(line)
        elif is_unread_text(line):
            outcome.unread.append(line.strip.track)
    return outcome


def _each_glyph_once(outcome: _Outcome, layout: Layout) -> _Outcome:
    """A line reads a little beyond its track, and so may take in a neighbour's glyphs. The better line keeps them."""
    cover, kept = layout.cover([]), []
    for line in sorted(outcome.lines, key=lambda line: -len(line.sure_path) * line.legibility):
        if (share := cover.share(line.track)) < _TAKEN_SHARE:
            kept.append(_without_taken_ends(line, cover) if share else line)
            cover.add(kept[-1].track)
    return _Outcome(kept, [track for track in outcome.unread if cover.share(track) < 0.5])


def _without_taken_ends(line: GlyphLine, cover: Cover) -> GlyphLine:
    is_free = ~cover.holds(line.points_at(line.cuts.centres))
    shorter = line.only(np.maximum.accumulate(is_free) & np.maximum.accumulate(is_free[::-1])[::-1])
    return shorter if shorter.sure_path else line
