"""The OCR engine that the OCRmyPDF plugin supplies.

It hands OCRmyPDF a finished text layer. OCRmyPDF's own renderer sets vertical text differently from one release
to the next, in some so that it cannot be searched, and puts spaces around Latin words.
"""

from __future__ import annotations

import logging
import os
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from ocrmypdf import __version__ as ocrmypdf_version
from ocrmypdf import exceptions
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine

from dictionaries.errors import CjkpostError, MissingDependencyError
from dictionaries.language.profiles import parse_language
from dictionaries.user.files import load_dictionaries
from postproc.document import Document, Page
from postproc.formats import hocr
from postproc.integrations.ocrmypdf_16 import keep_each_pages_font, tesseract_option
from postproc.pdf.text_layer import write_text_only
from postproc.pdf.wrapping import ASSUMED_RESOLUTION
from postproc.pipeline.from_image import Settings, draft_page, whole_document
from postproc.pipeline.page_warnings import complaints
from postproc.tesseract.installation import installation
from postproc.tesseract.runner import TesseractOptions, TesseractTimeoutError
from postproc.version import SOFTWARE
from spotter.images.pages import load_page
from spotter.images.pictures import open_frame

_OLDEST_RELEASE = 16
_VERTICAL_BLOCK, _AUTOMATIC_PAGE = 5, 3
"""Tesseract's page segmentation modes."""
_NEURAL_ENGINES = (1, 3)
"""The values of --oem that choose the engine which cjkpost uses anyway."""

log = logging.getLogger("ocrmypdf.cjkpost")


class _DictionaryFile(NamedTuple):
    path: str
    modified: float | None
    """It is part of the cache's key: paperless-ngx runs for weeks, and must notice an edited dictionary."""


def _dictionary_files(options: Any) -> Iterator[_DictionaryFile]:
    given = getattr(options, "cjkpost_dict", None) or ()
    paths = [given] if isinstance(given, str | os.PathLike) else given  # The API may pass one path alone.
    for path in filter(None, [*paths, tesseract_option(options, "user_words")]):
        yield _DictionaryFile(os.fspath(path), os.path.getmtime(path) if os.path.exists(path) else None)


def _settings(options: Any) -> Settings:
    files = tuple(_dictionary_files(options))
    vertical = tesseract_option(options, "pagesegmode") == _VERTICAL_BLOCK
    settings = _load_settings("+".join(options.languages), vertical, files, tesseract_option(options, "timeout") or 0)
    return replace(settings, fast=bool(getattr(options, "cjkpost_fast", False)))


@lru_cache(maxsize=2)
def _load_settings(languages: str, vertical: bool, files: tuple[_DictionaryFile, ...], timeout_s: float) -> Settings:
    # `eng` alone is OCRmyPDF's default, so it means that no language was given.
    language = parse_language(None if languages == "eng" else languages)
    return Settings(
        replace(language, vertical=vertical or language.vertical),
        load_dictionaries((file.path for file in files), language.profile),
        tesseract=TesseractOptions(timeout_s),
    )


def _idle_options(options: Any) -> Iterator[str]:
    """Yield the options given that cannot act, since cjkpost finds and cleans the lines itself."""
    option = partial(tesseract_option, options)
    given = {
        "--tesseract-config": option("config"),
        "--tesseract-pagesegmode": option("pagesegmode") not in (None, _AUTOMATIC_PAGE, _VERTICAL_BLOCK),
        "--tesseract-oem": option("oem") not in (None, *_NEURAL_ENGINES),
        "--tesseract-thresholding": option("thresholding") not in (None, 0, "auto"),
        "--user-patterns": option("user_patterns"),
        "--pdf-renderer": options.pdf_renderer not in ("auto", "sandwich"),
    }
    return (flag for flag, is_given in given.items() if is_given)


def prepare(options: Any) -> None:
    """Check the options, and set OCRmyPDF to take a text layer from its engine."""
    release = int(ocrmypdf_version.partition(".")[0])
    if release < _OLDEST_RELEASE:
        message = f"--cjkpost needs OCRmyPDF {_OLDEST_RELEASE} or later, not {ocrmypdf_version}"
        raise exceptions.MissingDependencyError(message)
    if release == _OLDEST_RELEASE:
        keep_each_pages_font()
    try:
        language = _settings(options).language
        if language.profile:
            model = language.profile.name + "_vert" * bool(language.vertical)
            installation(model).require(model)
    except MissingDependencyError as error:
        raise exceptions.MissingDependencyError(str(error)) from error
    except CjkpostError as error:
        raise exceptions.BadArgsError(f"--cjkpost: {error}") from error
    for flag in _idle_options(options):
        log.warning("%s has no effect with --cjkpost", flag)
    options.pdf_renderer = "sandwich"


def _is_ocr_switched_off(options: Any) -> bool:
    """To OCRmyPDF a time limit of 0 means "no OCR". But the API of 17.0.0 has 0 where its caller gave no limit."""
    is_given = not hasattr(options, "model_fields_set") or "tesseract_timeout" in options.model_fields_set
    return is_given and tesseract_option(options, "timeout") == 0


def _read(input_file: Path, options: Any) -> Document:
    try:
        image, settings = load_page(input_file), _settings(options)
        if not _is_ocr_switched_off(options):
            document = whole_document([draft_page(image, settings)], str(input_file), settings)
            for complaint in complaints(document.pages[0]):
                log.warning("%s", complaint)  # OCRmyPDF adds the page's number.
            return document
    except TesseractTimeoutError as error:
        log.warning("%s: the page gets no text", error)
    except MissingDependencyError as error:
        raise exceptions.MissingDependencyError(str(error)) from error
    except CjkpostError as error:
        raise exceptions.SubprocessOutputError(str(error)) from error
    return Document((Page((), *image.geometry),))


class Engine(TesseractOcrEngine):
    """Orientation and skew are still measured by Tesseract."""

    @staticmethod
    def creator_tag(options: Any) -> str:
        return f"{TesseractOcrEngine.creator_tag(options)} + {SOFTWARE}"

    @staticmethod
    def generate_pdf(input_file: Path, output_pdf: Path, output_text: Path, options: Any) -> None:
        document = _read(input_file, options)
        with open_frame(input_file, 0) as frame:
            resolution = frame.resolution or ASSUMED_RESOLUTION
        with open(output_pdf, "wb") as output:
            write_text_only(document.pages[0], resolution, output)
        output_text.write_text(document.text, encoding="utf-8")

    @staticmethod
    def generate_hocr(input_file: Path, output_hocr: Path, output_text: Path, options: Any) -> None:
        """For the part of OCRmyPDF's API that stops at hOCR, whatever the renderer."""
        document = _read(input_file, options)
        output_hocr.write_text("".join(hocr.write(document, document.pages)), encoding="utf-8")
        output_text.write_text(document.text, encoding="utf-8")
