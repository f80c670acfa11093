"""Orders articles that wrap around each other, where no blank runs right across or down."""

from __future__ import annotations

from spotter.layout.groups import Group, extent
from spotter.layout.pieces import Piece

_CLOSEST, _FURTHEST = -0.3, 1.3
"""The blank between two lines of one article."""
_SAME_SIZE = 4 / 3
_LEAST_SHARED = 0.7
"""Of the shorter line's length."""


def stacks(group: Group) -> list[Group]:
    """Chain each line to the one below it, and order the chains as Breuel (2003) orders lines."""
    chains: list[Group] = []
    for piece in sorted(group, key=lambda piece: piece.middle):
        if chain := next((chain for chain in chains if _goes_on(chain[-1], piece)), None):
            chain.append(piece)
        else:
            chains.append([piece])
    extents = list(map(extent, chains))
    waiting = {
        number: {earlier for earlier, other in enumerate(extents) if _precedes(other, whole)}
        for number, whole in enumerate(extents)
    }
    ordered = []
    while waiting:
        # Where the chains wait for each other in a circle, the one that waits for fewest goes first.
        number = min(waiting, key=lambda number: len(waiting[number]))
        del waiting[number]
        ordered.append(chains[number])
        for earlier in waiting.values():
            earlier.discard(number)
    return ordered


def _goes_on(above: Piece, below: Piece) -> bool:
    return (
        _CLOSEST < (below.low - above.high) / above.size < _FURTHEST
        and 1 / _SAME_SIZE < below.size / above.size < _SAME_SIZE
        and below.crosses == above.crosses
        and below.shared_length(above) > _LEAST_SHARED * min(below.length, above.length)
    )


def _precedes(one: Piece, other: Piece) -> bool:
    if one.shared_length(other) > one.size:
        return one.low < other.low
    return one.start < other.start and one.low < other.high
