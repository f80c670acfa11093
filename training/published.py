"""Tesseract's readings of published PDFs, beside their text layers. Each page is read once, and kept."""

from __future__ import annotations

import ctypes
import json
import re
import tempfile
import unicodedata
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import cv2
import numpy as np
import pypdfium2 as pdfium
import pytesseract
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein

from dictionaries.user.terms import searchable
from training.paths import PDFS, WORK, is_held_out

_RESERVED_FONTS = re.compile(r"(^|\+)(IPA|Takao|Un[A-Z]|TW-?Sung)|Zen ?Hei")
"""The typefaces that are kept for testing."""
_KANGXI_RADICAL = re.compile("[\u2f00-\u2fd5]")
"""Some PDFs code Han characters so."""
_MARGIN_PX = 20
_WORST_PAGE = 0.4
"""Beyond this error rate the reading cannot be lined up with its truth."""


class Wear(NamedTuple):
    """How a page is scanned. The default is the binary 200 ppi copy that the benchmarks measure on."""

    ppi: int = 200
    blur_px: float = 0.7
    noise: float = 14.0
    """The standard deviation of the grain, in grey levels."""
    threshold: int | None = 160
    """Greys below it turn black. None keeps the greys."""


CLEAN = Wear(ppi=300, blur_px=0.0, noise=0.0, threshold=None)


class ReadPage(NamedTuple):
    truth: str
    text: str
    """Tesseract's plain text."""
    hocr: str
    """The same reading, with confidences and, if they were asked for, candidates."""

    @property
    def is_usable(self) -> bool:
        return Levenshtein.normalized_distance(searchable(self.text), searchable(self.truth)) < _WORST_PAGE


class Run(NamedTuple):
    """A line of the text layer. In points: `start` and `end` along it, `middle` and `size` across it."""

    text: str
    start: float
    end: float
    middle: float
    size: float


def is_vertical(page: pdfium.PdfPage) -> bool:
    layer = page.get_textpage()
    steps = [(layer.get_charbox(index), layer.get_charbox(index + 1)) for index in range(0, layer.count_chars() - 1, 9)]
    return 2 * sum(abs(first[1] - second[1]) > abs(first[0] - second[0]) for first, second in steps) > len(steps)


def runs(page: pdfium.PdfPage) -> Iterator[Run]:
    layer, vertical = page.get_textpage(), is_vertical(page)
    text = "".join(chr(pdfium.raw.FPDFText_GetUnicode(layer, index)) for index in range(layer.count_chars()))
    # PDFium marks a hyphen at a line's end with U+0002.
    for line in re.finditer(r"\S[^\r\n\x02]*\x02?", text):
        places = [place for place in range(*line.span()) if not text[place].isspace()]
        left, bottom, right, top = np.array([layer.get_charbox(place) for place in places]).T
        starts, ends, near, far = (-top, -bottom, -right, -left) if vertical else (left, right, -top, -bottom)
        size = float((far - near).max())
        # It also joins lines that a raised mark makes overlap. They part where the text jumps back.
        breaks = [0, *(np.flatnonzero(np.diff(starts) < -3 * size) + 1).tolist(), len(places)]
        for first, last in pairwise(breaks):
            spelled = text[places[first] : places[last - 1] + 1].replace("\x02", "-")
            spelled = _KANGXI_RADICAL.sub(lambda radical: unicodedata.normalize("NFKC", radical[0]), spelled)
            middle = float(np.median((near + far)[first:last])) / 2
            yield Run(spelled, starts[first:last].min(), ends[first:last].max(), middle, size)


def true_text(page: pdfium.PdfPage) -> str:
    """Return the text layer row by row, which is the order in which Tesseract reads one block."""
    rows: list[list[Run]] = []
    for run in sorted(runs(page), key=lambda run: run.middle):
        if not rows or run.middle - rows[-1][0].middle > 0.5 * min(run.size, rows[-1][0].size):
            rows.append([])
        rows[-1].append(run)
    return "".join(" ".join(run.text for run in sorted(row, key=lambda run: run.start)) + "\n" for row in rows)


def uses_reserved_font(page: pdfium.PdfPage) -> bool:
    layer, name = page.get_textpage(), ctypes.create_string_buffer(256)
    for index in range(0, layer.count_chars(), 5):
        pdfium.raw.FPDFText_GetFontInfo(layer, index, name, len(name), None)
        if _RESERVED_FONTS.search(name.value.decode("latin-1")):
            return True
    return False


def _scanned(page: pdfium.PdfPage, wear: Wear, seed: int) -> NDArray[np.uint8]:
    grey = page.render(scale=CLEAN.ppi / 72, grayscale=True).to_numpy().squeeze()
    left, top, width, height = cv2.boundingRect((grey < 200).astype(np.uint8))
    grey = np.pad(grey[top : top + height, left : left + width], _MARGIN_PX, constant_values=255)
    scale = wear.ppi / CLEAN.ppi
    soft: NDArray[Any] = cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA).astype(np.float32)
    if wear.blur_px:
        soft = cv2.GaussianBlur(soft, (0, 0), wear.blur_px)
    soft = soft + wear.noise * np.random.default_rng(seed).standard_normal(soft.shape, np.float32)
    scan = soft.clip(0, 255) if wear.threshold is None else np.where(soft < wear.threshold, 0, 255)
    return scan.astype(np.uint8)


def _kept(path: Path) -> Path:
    return WORK / "published" / path.parent.parent.name / path.parent.name / path.stem


def read_page(path: Path, number: int, wear: Wear, model: str, *, candidates: bool = False) -> ReadPage:
    """Return Tesseract's reading of a page as one block of text, from the cache if it is there."""
    kept = _kept(path) / f"{number:03}.json"
    if not kept.exists():
        page = pdfium.PdfDocument(path)[number]
        config = f"--psm {5 if '_vert' in model else 6} --dpi {wear.ppi} -c preserve_interword_spaces=1"
        config += " -c tessedit_do_invert=0 -c tessedit_create_txt=1 -c tessedit_create_hocr=1"
        config += " -c lstm_choice_mode=2" * candidates
        with tempfile.TemporaryDirectory() as folder:
            image = Path(folder, "page.pgm")
            cv2.imwrite(str(image), _scanned(page, wear, number))
            pytesseract.pytesseract.run_tesseract(str(image), str(image.with_suffix("")), "", model, config)
            outputs = [image.with_suffix(suffix).read_text(encoding="utf-8") for suffix in (".txt", ".hocr")]
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_text(json.dumps([true_text(page), *outputs]))
    return ReadPage(*json.loads(kept.read_text()))


def training_documents(lang: str, held_out: bool = False) -> dict[Path, list[ReadPage]]:
    """Return the pages of the training PDFs that have been read so far, and can be lined up with their truth."""
    found = {}
    for path in sorted((PDFS / "train" / lang).glob("*.pdf")):
        pages = (ReadPage(*json.loads(kept.read_text())) for kept in sorted(_kept(path).glob("*.json")))
        if is_held_out(path) == held_out and (usable := [page for page in pages if page.is_usable]):
            found[path] = usable
    return found
