"""Reads a page with the glyph model: finds its lines, reads them, checks for what is left, and orders them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from dictionaries.language.detection import detect_language
from dictionaries.language.profiles import LanguageChoice, Profile
from dictionaries.language.scripts import HIRAGANA, KATAKANA
from spotter.boxes import Box
from spotter.glyphs.alphabet import Alphabet, alphabet
from spotter.glyphs.cells import CellLine, read_strips
from spotter.glyphs.orientation import in_sensible_direction, quarter_turns
from spotter.glyphs.second_tries import improved, is_text, is_unread_text, usual_legibility, with_silences
from spotter.images.pages import PageImage
from spotter.layout.blocks import arrange, ruby_like
from spotter.layout.finder import Layout, find_lines
from spotter.layout.leftovers import leftovers
from spotter.layout.pieces import views
from spotter.layout.strips import BAND_PX, Canvas, Strip
from spotter.layout.tracks import Track

_MOST_CHARACTERS = 40_000
"""Twice what a broadsheet page holds. Lines beyond this are reported as unread, which bounds the work."""
_BATCH_CHARACTERS = 2000
_HOPELESS_LEGIBILITY = 0.2
"""If a whole batch of the surest lines reads no better, the page is noise and the rest is not tried."""
_GUTTER, _LEAST_PART = 0.8, 3
"""A blank of so many bands, with so many characters on each side, may be a gutter."""
_PHONETIC = re.compile(f"[{HIRAGANA}{KATAKANA}ㄅ-ㄦ]")


@dataclass(frozen=True)
class CellPage:
    lines: list[CellLine]
    """In reading order."""
    profile: Profile | None
    """None only if no language was given and the page has no text."""
    rotation: int = 0
    """Degrees clockwise by which the page's text is turned in the image."""
    unread: list[Box] = field(default_factory=list)
    """What looks like a line of text and could not be read."""


def read_page(image: PageImage, choice: LanguageChoice) -> CellPage:
    known = alphabet(choice.profile, *choice.others)
    canvas = Canvas(image.grey if image.colour is None else image.colour)
    layout = find_lines(canvas.pixels, choice.vertical)
    if turns := quarter_turns(canvas, layout.tracks, known):
        canvas = canvas.turned(turns)
        layout = find_lines(canvas.pixels, choice.vertical)
    tried, skipped = _read_tracks(canvas, layout.tracks, known)
    profile = choice.profile or detect_language("".join(line.text for line in tried if line.legibility > 0.3))
    if profile is None:
        tried = []
    elif choice.profile is None:
        known = alphabet(profile)
        tried = [replace(line, ranking=known.rank(line.vectors, line.cuts.signs), alphabet=known) for line in tried]
    tried = improved(with_silences(in_sensible_direction(tried, profile, choice.vertical))) if profile else []
    usual = usual_legibility(tried)
    lines = _each_glyph_once([line for line in tried if is_text(line, usual)], layout)
    doubts = [line.strip.track for line in tried if not is_text(line, usual) and is_unread_text(line)] + skipped
    if profile:
        accounted = [*(line.strip.track for line in lines), *doubts]
        cover = layout.cover(accounted)
        for line in _read_tracks(canvas, leftovers(layout, accounted), known)[0]:
            if cover.share(line.strip.track) < 0.3 and (is_text(line, usual) or is_unread_text(line)):
                cover.add(line.strip.track)
                lines, doubts = (
                    ([*lines, line], doubts) if is_text(line, usual) else (lines, [*doubts, line.strip.track])
                )
    ordered, unread = _arranged(lines, doubts, layout, profile)
    return CellPage(ordered, profile, 90 * canvas.turns, [canvas.boxes(track.outline[None])[0] for track in unread])


def _read_tracks(canvas: Canvas, tracks: list[Track], known: Alphabet) -> tuple[list[CellLine], list[Track]]:
    """Return the lines that were read, and the likely ones for which the page's share of work did not suffice."""
    lines: list[CellLine] = []
    waiting = sorted(tracks, key=lambda track: -track.certainty)
    for number, batch in enumerate(_batches(waiting), 1):
        read = read_strips([Strip.cut(canvas, track) for track in batch], known)
        lines += read
        if number * _BATCH_CHARACTERS >= _MOST_CHARACTERS or usual_legibility(read) < _HOPELESS_LEGIBILITY:
            break
    return lines, [track for track in waiting[len(lines) :] if track.certainty > 0.75]


def _batches(tracks: list[Track]) -> Iterator[list[Track]]:
    start, characters = 0, 0.0
    for end, track in enumerate(tracks, 1):
        characters += track.length / track.thickness + 2  # A strip's margins cost as much as two characters.
        if characters > _BATCH_CHARACTERS or end == len(tracks):
            yield tracks[start:end]
            start, characters = end, 0.0


def _each_glyph_once(lines: list[CellLine], layout: Layout) -> list[CellLine]:
    """A line reads a little beyond its track, and so may take in the whole of a short neighbour."""
    cover, kept = layout.cover([]), []
    for line in sorted(lines, key=lambda line: -len(line.sure_path) * line.legibility):
        if cover.share(line.track) < 0.55:
            cover.add(line.track)
            kept.append(line)
    return kept


def _arranged(
    lines: list[CellLine], doubts: list[Track], layout: Layout, profile: Profile | None
) -> tuple[list[CellLine], list[Track]]:
    """Return the lines in reading order and the doubtful tracks, both without ruby."""
    if not lines:
        return [], doubts
    lines = [part for line in lines for part in _parted_at_blanks(line)]
    tracks = [*(line.track for line in lines), *doubts]
    figures = {number for number, line in enumerate(lines) if 2 * sum(map(str.isalpha, line.text)) < len(line.text)}
    page = views(tracks, layout.rule_points, figures)
    small = ruby_like(page, [track.vertical for track in tracks])
    body = [number for number, line in enumerate(lines) if number not in small or not _is_ruby(line)]
    placements = arrange(page, body, ragged=bool(profile and profile.spaces_between_words))
    unread = [track for number, track in enumerate(doubts, len(lines)) if number not in small]
    return [replace(lines[number], placement=placement) for number, placement in placements.items()], unread


def _parted_at_blanks(line: CellLine) -> list[CellLine]:
    """The line finder may step over a narrow gutter. The order joins the parts again where it is none."""
    cells, edges = line.path, [-np.inf]
    for before, after in pairwise(cells[_LEAST_PART - 1 : len(cells) - _LEAST_PART + 1]):
        marks = sum(not line.best_text(cell).isalnum() or line.best_text(cell) == "一" for cell in (before, after))
        end, start = line.spans[before][1], line.spans[after][0]
        if start - end > (_GUTTER + 0.6 * marks) * BAND_PX:
            edges.append((start + end) / 2)
    centres = line.cuts.spans.mean(axis=1)
    parts = [line.only((centres > start) & (centres <= end)) for start, end in pairwise([*edges, np.inf]) if edges[1:]]
    return parts if parts and all(part.sure_path for part in parts) else [line]


def _is_ruby(line: CellLine) -> bool:
    """Whether a small line beside another spells a reading, or is only the dots and rings that stress words."""
    letters = [char for char in line.text if char.isalnum() and char not in "oO0〇⁰⁸₀₈"]
    return 2 * len(_PHONETIC.findall(line.text)) >= len(letters) or line.legibility < 0.5
