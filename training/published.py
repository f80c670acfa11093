"""Tesseract's readings of published PDFs, beside their text layers. Each page is read once, and kept."""

from __future__ import annotations

import json
import re
import tempfile
from itertools import pairwise
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

import cv2
import numpy as np
import pypdfium2 as pdfium
import pytesseract
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein

from dictionaries.language.scripts import HANGUL
from dictionaries.user.terms import searchable
from training.charsets import LOWERED, RAISED
from training.labelled.text_layer import PdfLine, read_lines
from training.paths import PDFS, WORK, is_held_out

_WORD_LETTERS = re.compile(f"[A-Za-z{HANGUL}]+")
_WORD_GAP, _CELL_GAP = 0.4, 1.2
"""Blanks that count as a space, between such letters and anywhere, as shares of the type's size. Chosen by eye."""
_ON_THE_BASELINE = str.maketrans({moved: plain for forms in (RAISED, LOWERED) for plain, moved in forms.items()})
"""Tesseract prints no superscripts or subscripts."""
_PAPER_GREY = 200
"""Anything darker is part of the print."""
_MARGIN_PX = 20
_POINTS_AN_INCH = 72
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


class LayerLine(NamedTuple):
    """A line of the text layer. In points: `start` and `end` along it, `middle` and `size` across it."""

    text: str
    start: float
    end: float
    middle: float
    size: float


class TextLayer:
    """A page's text layer, in the page's main direction."""

    def __init__(self, page: pdfium.PdfPage) -> None:
        lines = read_lines(page)
        glyphs = [glyph for line in lines for glyph in line.glyphs]
        self.may_be_trained_on = all(glyph.is_usable for glyph in glyphs)
        """False if any glyph is, or might be, drawn in a face that is reserved for testing."""
        self.vertical = 2 * sum(len(line.glyphs) for line in lines if line.vertical) > len(glyphs)
        self.lines = [self._placed(line) for line in lines]

    @property
    def text(self) -> str:
        """The lines row by row, which is the order in which Tesseract reads one block."""
        rows: list[list[LayerLine]] = []
        for line in sorted(self.lines, key=attrgetter("middle")):
            if not rows or line.middle - rows[-1][0].middle > min(line.size, rows[-1][0].size) / 2:
                rows.append([])
            rows[-1].append(line)
        return "".join(" ".join(line.text for line in sorted(row, key=attrgetter("start"))) + "\n" for row in rows)

    def _placed(self, line: PdfLine) -> LayerLine:
        left, top, right, bottom = np.array([glyph.box for glyph in line.glyphs]).T
        # Columns follow each other leftwards.
        starts, ends, near, far = (top, bottom, -right, -left) if self.vertical else (left, right, top, bottom)
        middle, size = float(np.median(near + far)) / 2, float((far - near).max())
        # Figures and small letters fill less than their row, so the type's band is a better guide than their ink.
        if line.vertical == self.vertical and (band := line.band()):
            middle, size = -band[0] if self.vertical else band[0], band[1]
        return LayerLine(_spelled(line, size), starts.min(), ends.max(), middle, size)


def _spelled(line: PdfLine, size: float) -> str:
    """Return the line's text with its spaces. Some PDFs state none, and only leave room between words."""
    boxes = line.boxes()
    states_spaces = any(glyph.spaced for glyph in line.glyphs[1:])
    parts = [line.glyphs[0].text]
    for (before, glyph), gap in zip(pairwise(line.glyphs), boxes[1:, 0] - boxes[:-1, 1], strict=True):
        parts_words = not states_spaces and _WORD_LETTERS.fullmatch(before.text + glyph.text)
        spaced = glyph.spaced or gap > size * (_WORD_GAP if parts_words else _CELL_GAP)
        parts.append(" " * bool(spaced) + glyph.text)
    return "".join(parts).translate(_ON_THE_BASELINE)


def _scanned(page: pdfium.PdfPage, wear: Wear, seed: int) -> NDArray[np.uint8]:
    grey = page.render(scale=CLEAN.ppi / _POINTS_AN_INCH, grayscale=True).to_numpy().squeeze()
    left, top, width, height = cv2.boundingRect((grey < _PAPER_GREY).astype(np.uint8))
    grey = np.pad(grey[top : top + height, left : left + width], _MARGIN_PX, constant_values=255)
    scale = wear.ppi / CLEAN.ppi
    soft: NDArray[Any] = cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA).astype(np.float32)
    if wear.blur_px:
        soft = cv2.GaussianBlur(soft, (0, 0), wear.blur_px)
    soft = soft + wear.noise * np.random.default_rng(seed).standard_normal(soft.shape, np.float32)
    scan = soft.clip(0, 255) if wear.threshold is None else np.where(soft < wear.threshold, 0, 255)
    return scan.astype(np.uint8)


def _cache_folder(path: Path) -> Path:
    return WORK / "published" / path.parent.parent.name / path.parent.name / path.stem


def read_page(path: Path, number: int, wear: Wear, model: str, *, candidates: bool = False) -> ReadPage:
    """Return Tesseract's reading of a page as one block of text, from the cache if it is there."""
    kept = _cache_folder(path) / f"{number:03}.json"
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
        kept.write_text(json.dumps([TextLayer(page).text, *outputs]))
    return ReadPage(*json.loads(kept.read_text()))


def training_documents(lang: str, held_out: bool = False) -> dict[Path, list[ReadPage]]:
    """Return the pages of the training PDFs that have been read so far, and can be lined up with their truth."""
    found = {}
    for path in sorted((PDFS / "train" / lang).glob("*.pdf")):
        pages = (ReadPage(*json.loads(kept.read_text())) for kept in sorted(_cache_folder(path).glob("*.json")))
        if is_held_out(path) == held_out and (usable := [page for page in pages if page.is_usable]):
            found[path] = usable
    return found
