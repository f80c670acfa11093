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


def _write(writer: str, sample: Sample, scan: Path, output: Path) -> list[str]:
    """Make the PDF, and return the lines that its maker read."""
    if writer == "cjkpost ocr":
        measure([*CJKPOST, "ocr", scan, "-l", sample.lang, "-o", output])
        return measure([*CJKPOST, "ocr", scan, "-l", sample.lang])[0].splitlines()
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
    """Search for a three-letter word from each part of each line, and see whether a match covers it."""
    for line in page.lines:
        for start in range(0, len(line.text) - 2, 12):
            word, place = line.text[start : start + 3], union(own.box for own in line.characters[start : start + 3])
            if place and all(map(is_cjk_letter, word)):
                yield any(box.overlap(place) > _COVERED for box in found_boxes(output, word, page.width))


def _rows(folder: str, scratch: Path) -> Iterator[list[object]]:
    counts: dict[str, Counter[str]] = {writer: Counter() for writer in _WRITERS}
    scan, output = scratch / "scan.pdf", scratch / "out.pdf"
    for sample in (own for own in samples(folder) if own.group.endswith(("_clean", "classical"))):
        scan.write_bytes(img2pdf.convert(str(sample.image), layout_fun=img2pdf.get_fixed_dpi_layout_fun((300, 300))))
        page = postproc.ocr(scan, sample.lang).pages[0]
        for writer, own in counts.items():
            lines = Counter(_write(writer, sample, scan, output))
            own.update({name: (Counter(got) & lines).total() for name, got in extracted_lines(output).items()})
            covered = list(_words_in_place(output, page))
            own.update(lines=lines.total(), words=len(covered), covered=sum(covered))
    for writer, own in counts.items():
        whole = (percent(own[name], own["lines"], 1) for name in ("pdftotext", "pdfium"))
        yield [f"{folder}, {writer}", own["lines"], *whole, percent(own["covered"], own["words"], 1)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        table(
            "Text layers",
            ["PDF", "lines", "whole in pdftotext %", "whole in PDFium %", "words found in place %"],
            (row for name in sys.argv[1:] or FOLDERS for row in _rows(name, Path(temporary))),
        )
