"""Reads a page with the glyph model: proposes lines, scores each, selects the best, and puts them in order."""

from __future__ import annotations

from dataclasses import dataclass, field

from dictionaries.language.detection import detect_language
from dictionaries.language.profiles import PROFILES, LanguageChoice, Profile
from spotter.boxes import Box
from spotter.glyphs.alphabet import alphabet
from spotter.glyphs.glyph_line import GlyphLine
from spotter.images.pages import PageImage
from spotter.layout.finder import SURE
from spotter.layout.inking import Inking
from spotter.layout.strips import Canvas
from spotter.layout.tracks import Track
from spotter.reader.first_reading import FirstReading, first_reading
from spotter.reader.ordering import in_reading_order
from spotter.reader.page_rotation import quarter_turns
from spotter.reader.proposals import scored_proposals
from spotter.reader.selection import select
from spotter.reader.text_score import ScoredLine
from spotter.tables import Grid

_TELLING_LEGIBILITY = 0.3
"""Lines that read worse say nothing of the language."""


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


def read_page(image: PageImage, choice: LanguageChoice) -> GlyphPage:
    canvas = Canvas(image.grey if image.colour is None else image.colour)
    first = first_reading(canvas, choice)
    if turns := quarter_turns(first.lines):
        first = first_reading(canvas := canvas.turned(turns), choice)
    telling = (line.text for line in first.lines if line.legibility > _TELLING_LEGIBILITY)
    profile = choice.profile or detect_language("".join(telling))
    known = alphabet(*choice.profiles or [profile])
    first = first if choice.profiles else first.named_with(known)
    # Any language will do to tell whether a page of no known language has text on it.
    proposals = scored_proposals(first, known, profile or PROFILES["chi_sim"], choice.vertical)
    lines = select(proposals) if profile else []
    unread = _unread(proposals, lines, first)
    if profile is None:
        return GlyphPage([], None, unread=list(map(canvas.box_of, unread)))
    lines, unread, tables, figures = in_reading_order(lines, unread, first.layout, profile)
    return GlyphPage(lines, profile, 90 * canvas.turns, list(map(canvas.box_of, unread)), tables, figures)


def _unread(proposals: list[ScoredLine], kept: list[GlyphLine], first: FirstReading) -> list[Track]:
    """Return the places that probably hold text, and that no kept line reads."""
    whole = set(map(id, kept))
    failed = [each.line for each in proposals if each.on_text > 0.5 and id(each.line) not in whole]
    if not first.unread and not failed:
        return []
    cover, found = first.layout.cover([track for line in kept for track in (line.strip.track, line.track)]), []

    def is_a_speck(line: GlyphLine) -> bool:
        """Whether a lone mark is faint, or only looks like text in another inking or by a neighbour's glyph."""
        is_misleading = line.strip.inking is not Inking.ANY_COLOUR or cover.share(line.track) >= 0.5
        return line.strip.track.is_single and (is_misleading or line.strip.track.certainty <= SURE)

    tracks = first.unread + [line.strip.track for line in failed if not is_a_speck(line)]
    for track in sorted(tracks, key=lambda track: -track.length):
        if cover.share(track) < 0.5:
            cover.add(track)
            found.append(track)
    return found
