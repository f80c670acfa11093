"""Cuts very long lines into pieces for correcting, so that memory does not depend on where a text's lines break."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise

from postproc.document import Line
from postproc.text.editing import Change, edit

_LONGEST_PIECE = 4000
"""In characters. Far beyond any printed line, and small beside the stretch that is searched at once."""
_BEST_CUTS = ("。．！？!?", ".，、, \u3000")
"""After a sentence, else after a clause or a word, the least context is lost."""


def _cuts(text: str) -> list[int]:
    """Return where each piece starts, and where the last ends."""
    cuts = [0]
    while len(text) - cuts[-1] > _LONGEST_PIECE:
        earliest, latest = cuts[-1] + _LONGEST_PIECE // 2, cuts[-1] + _LONGEST_PIECE
        places = (max(text.rfind(mark, earliest, latest) for mark in marks) + 1 for marks in _BEST_CUTS)
        cuts.append(next(filter(None, places), latest))
    return [*cuts, len(text)]


def in_pieces(lines: Iterable[Line]) -> Iterator[Line]:
    """Yield each line, or the pieces of a long one."""
    for line in lines:
        if len(line.characters) <= _LONGEST_PIECE:
            yield line
        else:
            yield from (Line(line.characters[start:end]) for start, end in pairwise(_cuts(line.text)))


def rejoined(lines: Iterable[Line], corrected_pieces: Iterable[Line]) -> Iterator[Line]:
    """Yield the lines with the corrections that were made to what `in_pieces` gave for them."""
    remaining = iter(corrected_pieces)
    for line in lines:
        if len(line.characters) <= _LONGEST_PIECE:
            yield next(remaining)
            continue
        changes = []
        for offset in _cuts(line.text)[:-1]:
            for made in next(remaining).corrections:
                start = offset + made.start
                changes.append(
                    Change(start, start + len(made.old), made.new, made.reason, made.confidence, made.evidence)
                )
                offset += len(made.old) - len(made.new)
        yield edit(line, changes)
