"""Judges whether a grid is a table, and not prose in columns, a list, a contents page, a chart or a boxed note."""

from __future__ import annotations

import numpy as np

from spotter.arrays import Numbers
from spotter.layout.tables.cells import Cell
from spotter.layout.tables.models import squashed
from spotter.layout.tables.regions import Region
from spotter.layout.tables.words import LIST_MARKER

_LONG_LINE = 12
"""Longer lines are usual in prose, and rare in cells."""
_ALIGNED = 0.3
"""Entries that stand within this of each other are aligned."""


def is_contents(cells: list[Cell]) -> bool:
    """Whether the last of a few columns holds page numbers: whole, small and rising."""
    columns = max(cell.columns.stop for cell in cells)
    texts = [cell.words[-1].text.strip(".·…-") for cell in cells if cell.words and cell.columns.start == columns - 1]
    pages = [int(text) for text in texts if text.isdecimal() and len(text) < 4]
    falls = int(np.count_nonzero(np.diff(pages) < 0))
    are_pages = len(pages) >= 0.7 * len(texts) and falls <= len(pages) // 10 and len(set(pages)) > 1
    other_amounts = sum(
        cell.words[0].is_amount for cell in cells if cell.words and 0 < cell.columns.start < columns - 1
    )
    return columns < 4 and are_pages and 2 * other_amounts < len(pages)


def measures(cells: list[Cell], region: Region, page_size: float) -> Numbers:
    """Return what the model sees of a grid. `page_size` is that of the page's usual type."""
    size, frame, filled = region.size, region.frame, [cell for cell in cells if cell.words]
    rows, columns = max(cell.rows.stop for cell in cells), max(cell.columns.stop for cell in cells)
    start, end, low, high = frame.bounds
    row_of, column_of = np.array([(cell.rows.start, cell.columns.start) for cell in filled]).T
    firsts = [cell.words[0] for cell in filled]
    lines = [word for cell in filled for word in cell.words]
    lengths, sizes = np.array([(word.length, word.size) for word in lines]).T / size
    totals = np.array([sum(word.length for word in cell.words) for cell in filled]) / size
    in_row, in_column = np.bincount(row_of, minlength=rows), np.bincount(column_of, minlength=columns)
    is_amount = np.array([word.is_amount for word in firsts])
    is_marker = np.array([bool(LIST_MARKER.fullmatch(word.text)) for word in firsts])
    by_column = [np.bincount(column_of, each, columns) / in_column.clip(1) for each in (is_amount, is_marker, totals)]
    places = np.array([(word.start, word.centre, word.end) for word in firsts]) / size
    aligned = [_aligned_share(places[column_of == column]) for column in np.flatnonzero(in_column > 1)] or [0]
    middles = np.array([word.middle for word in firsts]) / size
    level = np.count_nonzero((np.diff(row_of) == 0) & (abs(np.diff(middles)) < _ALIGNED / 2)) / max(
        1, len(filled) - rows
    )
    along = region.rules.along
    spans = (along[:, 1].clip(start, end) - along[:, 0].clip(start, end)) / (end - start)
    long_rules = along[spans > 0.8, 2]
    overhang = np.maximum(start - along[:, 0], along[:, 1] - end).clip(0) / size
    stray = sum(np.sum(each[:, 1] - each[:, 0]) for each in region.rules)
    drawn = (frame.along @ np.diff(frame.xs)).sum() + (np.diff(frame.ys) @ frame.across).sum()
    heights = np.diff(sorted({cell.bounds[2] for cell in cells} | {high})) / size
    text = "".join(word.text for word in lines)
    counts = [
        rows, columns, len(filled), np.count_nonzero(in_row > 1), np.count_nonzero(in_column > 1), is_amount.sum(),
        len(along), len(long_rules), len(region.rules.across), max(len(cell.words) for cell in filled),
        (end - start) / size, totals.mean(), np.median(totals), totals.max(), lengths.max(), by_column[2].min(),
        by_column[2].max(), by_column[2][0], by_column[2][-1], np.median(heights), heights.max(),
        np.median(overhang) if len(along) else 0,
    ]  # fmt: skip
    shares = [
        frame.is_drawn, len(filled) / len(cells), len(filled) / (rows * columns), np.mean(in_row > 1),
        np.mean(in_row == columns), in_row[0] / columns,
        in_column.min() / rows, in_column.max() / rows, is_amount.mean(),
        by_column[0].max(), by_column[0][0], by_column[0][-1], by_column[1][0], np.mean(lengths > _LONG_LINE),
        np.mean([len(cell.columns) > 1 for cell in filled]), np.mean([len(cell.rows) > 1 for cell in filled]),
        np.mean([len(word.text) == 1 for word in firsts]), np.mean([word.text[-1] == ":" for word in firsts]),
        np.mean([":" in word.text for word in firsts]),
        np.mean(["," in word.text and word.is_amount for word in firsts]),
        10 * sum(map(text.count, "。、,")) / len(text), sum(map(text.count, "=+×")) / len(lines),
        min(aligned), np.mean(aligned), min(level, 1), min(sizes.std(), 1), np.log(size / page_size),
        min(spans.sum() / rows, 2), np.any(abs(long_rules - low) < size), np.any(abs(long_rules - high) < size),
        frame.along.mean(), frame.across.mean(), min(stray / drawn, 2),
        lengths.sum() * size**2 / ((end - start) * (high - low)),
    ]  # fmt: skip
    return np.array([*squashed(np.array(counts)), *shares], np.float32)


def _aligned_share(places: Numbers) -> float:
    """Return the share of a column's entries that agree in their start, their centre or their end."""
    return float((abs(places - np.median(places, axis=0)) < _ALIGNED).mean(axis=0).max())
