"""Pages with known tables, clean and as worn copies: `python -m benchmarks.tables`."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from statistics import fmean

import cv2
import lxml.html
import numpy as np

import postproc
from benchmarks.measuring import table
from benchmarks.samples import SHARED
from postproc.document import Cell, Table
from spotter.arrays import Pixels
from training.published import Wear

_HTML_TABLE = re.compile("<table.*?</table>", re.DOTALL)
_IGNORED = re.compile(r"[\s•●▪■◆]")
"""White space and bullets."""

Pair = tuple[str, str, str]
"""A direction, and the texts of two neighbouring cells."""


def html_tables(text: str) -> list[Table]:
    """Return the HTML tables in a text, which may be Markdown."""
    return [_parsed(markup) for markup in _HTML_TABLE.findall(text)]


def _parsed(markup: str) -> Table:
    rows, taken = [], set[tuple[int, int]]()
    for row, element in enumerate(lxml.html.fromstring(markup).iter("tr")):
        cells, column = [], 0
        for child in element.iter("td", "th"):
            while (row, column) in taken:
                column += 1
            spans = int(child.get("rowspan", "1")), int(child.get("colspan", "1"))
            cells.append(Cell("".join(map(str, child.itertext())), row, column, *spans))
            taken.update(_places(cells[-1]))
        rows.append(tuple(cells))
    return Table(tuple(rows))


def _places(cell: Cell) -> Iterator[tuple[int, int]]:
    for row in range(cell.row, cell.row + cell.row_span):
        for column in range(cell.column, cell.column + cell.column_span):
            yield row, column


def neighbours(tables: Iterable[Table]) -> Counter[Pair]:
    """Pair each filled cell with the next filled one in each of its rows and columns, and with each only once."""
    pairs = Counter[Pair]()
    for found in tables:
        texts = {cell: _IGNORED.sub("", unicodedata.normalize("NFKC", cell.text)) for cell in found.cells}
        filled = {place: cell for cell, text in texts.items() if text for place in _places(cell)}
        for direction, axis in (("right", 0), ("below", 1)):
            places = sorted(filled, key=lambda place: (place[axis], place[1 - axis]))
            linked = {(filled[one], filled[other]) for one, other in pairwise(places) if one[axis] == other[axis]}
            pairs.update((direction, texts[one], texts[other]) for one, other in linked if one is not other)
    return pairs


def table_f1(found: Iterable[Table], true: Iterable[Table]) -> float:
    """Return the measure of ICDAR 2013, in per cent: F1 over the pairs of neighbouring cells' exact texts."""
    ours, theirs = neighbours(found), neighbours(true)
    return 200 * (ours & theirs).total() / total if (total := ours.total() + theirs.total()) else 100.0


def worn_copy(grey: Pixels) -> Pixels:
    """Return a noisy black and white copy of a page at 200 ppi."""
    wear = Wear()
    noisy = cv2.GaussianBlur(grey, (0, 0), wear.blur_px) + np.random.default_rng(0).normal(0, wear.noise, grey.shape)
    return np.where(noisy < (wear.threshold or 0), 0, 255).astype(np.uint8)


def clean_and_worn(truth: Path) -> tuple[Path, Pixels]:
    """Return the page that belongs to a file of true tables, and its copy."""
    name = truth.name.removesuffix(".tables.html")
    image = next(path for path in truth.parent.glob(f"{name}.*") if path.suffix in (".png", ".jpg"))
    return image, worn_copy(np.asarray(cv2.imread(str(image), cv2.IMREAD_GRAYSCALE)))


def _scores(truth: Path) -> list[float]:
    true, scores = html_tables(truth.read_text(encoding="utf-8")), []
    for source in clean_and_worn(truth):
        blocks = postproc.ocr(source, truth.parent.name).blocks
        scores.append(table_f1((block.table for block in blocks if block.table), true))
    return scores


def main() -> None:
    scores = {truth: _scores(truth) for truth in sorted(SHARED.glob("tables/*/*.tables.html"))}
    if not scores:
        raise SystemExit(f"no tables in {SHARED}: set CJKPOST_SHARED")
    rows = {f"{truth.parent.name}/{truth.name.split('.')[0]}": row for truth, row in scores.items()}
    rows["mean"] = [fmean(column) for column in zip(*scores.values(), strict=True)]
    lines = ([name, *(f"{score:.1f}" for score in row)] for name, row in rows.items())
    table("F1 of neighbouring cells, per cent", ["page", "clean", "worn copy"], lines)


if __name__ == "__main__":
    main()
