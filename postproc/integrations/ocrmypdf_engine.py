"""The OCR engine that the OCRmyPDF plugin supplies."""

from __future__ import annotations

import logging
import os
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from ocrmypdf import exceptions
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine

from dictionaries.base.errors import CjkpostError, MissingDependencyError
from dictionaries.language.profiles import parse_language
from dictionaries.language.scripts import HAN, HANGUL
from dictionaries.user.files import load_dictionaries
from postproc.document import Document, Line, Page
from postproc.formats import hocr
from postproc.pdf.geometry import Run, runs_of
from postproc.pipeline.from_image import Settings, draft_page, whole_document
from postproc.tesseract.installation import installation
from postproc.tesseract.runner import TesseractOptions, TesseractTimeoutError
from postproc.version import SOFTWARE
from spotter.images.pages import load_page

try:
    from ocrmypdf.models.ocr_element import Baseline, BoundingBox, OcrClass, OcrElement
except ImportError as error:
    raise exceptions.MissingDependencyError("--cjkpost needs OCRmyPDF 17 or later") from error

_NEEDS_NO_SPACE = re.compile(f"[{HAN}{HANGUL}\u3001-\u30ff\u3130-\u318f\uff01-\uffef](?<![\uf900-\ufaff])").fullmatch
"""OCRmyPDF joins two words without a space only if both consist of these."""


def _settings(options: Any) -> Settings:
    names = getattr(options, "cjkpost_dict", None) or ()
    paths = [names] if isinstance(names, str | os.PathLike) else names
    stamped = tuple((os.fspath(path), os.path.exists(path) and os.path.getmtime(path)) for path in paths)
    return _load_settings("+".join(options.languages), stamped, options.tesseract.timeout or 0)


@lru_cache(maxsize=2)
def _load_settings(languages: str, dictionaries: tuple[tuple[str, float], ...], timeout_s: float) -> Settings:
    # `eng` alone is OCRmyPDF's default, so it means that no language was given.
    language = parse_language(None if languages == "eng" else languages)
    return Settings(
        language,
        load_dictionaries((path for path, _ in dictionaries), language.profile),
        tesseract=TesseractOptions(timeout_s),
    )


def check(options: Any) -> None:
    if options.pdf_renderer == "sandwich":
        raise exceptions.BadArgsError("--cjkpost cannot be used with --pdf-renderer sandwich, which bypasses it")
    try:
        if profile := _settings(options).language.profile:
            installation(profile.name).require(profile.name)
    except MissingDependencyError as error:
        raise exceptions.MissingDependencyError(str(error)) from error
    except CjkpostError as error:
        raise exceptions.BadArgsError(f"--cjkpost: {error}") from error


def _read(input_file: Path, options: Any) -> Document:
    image, settings = load_page(input_file), _settings(options)
    blank = Document((Page((), *image.geometry),))
    try:
        # To OCRmyPDF a time limit of 0 means "no OCR".
        return (
            blank
            if options.tesseract.timeout == 0
            else whole_document([draft_page(image, settings)], str(input_file), settings)
        )
    except TesseractTimeoutError as error:
        logging.getLogger("ocrmypdf.cjkpost").warning("%s: the page gets no text", error)
        return blank
    except MissingDependencyError as error:
        raise exceptions.MissingDependencyError(str(error)) from error
    except CjkpostError as error:
        raise exceptions.SubprocessOutputError(str(error)) from error


def _pieces(text: str) -> Iterator[tuple[int, int]]:
    """Cut a line into as many words as the renderer will join again with exactly the real spaces."""
    start = 0
    for run in re.finditer(r"\S+", text):
        if start < run.start() or not all(map(_NEEDS_NO_SPACE, run[0])):
            # The renderer ends such a word with a space, which stands for the real one.
            yield start, run.end()
            start = run.end() + 1
        elif run.end() == len(text):
            # Pairs follow the printed places closely; PDFium would give a lone character in a column its own line.
            yield from pairwise([*range(start, max(run.end() - 1, start + 1), 2), run.end()])


def _box(run: Run, start: int, end: int) -> BoundingBox:
    xs, ys = zip(run.to_page(run.edges[start], run.top), run.to_page(run.edges[end], run.bottom), strict=True)
    return BoundingBox(min(xs), min(ys), max(xs), max(ys))


def _line_elements(page: Page, lang: str | None) -> list[OcrElement]:
    elements: list[OcrElement] = []
    following = None
    for line, run, _ in reversed(list(runs_of(page))):
        pieces = list(_pieces(line.text))
        while run.turns and len(pieces) > 1 and not run.may_end_with(pieces[-1][0], following):
            pieces[-2:] = [(pieces[-2][0], pieces[-1][1])]
        following = run.out_of_level(following) if run.turns and len(pieces) == 1 else run
        elements.append(_line_element(line, following, pieces, lang))
    return elements[::-1]


def _line_element(line: Line, run: Run, pieces: list[tuple[int, int]], lang: str | None) -> OcrElement:
    words = [OcrElement(OcrClass.WORD, _box(run, start, end), text=line.text[start:end]) for start, end in pieces]
    return OcrElement(
        OcrClass.LINE, _box(run, 0, len(line.text)), children=words, language=lang,
        baseline=Baseline(0, -0.08 * (run.bottom - run.top)), textangle=(0, -90, 180, 90)[run.turns],
    )  # fmt: skip


class Engine(TesseractOcrEngine):
    @staticmethod
    def creator_tag(options: Any) -> str:
        return f"{TesseractOcrEngine.creator_tag(options)} + {SOFTWARE}"

    @staticmethod
    def supports_generate_ocr() -> bool:
        return True

    @staticmethod
    def generate_ocr(input_file: Path, options: Any, page_number: int = 0) -> tuple[OcrElement, str]:
        document = _read(input_file, options)
        page = document.pages[0]
        lines = _line_elements(page, document.lang)
        whole = BoundingBox(0, 0, page.width, page.height)
        return OcrElement(OcrClass.PAGE, whole, children=lines, dpi=page.dpi, page_number=page_number), page.text

    @staticmethod
    def generate_hocr(input_file: Path, output_hocr: Path, output_text: Path, options: Any) -> None:
        document = _read(input_file, options)
        output_hocr.write_text("".join(hocr.write(document, document.pages)), encoding="utf-8")
        output_text.write_text(document.text, encoding="utf-8")
