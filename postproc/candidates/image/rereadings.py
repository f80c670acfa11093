"""Other ways to read a line's segments than the glyph model's best: other classes, other cuts and Latin words."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice, product
from typing import NamedTuple

from dictionaries.language.latin_words import familiarity
from dictionaries.language.scripts import fold
from postproc.candidates.image.alignment import Slot
from postproc.candidates.image.evidence import Naming, kind_of
from postproc.correction.weights import Features
from spotter.glyphs.glyph_line import GlyphLine

_MOST_RIVALS = 7
_RIVAL_NATS, _RIVAL_NATS_IF_AGREED = 9.0, 7.0
"""How far behind the best class another may be, and how far where Tesseract agrees with the best."""
_LEAST_TESSERACT_PROBABILITY, _LEAST_GLYPH_LOG_P = 0.03, -14.0
"""Tesseract's candidates are tried from this probability on, unless the glyph is below this one."""
_SOUND_ENOUGH = 3.3
"""A segment this sound is no speck, if Tesseract reads it too."""
_LEAST_SOUNDNESS = -6.0
_NEARBY_SEGMENTS = 8
"""Segments further apart than this cannot overlap."""
_NAMINGS_A_NEW_SEGMENT, _LEAST_NEW_LOG_P, _MOST_NAMINGS_A_CUT = 2, -4.0, 3
_RIVALS_A_LETTER, _LEAST_LETTER_LOG_P, _LETTERS_PAIRED = 3, -7.0, 6
_LONGEST_LATIN_WORD = 19


class Rereading(NamedTuple):
    """Puts these namings in place of these slots. None drops the slots as specks."""

    slots: list[Slot]
    namings: list[Naming]
    features: Features | None = None
    """Evidence beyond that of its segments."""


def first_naming(line: GlyphLine, slot: Slot) -> Naming:
    return Naming(slot.segment, slot.text, line.best_log_ps[slot.segment])


def rereadings(line: GlyphLine, slots: list[Slot]) -> Iterator[Rereading]:
    for slot in slots:
        yield from _other_classes(line, slot)
        if not slot.agreed or line.soundness[slot.segment] < _SOUND_ENOUGH:
            yield Rereading([slot], [])
    yield from _other_cuts(line, slots)
    for word in _latin_runs(line, slots):
        yield from _familiar_spellings(line, word)


def _other_classes(line: GlyphLine, slot: Slot) -> Iterator[Rereading]:
    least_log_p = line.best_log_ps[slot.segment] - (_RIVAL_NATS_IF_AGREED if slot.agreed else _RIVAL_NATS)
    rivals = dict(islice(line.candidates(slot.segment, least_log_p).items(), 1 + _MOST_RIVALS))
    for option in (option for char in slot.witnesses for option in char.candidates):
        if option.probability > _LEAST_TESSERACT_PROBABILITY and (text := fold(option.text)) not in rivals:
            log_p = line.log_p(slot.segment, text)
            if log_p is not None and log_p > _LEAST_GLYPH_LOG_P:
                rivals[text] = log_p
    return (Rereading([slot], [Naming(slot.segment, *rival)]) for rival in rivals.items() if rival[0] != slot.text)


def _other_cuts(line: GlyphLine, slots: list[Slot]) -> Iterator[Rereading]:
    """Offer each segment that is off the best path, alone or with the next such one, for the slots that it overlaps."""
    on_path = set(line.path)
    spare = [
        segment
        for segment, sound in enumerate(line.soundness.tolist())
        if segment not in on_path and sound > _LEAST_SOUNDNESS
    ]

    def overlap(one: int, other: int) -> bool:
        return abs(one - other) < _NEARBY_SEGMENTS and not line.follows(min(one, other), max(one, other))

    for segment in spare:
        overlapped = [place for place, slot in enumerate(slots) if overlap(slot.segment, segment)]
        if overlapped:
            replaced = slots[overlapped[0] : overlapped[-1] + 1]
            staying = on_path - {slot.segment for slot in replaced}
            cuts = [[segment]] + [
                [segment, partner]
                for partner in spare
                if segment < partner < segment + _NEARBY_SEGMENTS
                and line.follows(segment, partner)
                and any(overlap(partner, slot.segment) for slot in replaced)
                and not any(overlap(partner, other) for other in staying)
            ]
        else:  # An edge must span a slot, so a segment in a gap takes its neighbour along.
            replaced = [min(slots, key=lambda slot: abs(slot.segment - segment))]
            cuts = [sorted([segment, replaced[0].segment])]
        for segments in cuts:
            choices = [_best_namings(line, member, _LEAST_NEW_LOG_P)[:_NAMINGS_A_NEW_SEGMENT] for member in segments]
            for namings in islice(product(*choices), _MOST_NAMINGS_A_CUT):
                yield Rereading(replaced, list(namings))


def _best_namings(line: GlyphLine, segment: int, least_log_p: float) -> list[Naming]:
    return [Naming(segment, text, log_p) for text, log_p in line.candidates(segment, least_log_p).items()]


def _latin_runs(line: GlyphLine, slots: list[Slot]) -> Iterator[list[Slot]]:
    run: list[Slot] = []
    for slot in [*slots, Slot(0, "")]:
        is_latin = kind_of(slot.text) == "latin" and len(slot.text) == 1
        if not is_latin or line.cuts.space[slot.segment] > 0:
            if 1 < len(run) <= _LONGEST_LATIN_WORD and any(member.text.isalpha() for member in run):
                yield run
            run = []
        if is_latin:
            run.append(slot)


def _familiar_spellings(line: GlyphLine, slots: list[Slot]) -> Iterator[Rereading]:
    """Offer a Latin word as each more familiar one that one or two other letters would make."""
    spelled = [first_naming(line, slot) for slot in slots]
    known = familiarity("".join(slot.text for slot in slots))
    swaps = [
        (place, naming)
        for place, slot in enumerate(slots)
        for naming in _best_namings(line, slot.segment, _LEAST_LETTER_LOG_P)[1 : 1 + _RIVALS_A_LETTER]
        if naming.text.isascii() and naming.text.isalpha()
    ]
    likeliest = sorted(swaps, key=lambda swap: -swap[1].log_p)[:_LETTERS_PAIRED]
    for swapped in map(dict, [*([swap] for swap in swaps), *combinations(likeliest, 2)]):
        word = [swapped.get(place, naming) for place, naming in enumerate(spelled)]
        if (gain := familiarity("".join(naming.text for naming in word)) - known) > 0:
            changed = slice(min(swapped), max(swapped) + 1)
            yield Rereading(slots[changed], word[changed], {"words_latin": gain, "words_latin_known": not known})
