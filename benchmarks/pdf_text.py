"""What PDF readers give back from a text layer. The tests use this too."""

from __future__ import annotations

import subprocess
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import pypdfium2

from spotter.boxes import Box, union


def extracted_lines(path: Path) -> dict[str, list[str]]:
    """Return the lines that pdftotext and PDFium extract."""
    poppler = subprocess.run(["pdftotext", str(path), "-"], capture_output=True, check=True).stdout.decode()
    with pypdfium2.PdfDocument(path) as pdf:
        pdfium = "\n".join(page.get_textpage().get_text_range() for page in pdf)
    return {
        name: [line.strip() for line in text.splitlines() if line.strip()]
        for name, text in (("pdftotext", poppler), ("pdfium", pdfium))
    }


def match_counts(path: Path, words: Iterable[str]) -> Counter[str]:
    """Return how often PDFium's search finds each word on the first page."""
    with pypdfium2.PdfDocument(path) as pdf:
        text = pdf[0].get_textpage()
        return Counter(word for word in words for _ in iter(text.search(word, consecutive=True).get_next, None))


def found_boxes(path: Path, word: str, width_px: int, page_index: int = 0) -> list[Box]:
    """Return where PDFium's search finds the word, in the pixels of the page as it is shown."""
    found: list[Box] = []
    with pypdfium2.PdfDocument(path) as pdf:
        page = pdf[page_index]
        size = width_px, round(width_px * page.get_height() / page.get_width())
        text, converter = page.get_textpage(), pypdfium2.PdfPosConv(page, (0, 0, *size, 0))
        search = text.search(word)
        while match := search.get_next():
            corners = []
            for index in range(text.count_rects(*match)):
                left, bottom, right, top = text.get_rect(index)
                corners += [converter.to_bitmap(left, bottom), converter.to_bitmap(right, top)]
            if box := union(Box(x, y, x, y) for x, y in corners):
                found.append(box)
    return found
