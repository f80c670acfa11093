"""How text layers come back from pdftotext and PDFium: `python -m benchmarks.pdf`."""

from __future__ import annotations

import re
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import img2pdf

import postproc
from benchmarks.measuring import CJKPOST, measure, percent, table
from benchmarks.pdf_text import extracted_lines, found_boxes
from benchmarks.samples import FOLDERS, Sample, samples
from dictionaries.language.scripts import is_cjk_letter
from spotter.boxes import union

_WRITERS = ("cjkpost ocr", "OCRmyPDF --cjkpost", "OCRmyPDF")
_COVERED = 0.7
"""A match is in place if it overlaps the printed word by more than this."""
_WORD_LETTERS, _WORD_EVERY = 3, 12
"""A word of so many letters is searched for at every so many characters of a line."""


def _write(writer: str, sample: Sample, scan: Path, page: postproc.Page, output: Path) -> list[str]:
    """Make the PDF, and return the lines that its maker read. `page` is what cjkpost reads on the scan."""
    if writer == "cjkpost ocr":
        measure([*CJKPOST, "ocr", scan, "-l", sample.lang, "-o", output])
        return page.text.splitlines()
    stock = ["-l", sample.folder, "--tesseract-pagesegmode", 5 if sample.vertical else 6]
    options = ["--cjkpost", "-l", sample.lang] if writer.endswith("--cjkpost") else stock
    sidecar = output.with_suffix(".txt")
    measure(
        [sys.executable, "-m", "ocrmypdf", "--output-type=pdf", "-O0", *options, "--sidecar", sidecar, scan, output]
    )
    lines = [line.strip() for line in sidecar.read_text(encoding="utf-8").splitlines() if line.strip()]
    if options is stock and sample.vertical:
        # Tesseract's vertical models print a space after nearly every character, which the page does not have.
        return [re.sub(r"(?<=[^!-~]) +| +(?=[^!-~])", "", line) for line in lines]
    return lines


def _words_in_place(output: Path, page: postproc.Page) -> Iterator[bool]:
    """Search for a word from each part of each line, and see whether a match covers it."""
    for line in page.lines:
        for start in range(0, len(line.text) - _WORD_LETTERS + 1, _WORD_EVERY):
            letters = line.characters[start : start + _WORD_LETTERS]
            word, place = "".join(char.text for char in letters), union(char.box for char in letters)
            if place and all(map(is_cjk_letter, word)):
                yield any(box.overlap(place) > _COVERED for box in found_boxes(output, word, page.width))


def _rows(folder: str, scratch: Path) -> Iterator[list[object]]:
    counts_by_writer: dict[str, Counter[str]] = {writer: Counter() for writer in _WRITERS}
    scan, output = scratch / "scan.pdf", scratch / "out.pdf"
    for sample in samples(folder):
        if not sample.group.endswith(("_clean", "classical")):
            continue
        scan.write_bytes(img2pdf.convert(str(sample.image), layout_fun=img2pdf.get_fixed_dpi_layout_fun((300, 300))))
        (page,) = postproc.ocr(scan, sample.lang).pages
        for writer, counts in counts_by_writer.items():
            lines = Counter(_write(writer, sample, scan, page, output))
            for reader, extracted in extracted_lines(output).items():
                counts[reader] += (Counter(extracted) & lines).total()
            covered = list(_words_in_place(output, page))
            counts.update(lines=lines.total(), words=len(covered), covered=sum(covered))
    for writer, counts in counts_by_writer.items():
        whole = (percent(counts[reader], counts["lines"], 1) for reader in ("pdftotext", "pdfium"))
        yield [f"{folder}, {writer}", counts["lines"], *whole, percent(counts["covered"], counts["words"], 1)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        table(
            "Text layers",
            ["PDF", "lines", "whole in pdftotext %", "whole in PDFium %", "words found in place %"],
            (row for name in sys.argv[1:] or FOLDERS for row in _rows(name, Path(temporary))),
        )
