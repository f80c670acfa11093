"""An OCR file that has been read, and how corrections find their way back into it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from rapidfuzz.distance import Levenshtein

from postproc.document import Correction, Document, Line


@dataclass(frozen=True)
class Source:
    format: str
    document: Document
    rewrite: Callable[[Document], str]
    """Returns the file with the text of a corrected document in it. It may be called once."""
    has_physical_units: bool = False
    """Whether the file measures in millimetres or inches, so that its pixels are at an assumed resolution."""


def original_starts(line: Line) -> Iterator[tuple[int, Correction]]:
    """Yield each correction with the index in `line.original` at which its old text starts."""
    shift = 0
    for change in line.corrections:
        yield change.start + shift, change
        shift += len(change.old) - len(change.new)


def distribute(pieces: Sequence[str], lines: Iterable[Line]) -> list[str]:
    """Apply the lines' corrections to pieces of text that spell the lines, give or take white space.

    The pieces are the texts of a file's elements, such as its words. A change to what no piece holds is left out.
    """
    original, changes = "", []
    for line in lines:
        changes += [(len(original) + start, change) for start, change in original_starts(line)]
        original += line.original
    if not changes:
        return list(pieces)
    joined = "".join(pieces)
    places = _places(original, joined)
    # What each character of the pieces becomes. The list keeps its length, so the pieces keep their bounds.
    successors = list(joined)
    for start, change in changes:
        old, new = change.old, change.new
        targets = [places[index] for index in range(start, start + len(old)) if index in places]
        if len(targets) == len(old) == len(new):  # Each piece keeps its number of characters.
            for target, char in zip(targets, new, strict=True):
                successors[target] = char
        elif targets:  # The piece with the first of the old characters gets all the new.
            for target in targets:
                successors[target] = ""
            successors[targets[0]] = new
        elif not old and start - 1 in places:  # An insertion joins the character before it, or else the one after.
            successors[places[start - 1]] += new
        elif not old and start in places:
            successors[places[start]] = new + successors[places[start]]
    ends = accumulate(map(len, pieces))
    return ["".join(successors[end - len(piece) : end]) for piece, end in zip(pieces, ends, strict=True)]


def _places(original: str, joined: str) -> dict[int, int]:
    """Map each index of the original to the index of the same character in the joined pieces, if they have it."""
    in_original, in_joined = unspaced_indices(original), unspaced_indices(joined)
    matches = Levenshtein.opcodes("".join(original.split()), "".join(joined.split())).as_matching_blocks()
    places = {in_original[match.a + step]: in_joined[match.b + step] for match in matches for step in range(match.size)}
    # A space has a place only if the pieces have it too, after the same character.
    for index, char in enumerate(original):
        if char.isspace() and index - 1 in places and joined.startswith(char, places[index - 1] + 1):
            places[index] = places[index - 1] + 1
    return places


def unspaced_indices(text: str) -> list[int]:
    """Return the index of each character that is no white space."""
    return [index for index, char in enumerate(text) if not char.isspace()]
