"""How much of the true text PDF readers find in each program's text layer: `python -m benchmarks.pdf`.

The truth is the samples' own text, and owes nothing to any of the programs. The samples have no true boxes, so places
are measured on one more page for each folder, which is set from the start of that text.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import img2pdf
from PIL import Image
from rapidfuzz.distance import Levenshtein

from benchmarks.measuring import CJKPOST, measure, percent, table
from benchmarks.pdf_text import extracted_lines, found_boxes, match_counts
from benchmarks.samples import FOLDERS, Sample, samples
from dictionaries.language.scripts import is_cjk_letter
from postproc.evaluation.errors import comparable
from spotter.boxes import union
from training.synthesis.plain import TEST_FACES, set_page, wrap

_WRITERS = ("cjkpost ocr", "OCRmyPDF --cjkpost", "OCRmyPDF")
_READERS = ("pdftotext", "pdfium")
_HEADS = (
    "PDF",
    "pages",
    "words",
    "errors in pdftotext %",
    "errors in PDFium %",
    "words found in pdftotext %",
    "words found by PDFium %",
    "words in place on a set page %",
)
_COVERED = 0.7
"""A match is in place if it overlaps the printed word by more than this."""
_WORD_LETTERS = 3
"""Every run of so many letters in a true line counts as a word to search for."""
_SET_LINES, _SET_LINE_LENGTH = 10, 30
_PPI = 300


def _words(line: str) -> Iterator[tuple[int, str]]:
    for start in range(len(line) - _WORD_LETTERS + 1):
        if all(map(is_cjk_letter, word := line[start : start + _WORD_LETTERS])):
            yield start, word


def _layered_pdfs(image: Path, sample: Sample, scratch: Path) -> Iterator[tuple[str, Path]]:
    """Yield each writer with its PDF of the image. Only Tesseract is told the direction of the text."""
    scan, output = scratch / "scan.pdf", scratch / "out.pdf"
    scan.write_bytes(img2pdf.convert(str(image), layout_fun=img2pdf.get_fixed_dpi_layout_fun((_PPI, _PPI))))
    ocrmypdf = [sys.executable, "-m", "ocrmypdf", "--output-type=pdf", "-O0", scan, output]
    model = "kor+eng" if sample.folder == "kor" else sample.folder
    commands: tuple[list[object], ...] = (
        [*CJKPOST, "ocr", scan, "-l", sample.lang, "-j", 1, "-o", output],
        [*ocrmypdf, "--cjkpost", "-l", sample.lang],
        [*ocrmypdf, "-l", model, "--tesseract-pagesegmode", 5 if sample.vertical else 6],
    )
    for writer, command in zip(_WRITERS, commands, strict=True):
        output.unlink(missing_ok=True)
        measure(command)
        yield writer, output


def _text_counts(pdf: Path, truth: str) -> Counter[str]:
    """Errors leave white space out. A search does not, and no word counts more often than the page has it."""
    words = Counter(word for line in truth.splitlines() for _, word in _words(line))
    counts = Counter(pages=1, characters=len(comparable(truth)), words=words.total())
    texts = {reader: "\n".join(lines) for reader, lines in extracted_lines(pdf).items()}
    for reader, text in texts.items():
        counts[f"errors {reader}"] = Levenshtein.distance(comparable(text), comparable(truth))
    extracted = Counter(word for _, word in _words(texts["pdftotext"]))
    counts["found pdftotext"] = (words & extracted).total()
    counts["found pdfium"] = (words & match_counts(pdf, words)).total()
    return counts


def _place_counts(sample: Sample, scratch: Path) -> Iterator[tuple[str, Counter[str]]]:
    lines = wrap(sample.truth, _SET_LINE_LENGTH)[:_SET_LINES]
    grey, boxes = set_page(lines, TEST_FACES[sample.lang], sample.vertical)
    Image.fromarray(grey).save(image := scratch / "set.png")
    printed = [
        (word, place)
        for line, line_boxes in zip(lines, boxes, strict=True)
        for start, word in _words(line)
        if (place := union(line_boxes[start : start + _WORD_LETTERS]))
    ]
    for writer, pdf in _layered_pdfs(image, sample, scratch):
        covered = sum(
            any(box.overlap(place) > _COVERED for box in found_boxes(pdf, word, grey.shape[1]))
            for word, place in printed
        )
        yield writer, Counter(printed=len(printed), covered=covered)


def _rows(folder: str, most_pages: int | None, scratch: Path) -> Iterator[list[object]]:
    clean = [sample for sample in samples(folder) if sample.group.endswith(("_clean", "classical"))]
    # Spread over the groups, so that a few pages are not all of one kind.
    chosen = clean[:: -(-len(clean) // most_pages)] if most_pages else clean
    totals = dict(_place_counts(next(sample for sample in clean if sample.group == "rendered_clean"), scratch))
    for sample in chosen:
        for writer, pdf in _layered_pdfs(sample.image, sample, scratch):
            totals[writer].update(_text_counts(pdf, sample.truth))
    for writer, counts in totals.items():
        errors = (percent(counts[f"errors {reader}"], counts["characters"], 1) for reader in _READERS)
        found = (percent(counts[f"found {reader}"], counts["words"], 1) for reader in _READERS)
        in_place = percent(counts["covered"], counts["printed"], 1)
        yield [f"{folder}, {writer}", counts["pages"], counts["words"], *errors, *found, in_place]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", default=FOLDERS)
    parser.add_argument("--pages", type=int, help="Take at most so many pages of each folder.")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        rows = (row for folder in arguments.folders for row in _rows(folder, arguments.pages, Path(scratch)))
        table("Text layers", _HEADS, rows)


if __name__ == "__main__":
    main()
