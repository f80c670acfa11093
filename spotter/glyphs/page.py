"""Reads a page with the glyph model: finds its lines, reads them, checks for what is left, and orders them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from dictionaries.language.detection import detect_language
from dictionaries.language.profiles import LanguageChoice, Profile
from dictionaries.language.scripts import HIRAGANA, KATAKANA
from spotter.boxes import Box
from spotter.glyphs.alphabet import Alphabet, alphabet
from spotter.glyphs.cells import CellLine, read_strips
from spotter.glyphs.orientation import in_sensible_direction, quarter_turns
from spotter.glyphs.parting import parted
from spotter.glyphs.second_tries import improved, is_text, is_unread_text, usual_legibility, with_silences
from spotter.images.pages import PageImage
from spotter.layout.blocks import Link, arrange, ruby_like
from spotter.layout.finder import Layout, find_lines
from spotter.layout.leftovers import leftovers
from spotter.layout.pieces import views
from spotter.layout.strips import Canvas, Strip
from spotter.layout.tracks import Track

_MOST_CHARACTERS = 40_000
"""Twice what a broadsheet page holds. Lines beyond this are reported as unread, which bounds the work."""
_BATCH_CHARACTERS = 2000
_HOPELESS_LEGIBILITY = 0.2
"""If a whole batch of the surest lines reads no better, the page is noise and the rest is not tried."""
_LEADER_DOTS = "…‥·・ㆍ•"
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
        doubts = [line.strip.track for line in tried if is_unread_text(line)] + skipped
        return CellPage([], None, unread=_boxes(canvas, doubts))
    if choice.profile is None:
        known = alphabet(profile)
        tried = [replace(line, ranking=known.rank(line.vectors, line.cuts.signs), alphabet=known) for line in tried]
    tried = improved(with_silences(in_sensible_direction(tried, profile, choice.vertical)))
    usual = usual_legibility(tried)
    lines, doubts = _sorted_out(tried, usual, profile)
    # The safety net: rows of ink that the network did not mark.
    rest, _ = _read_tracks(canvas, leftovers(layout, [*(line.track for line in lines), *doubts, *skipped]), known)
    more_lines, more_doubts = _sorted_out(rest, usual, profile)
    lines = _each_glyph_once(lines + more_lines, layout)
    cover = layout.cover([line.track for line in lines])
    doubts = [track for track in doubts + more_doubts + skipped if cover.share(track) < 0.5]
    ordered, unread = _arranged(lines, doubts, layout, profile)
    return CellPage(ordered, profile, 90 * canvas.turns, _boxes(canvas, unread))


def _sorted_out(tried: list[CellLine], usual: float, profile: Profile) -> tuple[list[CellLine], list[Track]]:
    """Return the lines that are text, and the tracks of those that look like text and are not legible."""
    lines, doubts = [], []
    for line in tried:
        if is_text(line, usual, profile):
            lines.append(line)
        elif is_unread_text(line):
            doubts.append(line.strip.track)
    return lines, doubts


def _boxes(canvas: Canvas, tracks: list[Track]) -> list[Box]:
    return [canvas.boxes(track.outline[None])[0] for track in tracks]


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
    lines: list[CellLine], doubts: list[Track], layout: Layout, profile: Profile
) -> tuple[list[CellLine], list[Track]]:
    """Return the lines in reading order and the doubtful tracks, both without ruby."""
    if not lines:
        return [], doubts
    lines, crossing_rules = parted(lines)
    tracks = [*(line.track for line in lines), *doubts]
    figures = {number for number, line in enumerate(lines) if 2 * sum(map(str.isalpha, line.text)) < len(line.text)}
    page = views(tracks, np.concatenate([layout.rule_points, crossing_rules]), figures)
    small = ruby_like(page, [track.vertical for track in tracks])
    body = [number for number, line in enumerate(lines) if number not in small or not _is_ruby(line)]
    placements = arrange(page, body, ragged=profile.spaces_between_words)
    unread = [track for number, track in enumerate(doubts, len(lines)) if number not in small]
    ordered = [replace(lines[number], placement=placement) for number, placement in placements.items()]
    for place, number in enumerate(list(placements)[1:]):
        if ordered[place].placement.link == Link.BLANK and number in figures:
            ordered[place], ordered[place + 1] = (
                _without_leader(ordered[place], -1),
                _without_leader(ordered[place + 1], 0),
            )
    # A stretch of a leader may have been found as a line of its own, between the title and the row's closing number.
    strays = {
        id(line)
        for title, line, number in zip(ordered, ordered[1:], ordered[2:], strict=False)
        if title.placement.link == line.placement.link == Link.BLANK
        and not line.text.strip(_LEADER_DOTS)
        and (title.text[-1].isalpha() and number.text.isdigit() and number.placement.link == Link.NEW_LINE)
    }
    return [line for line in ordered if id(line) not in strays], unread


def _without_leader(line: CellLine, end: int) -> CellLine:
    """Drop the last dots of a leader from one end of a title or of its page number."""
    while len(line.sure_path) > 1 and line.best_text(cell := line.path[end]) in _LEADER_DOTS:
        centres = line.cuts.spans.mean(axis=1)
        shorter = line.only(centres < line.spans[cell][0] if end else centres > line.spans[cell][1])
        if not shorter.sure_path:
            break
        line = replace(shorter, placement=line.placement)
    return line


def _is_ruby(line: CellLine) -> bool:
    """Whether a small line beside another spells a reading, or is only the dots and rings that stress words."""
    letters = [char for char in line.text if char.isalnum() and char not in "oO0〇⁰⁸₀₈"]
    return 2 * len(_PHONETIC.findall(line.text)) >= len(letters) or line.legibility < 0.5
