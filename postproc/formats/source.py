"""An OCR file that has been read, and how corrections find their way back into it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate

from rapidfuzz.distance import Levenshtein

from postproc.document import Document, Line


@dataclass(frozen=True)
class Source:
    format: str
    document: Document
    rewrite: Callable[[Document], str]
    """Returns the file with the text of a corrected document in it. It may be called once."""
    has_physical_units: bool = False
    """Whether the file measures in millimetres or inches, so that its pixels are at an assumed resolution."""


def distribute(pieces: Sequence[str], lines: Iterable[Line]) -> list[str]:
    """Apply the lines' corrections to pieces of text that spell the lines, give or take white space."""
    edits, originals, offset = [], [], 0
    for line in lines:
        shift = offset
        for change in line.corrections:
            edits.append((change.start + shift, change.old, change.new))
            shift += len(change.old) - len(change.new)
        originals.append(line.original)
        offset += len(originals[-1])
    if not edits:
        return list(pieces)
    original, joined = "".join(originals), "".join(pieces)
    places = _places(original, joined)
    cells = list(joined)
    for start, old, new in edits:
        targets = [places[index] for index in range(start, start + len(old)) if index in places]
        if len(targets) == len(old) == len(new):
            for target, char in zip(targets, new, strict=True):
                cells[target] = char
        elif targets:
            for target in targets:
                cells[target] = ""
            cells[targets[0]] = new
        elif not old and start - 1 in places:
            cells[places[start - 1]] += new
        elif not old and start in places:
            cells[places[start]] = new + cells[places[start]]
    ends = list(accumulate(map(len, pieces)))
    return ["".join(cells[end - len(piece) : end]) for piece, end in zip(pieces, ends, strict=True)]


def _places(original: str, joined: str) -> dict[int, int]:
    """Map each index of the original to the index of the same character in the joined pieces."""
    ours, theirs = ([index for index, char in enumerate(text) if not char.isspace()] for text in (original, joined))
    blocks = Levenshtein.opcodes("".join(original.split()), "".join(joined.split())).as_matching_blocks()
    places = {ours[block.a + step]: theirs[block.b + step] for block in blocks for step in range(block.size)}
    for index, char in enumerate(original):
        if char.isspace() and index - 1 in places and joined[places[index - 1] + 1 : places[index - 1] + 2] == char:
            places[index] = places[index - 1] + 1
    return places
