"""Other ways to read a line's cells than the glyph model's best: other classes, other cuts and Latin words."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice, product
from typing import NamedTuple

from dictionaries.language.latin_words import familiarity
from dictionaries.language.scripts import fold
from postproc.candidates.alignment import Slot
from postproc.candidates.evidence import Naming, kind_of
from postproc.correction.weights import Features
from spotter.glyphs.cells import CellLine

_MOST_RIVALS = 7
_RIVAL_NATS, _RIVAL_NATS_IF_AGREED = 9.0, 7.0
"""How far behind the best class another may be, and how far where Tesseract agrees with the best."""
_LEAST_HEARD_PROBABILITY, _LEAST_HEARD_LOG_P = 0.03, -14.0
"""Tesseract's candidates are tried from this probability on, unless the glyph is below this one."""
_SOUND_ENOUGH = 3.3
"""A cell this sound is no speck, if Tesseract reads it too."""
_LEAST_SOUNDNESS = -6.0
_NEARBY_CELLS = 8
"""Cells further apart than this cannot overlap."""
_NAMINGS_A_NEW_CELL, _LEAST_NEW_LOG_P, _MOST_NAMINGS_A_CUT = 2, -4.0, 3
_RIVALS_A_LETTER, _LEAST_LETTER_LOG_P, _LETTERS_PAIRED = 3, -7.0, 6
_LONGEST_LATIN_WORD = 19


class Rereading(NamedTuple):
    """Puts these namings in place of these slots. None drops the slots as specks."""

    slots: list[Slot]
    namings: list[Naming]
    features: Features | None = None
    """Evidence beyond that of its cells."""


def first_naming(line: CellLine, slot: Slot) -> Naming:
    return Naming(slot.cell, slot.text, line.best_log_ps[slot.cell])


def rereadings(line: CellLine, slots: list[Slot]) -> Iterator[Rereading]:
    for slot in slots:
        yield from _other_classes(line, slot)
        if not slot.agreed or line.soundness[slot.cell] < _SOUND_ENOUGH:
            yield Rereading([slot], [])
    yield from _other_cuts(line, slots)
    for word in _latin_runs(line, slots):
        yield from _familiar_spellings(line, word)


def _other_classes(line: CellLine, slot: Slot) -> Iterator[Rereading]:
    least_log_p = line.best_log_ps[slot.cell] - (_RIVAL_NATS_IF_AGREED if slot.agreed else _RIVAL_NATS)
    rivals = dict(islice(line.candidates(slot.cell, least_log_p).items(), 1 + _MOST_RIVALS))
    for option in (option for char in slot.witnesses for option in char.candidates):
        if option.probability > _LEAST_HEARD_PROBABILITY and (text := fold(option.text)) not in rivals:
            log_p = line.log_p(slot.cell, text)
            if log_p is not None and log_p > _LEAST_HEARD_LOG_P:
                rivals[text] = log_p
    return (Rereading([slot], [Naming(slot.cell, *rival)]) for rival in rivals.items() if rival[0] != slot.text)


def _other_cuts(line: CellLine, slots: list[Slot]) -> Iterator[Rereading]:
    """Offer each cell that is off the best path, alone or with the next such cell, for the slots that it overlaps."""
    on_path = set(line.path)
    spare = [
        cell for cell, sound in enumerate(line.soundness.tolist()) if cell not in on_path and sound > _LEAST_SOUNDNESS
    ]

    def overlap(one: int, other: int) -> bool:
        return abs(one - other) < _NEARBY_CELLS and not line.follows(min(one, other), max(one, other))

    for cell in spare:
        overlapped = [place for place, slot in enumerate(slots) if overlap(slot.cell, cell)]
        if overlapped:
            replaced = slots[overlapped[0] : overlapped[-1] + 1]
            staying = on_path - {slot.cell for slot in replaced}
            cuts = [[cell]] + [
                [cell, partner]
                for partner in spare
                if cell < partner < cell + _NEARBY_CELLS
                and line.follows(cell, partner)
                and any(overlap(partner, slot.cell) for slot in replaced)
                and not any(overlap(partner, other) for other in staying)
            ]
        else:  # An edge must span a slot, so a cell in a gap takes its neighbour along.
            replaced = [min(slots, key=lambda slot: abs(slot.cell - cell))]
            cuts = [sorted([cell, replaced[0].cell])]
        for cells in cuts:
            choices = [_best_namings(line, member, _LEAST_NEW_LOG_P)[:_NAMINGS_A_NEW_CELL] for member in cells]
            for namings in islice(product(*choices), _MOST_NAMINGS_A_CUT):
                yield Rereading(replaced, list(namings))


def _best_namings(line: CellLine, cell: int, least_log_p: float) -> list[Naming]:
    return [Naming(cell, text, log_p) for text, log_p in line.candidates(cell, least_log_p).items()]


def _latin_runs(line: CellLine, slots: list[Slot]) -> Iterator[list[Slot]]:
    run: list[Slot] = []
    for slot in [*slots, Slot(0, "")]:
        is_latin = kind_of(slot.text) == "latin" and len(slot.text) == 1
        if not is_latin or line.cuts.space[slot.cell] > 0:
            if 1 < len(run) <= _LONGEST_LATIN_WORD and any(member.text.isalpha() for member in run):
                yield run
            run = []
        if is_latin:
            run.append(slot)


def _familiar_spellings(line: CellLine, slots: list[Slot]) -> Iterator[Rereading]:
    """Offer a Latin word as each more familiar one that one or two other letters would make."""
    spelled = [first_naming(line, slot) for slot in slots]
    known = familiarity("".join(slot.text for slot in slots))
    swaps = [
        (place, naming)
        for place, slot in enumerate(slots)
        for naming in _best_namings(line, slot.cell, _LEAST_LETTER_LOG_P)[1 : 1 + _RIVALS_A_LETTER]
        if naming.text.isascii() and naming.text.isalpha()
    ]
    likeliest = sorted(swaps, key=lambda swap: -swap[1].log_p)[:_LETTERS_PAIRED]
    for swapped in map(dict, [*([swap] for swap in swaps), *combinations(likeliest, 2)]):
        word = [swapped.get(place, naming) for place, naming in enumerate(spelled)]
        if (gain := familiarity("".join(naming.text for naming in word)) - known) > 0:
            changed = slice(min(swapped), max(swapped) + 1)
            yield Rereading(slots[changed], word[changed], {"words_latin": gain, "words_latin_known": not known})
