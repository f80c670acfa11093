"""Makes a table's cells: stacks its entries, draws rows between the stacks, and merges what nothing parts."""

from __future__ import annotations

from bisect import bisect, insort
from typing import NamedTuple

import numpy as np

from spotter.arrays import Mask, Numbers
from spotter.layout.tables.columns import unruled_borders
from spotter.layout.tables.entries import Entry, find_entries, with_borders, with_lost_rules
from spotter.layout.tables.frames import Frame
from spotter.layout.tables.regions import Region
from spotter.layout.tables.words import Word
from spotter.layout.tables.wrapping import Pair, are_wrapped, pairs

_CORE = 0.3
"""A border between rows that passes this near to a line's middle runs through it."""
_CENTRED = 0.5
"""A cell that spans rows has its text within this of their middle."""


class Cell(NamedTuple):
    rows: range
    columns: range
    bounds: tuple[float, float, float, float]
    """Its start, end, low and high."""
    words: tuple[Word, ...] = ()
    """One for each of its lines."""


def find_cells(region: Region) -> list[Cell]:
    """Return the cells row by row. They fill the region's frame."""
    blanks = unruled_borders(region)
    frame = with_borders(with_lost_rules(region.frame, region.words, region.size), blanks)
    entries = find_entries(region, frame, blanks)
    found = pairs(entries, frame)
    wrapped = are_wrapped(found, entries, region).tolist()
    stacks = _stacks(entries, [pair for pair, is_wrapped in zip(found, wrapped, strict=True) if is_wrapped])
    parted = [pair for pair, is_wrapped in zip(found, wrapped, strict=True) if not is_wrapped and not pair.is_ruled]
    ys = _row_borders(stacks, [(entries[above].word, entries[below].word) for above, below, _ in parted], region)
    return _cells(stacks, frame, ys, region)


def has_columns(cells: list[Cell]) -> bool:
    """Whether two columns or more hold text."""
    return len({cell.columns.start for cell in cells if cell.words}) > 1


def _stacks(entries: list[Entry], wrapped: list[Pair]) -> list[list[Entry]]:
    heads = list(range(len(entries)))
    for above, below, _ in wrapped:
        heads[below] = heads[above]
    stacks: dict[int, list[Entry]] = {}
    for head, entry in zip(heads, entries, strict=True):
        stacks.setdefault(head, []).append(entry)
    return list(stacks.values())


def _core(stack: list[Entry]) -> tuple[float, float]:
    first, last = stack[0].word, stack[-1].word
    return first.middle - _CORE * first.size, last.middle + _CORE * last.size


def _row_borders(stacks: list[list[Entry]], parted: list[tuple[Word, Word]], region: Region) -> list[float]:
    """Return the frame's borders, and one more wherever two cells of a column still lack one."""
    ys: list[float] = region.frame.ys.tolist()
    if not parted and len(ys) > 2:
        return ys
    cores = np.array(sorted(map(_core, stacks)))
    reach = np.maximum.accumulate(cores[:-1, 1])
    clear = [_between(low, high, region) for low, high in zip(reach, cores[1:, 0], strict=True) if low < high]
    # In a ruled row, one cell may be set at the top and the next at the bottom. Without rules, those are two rows.
    if len(ys) == 2:
        ys[1:1] = [y for y in clear if ys[0] < y < ys[-1]]
    for above, below in sorted(parted, key=lambda pair: pair[1].middle - pair[0].middle):
        low, high = above.middle + _CORE * above.size, below.middle - _CORE * below.size
        if low < high and bisect(ys, above.middle) == bisect(ys, below.middle):
            insort(ys, next((y for y in clear if low < y < high), _between(low, high, region)))
    return ys


def _between(low: float, high: float, region: Region) -> float:
    places = region.rules.along[:, 2]
    inside = places[(places > low) & (places < high)]
    return float(inside[0] if len(inside) else (low + high) / 2)


def _cells(stacks: list[list[Entry]], frame: Frame, ys: list[float], region: Region) -> list[Cell]:
    xs: list[float] = frame.xs.tolist()
    frame_rows = frame.ys[1:].searchsorted(ys[:-1], "right").clip(0, len(frame.ys) - 2)
    is_frames = np.isin(ys, frame.ys)
    drawn = np.vstack([frame.along[frame_rows], frame.along[-1]]) & is_frames[:, None]
    ruled = drawn if region.frame.is_drawn else drawn | _ruled(xs, ys, region)
    owners = np.full((len(ys) - 1, len(xs) - 1), -1)
    cells: list[Cell] = []

    def claim(rows: range, columns: range, words: tuple[Word, ...] = ()) -> None:
        owners[rows.start : rows.stop, columns.start : columns.stop] = len(cells)
        cells.append(Cell(rows, columns, (xs[columns.start], xs[columns.stop], ys[rows.start], ys[rows.stop]), words))

    for stack in stacks:
        first, last = (bisect(ys, y, 1, len(ys) - 1) - 1 for y in _core(stack))
        columns, words = stack[0].columns, tuple(entry.word for entry in stack)
        own = bisect(ys, (words[0].middle + words[-1].middle) / 2, 1, len(ys) - 1) - 1
        first, last = _within_edges(drawn[:, columns.start], first, own, last)
        while first < last and owners[first, columns.start : columns.stop].max() >= 0:
            first += 1
        if (owner := owners[first : last + 1, columns.start : columns.stop].max()) < 0:
            claim(range(first, last + 1), columns, words)
        else:
            cells[owner] = cells[owner]._replace(words=cells[owner].words + words)
    for number, cell in enumerate(cells):
        if (rows := _room(cell, ruled, is_frames, owners, ys, region.size)) != cell.rows:
            owners[rows.start : rows.stop, cell.columns.start : cell.columns.stop] = number
            cells[number] = cell._replace(rows=rows, bounds=(*cell.bounds[:2], ys[rows.start], ys[rows.stop]))
    joins_next, joins_below = ~frame.across[frame_rows][:, 1:], (is_frames[:, None] & ~drawn)[1:]
    for row, column in np.argwhere(owners < 0).tolist():
        if owners[row, column] < 0:
            stop, bottom = column + 1, row + 1
            while joins_next[row, stop - 1] and owners[row, stop] < 0:
                stop += 1
            while joins_below[bottom - 1, column:stop].all() and owners[bottom, column:stop].max() < 0:
                bottom += 1
            claim(range(row, bottom), range(column, stop))
    cells = cells if region.frame.is_drawn else _around_their_words(cells, owners)
    return sorted(cells, key=lambda cell: (cell.rows.start, cell.columns.start))


def _within_edges(drawn: Mask, first: int, own: int, last: int) -> tuple[int, int]:
    """Text that is typed over a rule stays in its own row."""
    if first == last:
        return first, last
    edges = np.flatnonzero(drawn).tolist()
    return max(first, edges[bisect(edges, own) - 1]), min(last, edges[bisect(edges, own)] - 1)


def _ruled(xs: list[float], ys: list[float], region: Region) -> Mask:
    """Return whether a rule runs along each border between rows, in each column."""
    starts, ends, places = region.rules.along.T
    centres: Numbers = np.convolve(xs, (0.5, 0.5), "valid")
    is_near = abs(np.array(ys)[:, None] - places) < _CORE * region.size
    return is_near @ ((starts[:, None] < centres) & (ends[:, None] > centres))


def _room(cell: Cell, ruled: Mask, is_frames: Mask, owners: Numbers, ys: list[float], size: float) -> range:
    """Return the rows between the rules over and under a cell, if it has them to itself and is meant to fill them."""
    column, rows = cell.columns.start, cell.rows
    if ruled[rows.start, column] and ruled[rows.stop, column]:
        return rows
    edges = np.flatnonzero(ruled[:, column]).tolist()
    first, stop = edges[bisect(edges, rows.start) - 1], edges[bisect(edges, rows.stop - 1)]
    room = owners[first:stop, column : cell.columns.stop]
    if np.count_nonzero(room >= 0) > len(rows) * len(cell.columns):
        return rows
    off_centre = abs(cell.words[0].low + cell.words[-1].high - ys[first] - ys[stop]) / 2
    return range(first, stop) if is_frames[first : stop + 1].all() or off_centre < _CENTRED * size else rows


def _around_their_words(cells: list[Cell], owners: Numbers) -> list[Cell]:
    """Move the border between two neighbours where the words of one hang over it."""
    bounds = [list(cell.bounds) for cell in cells]
    reaches = [
        (min(word.start for word in cell.words), max(word.end for word in cell.words)) if cell.words else None
        for cell in cells
    ]
    for one, other in np.unique(np.stack([owners[:, :-1].ravel(), owners[:, 1:].ravel()], axis=1), axis=0).tolist():
        least, most = (reaches[one] or bounds[one][:1])[-1], (reaches[other] or bounds[other][1:])[0]
        if one != other and least <= most:
            x = min(max(cells[one].bounds[1], least), most)
            if x != cells[one].bounds[1]:
                bounds[one][1] = bounds[other][0] = x
    return [
        cell._replace(bounds=(start, end, low, high))
        for cell, (start, end, low, high) in zip(cells, bounds, strict=True)
    ]
