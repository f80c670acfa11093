"""A drop-in for pytesseract: `from postproc import pytesseract`.

The five reading calls give corrected text for Chinese, Japanese and Korean. Other languages, settings that
cjkpost cannot honour, and every other name go straight to pytesseract. Where that leaves such text uncorrected, a
warning says why.
"""

from __future__ import annotations

import io
import logging
import re
import shlex
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from csv import QUOTE_NONE
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import pytesseract as _real
from PIL import Image
from pytesseract import Output
from pytesseract import pytesseract as pytesseract  # Users set `pytesseract.pytesseract.tesseract_cmd`.

from dictionaries.errors import CjkpostError, InputError, MissingDependencyError, UsageError
from dictionaries.language.profiles import parse_language
from postproc.document import Document, Page
from postproc.formats.blocks import visible_paragraphs
from postproc.formats.registry import write
from postproc.pipeline.from_image import Settings, draft_page, whole_document
from postproc.pipeline.page_warnings import complaints
from postproc.tesseract.runner import TesseractOptions, TesseractTimeoutError
from spotter.images.orientation import UPRIGHT, orientation_of
from spotter.images.pages import load_pages
from spotter.images.pdf_files import is_pdf
from spotter.images.pictures import frame_of, open_frame
from spotter.images.sizes import Resolution

_HONOURED_OPTION = re.compile(
    r"--psm (?:1[123]|[134567])\b|--oem [13]|--dpi \d+"
    r"|-c (?:preserve_interword_spaces|tessedit_do_invert|user_defined_dpi|cjkpost_fast)=\S*"
)
"""The page modes are those for a page, a block or a line, all of which cjkpost's own layout serves."""
_VERTICAL_MODE = "5"
_SHORTEST_LIMIT_S = 1e-6
"""For when the time is up, since 0 would mean no limit."""
_TSV_TEXT_COLUMN, _BOXES_TEXT_COLUMN = -1, 0
"""The column that pytesseract must not turn into numbers."""

log = logging.getLogger("cjkpost")


def __getattr__(name: str) -> Any:
    if name.startswith("__") and name != "__version__":
        raise AttributeError(name)
    return getattr(_real, name)


class _LeftToTesseractError(Exception):
    """The call has a language of ours, and a setting that only Tesseract can serve, such as a whitelist."""


def _is_ours(lang: str) -> bool:
    try:
        parse_language(lang)
    except UsageError:
        return False
    return True


def _settings(lang: str | None, config: str | None, nice: int, timeout: float) -> Settings | None:
    """Return how to read, or None if the call has none of our languages."""
    arguments = shlex.split(config or "", posix=sys.platform != "win32")  # Given None, it would read standard input.
    lang = _take_value(arguments, "-l") or lang
    tessdata = _take_value(arguments, "--tessdata-dir").strip('"')  # On Windows, the split leaves the quotes on.
    options = " ".join(arguments)
    if not lang or not any(map(_is_ours, lang.split("+"))):
        return None
    if not _is_ours(lang):
        raise _LeftToTesseractError(f"cjkpost does not read all the languages of {lang!r}")
    if others := _HONOURED_OPTION.sub("", options).split():
        raise _LeftToTesseractError(f"cjkpost cannot honour {' '.join(others)!r}")
    language = parse_language(lang)
    modes = re.findall(r"--psm (\d+)", options)
    if modes and modes[-1] == _VERTICAL_MODE:
        language = replace(language, vertical=True)
    tesseract = TesseractOptions(timeout or 0, nice, tessdata)
    return Settings(language, tesseract=tesseract, fast="cjkpost_fast=1" in arguments)


def _take_value(arguments: list[str], flag: str) -> str:
    """Remove a flag with its value, and return that; empty if it is not there."""
    if flag not in arguments[:-1]:
        return ""
    place = arguments.index(flag)
    del arguments[place]
    return arguments.pop(place)


def _as_tesseract_sees(image: Any) -> str | Image.Image:
    """Tesseract turns a TIFF by its tag, but no other picture by its EXIF, and callers draw on the pixels as stored."""
    if isinstance(image, str):
        if is_pdf(image):
            return image
        with open_frame(image, 0) as frame:
            is_turned = frame.image.format != "TIFF" and frame.orientation != UPRIGHT
            return _without_exif(frame.image) if is_turned else image
    if isinstance(image, Image.Image):
        frame_of(image, "the image")  # Loads a turned TIFF rightly, before pytesseract can load it wrongly.
    prepared: Image.Image = pytesseract.prepare(image)[0]
    return prepared if orientation_of(prepared) == UPRIGHT else _without_exif(prepared)


def _without_exif(image: Image.Image) -> Image.Image:
    plain = image.copy()
    plain.info = {key: value for key, value in image.info.items() if key in ("dpi", "transparency")}
    return plain


def _read(image: Any, settings: Settings) -> Document:
    started = time.monotonic()
    try:
        source = _as_tesseract_sees(image)
        if isinstance(source, str) and is_pdf(source):
            raise InputError(f"{source}: pytesseract reads no PDF: use postproc.ocr")
        drafts = [draft_page(page, _with_time_left(settings, started)) for page in load_pages(source)]
        document = whole_document(drafts, image if isinstance(image, str) else "", settings)
    except (InputError, MissingDependencyError):
        raise
    except TesseractTimeoutError:
        raise RuntimeError("Tesseract process timeout") from None
    except CjkpostError as error:
        raise _real.TesseractError(1, str(error)) from error
    for number, page in enumerate(document.pages, 1):
        for complaint in complaints(page):
            log.warning("%s, page %d: %s", document.source or "the image", number, complaint)
    return document


def _with_time_left(settings: Settings, started: float) -> Settings:
    """pytesseract's timeout is for all pages together."""
    if not settings.tesseract.timeout_s:
        return settings
    left_s = max(settings.tesseract.timeout_s - (time.monotonic() - started), _SHORTEST_LIMIT_S)
    return replace(settings, tesseract=replace(settings.tesseract, timeout_s=left_s))


def _document(image: Any, lang: str | None, config: str | None, nice: int, timeout: float) -> Document | None:
    """Return what cjkpost reads, or None if the call must go to pytesseract, which may raise its own error."""
    try:
        settings = _settings(lang, config, nice, timeout)
        return _read(image, settings) if settings else None
    except _LeftToTesseractError as cause:
        _warn_once(str(cause))  # The caller chose it, and may do so for every field of a form.
    except (InputError, MissingDependencyError) as cause:
        _warn(str(cause))
    return None


def _warn(cause: str) -> None:
    log.warning("plain Tesseract is used, without cjkpost: %s", cause)


_warn_once = lru_cache(_warn)


def _in_type(output_type: str, text: str, others: dict[str, Callable[[], Any]]) -> Any:
    """Return the text as a string, as bytes, or as one of the others. An unknown type is a KeyError, as it is there."""
    makers: dict[str, Callable[[], Any]] = {Output.STRING: lambda: text, Output.BYTES: text.encode}
    return (makers | others)[output_type]()


def _with_blank_lines(page: Page) -> str:
    """Tesseract parts paragraphs with a blank line, and callers split on it."""
    return "\n".join("".join(line.text + "\n" for line in lines) for lines in visible_paragraphs(page.lines))


def image_to_string(
    image: Any,
    lang: str | None = None,
    config: str = "",
    nice: int = 0,
    output_type: str = Output.STRING,
    timeout: float = 0,
) -> Any:
    if (document := _document(image, lang, config, nice, timeout)) is None:
        return _real.image_to_string(image, lang, config, nice, output_type, timeout)
    text = "\f".join(map(_with_blank_lines, document.pages))
    return _in_type(output_type, text, {Output.DICT: lambda: {"text": text}})


def image_to_data(
    image: Any, lang: str | None = None, config: str = "", nice: int = 0, output_type: str = Output.STRING,
    timeout: float = 0, pandas_config: dict[str, Any] | None = None,
) -> Any:  # fmt: skip
    if (document := _document(image, lang, config, nice, timeout)) is None:
        return _real.image_to_data(image, lang, config, nice, output_type, timeout, pandas_config)
    table = "".join(write("tsv", document, document.pages))

    def as_dict() -> Any:
        return pytesseract.file_to_dict(table, "\t", _TSV_TEXT_COLUMN)

    def as_data_frame() -> Any:
        if not pytesseract.pandas_installed:
            raise pytesseract.PandasNotSupported
        reading_options = {"quoting": QUOTE_NONE, "sep": "\t", **(pandas_config or {})}
        return pytesseract.pd.read_csv(io.StringIO(table), **reading_options)

    return _in_type(output_type, table, {Output.DICT: as_dict, Output.DATAFRAME: as_data_frame})


def _box_rows(document: Document) -> Iterator[str]:
    """Yield the rows of Tesseract's box file, whose heights count from the bottom of the page."""
    for index, page in enumerate(document.pages):
        for char in (char for line in page.lines for char in line.characters):
            if char.box and not char.text.isspace():
                left, top, right, bottom = char.box
                yield f"{char.text} {left} {page.height - bottom} {right} {page.height - top} {index}\n"


def image_to_boxes(
    image: Any,
    lang: str | None = None,
    config: str = "",
    nice: int = 0,
    output_type: str = Output.STRING,
    timeout: float = 0,
) -> Any:
    if (document := _document(image, lang, config, nice, timeout)) is None:
        return _real.image_to_boxes(image, lang, config, nice, output_type, timeout)
    rows = "".join(_box_rows(document))

    def as_dict() -> Any:
        return pytesseract.file_to_dict(f"char left bottom right top page\n{rows}", " ", _BOXES_TEXT_COLUMN)

    return _in_type(output_type, rows, {Output.DICT: as_dict})


def image_to_pdf_or_hocr(
    image: Any, lang: str | None = None, config: str = "", nice: int = 0, extension: str = "pdf", timeout: float = 0
) -> bytes:
    if extension not in ("pdf", "hocr") or (document := _document(image, lang, config, nice, timeout)) is None:
        return bytes(_real.image_to_pdf_or_hocr(image, lang, config, nice, extension, timeout))
    if extension == "hocr":
        return "".join(write("hocr", document, document.pages)).encode()
    return _searchable_pdf(_as_tesseract_sees(image), document, config or "")


def _searchable_pdf(source: str | Image.Image, document: Document, config: str) -> bytes:
    from postproc.pdf.text_layer import write_searchable
    from postproc.pdf.wrapping import ASSUMED_RESOLUTION

    output = io.BytesIO()
    if isinstance(source, str):
        write_searchable([source], document.pages, output)
        return output.getvalue()
    if stated := re.search(r"(?:--dpi\s+|user_defined_dpi=)(\d+)", config):
        resolution = Resolution(int(stated[1]), int(stated[1]))
    else:
        resolution = frame_of(source, "the image").resolution or ASSUMED_RESOLUTION
    with tempfile.TemporaryDirectory(prefix="cjkpost-") as folder:
        path = Path(folder) / "page"
        source.save(path, "TIFF" if source.mode == "CMYK" else "PNG", dpi=tuple(resolution))
        write_searchable([path], document.pages, output)
    return output.getvalue()


def image_to_alto_xml(
    image: Any, lang: str | None = None, config: str = "", nice: int = 0, timeout: float = 0
) -> bytes:
    if (document := _document(image, lang, config, nice, timeout)) is None:
        return bytes(_real.image_to_alto_xml(image, lang, config, nice, timeout))
    return "".join(write("alto", document, document.pages)).encode()


def image_to_candidates(
    image: Any, lang: str, config: str = "", nice: int = 0, timeout: float = 0, n: int = 10
) -> list[dict[str, Any]]:
    """Return each character with its place, its confidence and its `n` best readings as (text, probability)."""
    refusal = f"no candidates for lang={lang!r}, config={config!r}, n={n}"
    try:
        settings = _settings(lang, config, nice, timeout)
        if settings is None or n < 1:
            raise ValueError(f"{refusal}: give Chinese, Japanese or Korean, and an n of 1 or more")
        document = _read(image, replace(settings, top_n=n))
    except _LeftToTesseractError as cause:
        raise ValueError(f"{refusal}: {cause}") from None
    except (InputError, MissingDependencyError) as cause:
        _real.image_to_string(image, lang, config, nice, timeout=timeout)  # For it to raise its own error.
        raise _real.TesseractError(1, str(cause)) from cause
    return [
        {"text": char.text, "page": page_number, "line": line_number, "box": char.box, "confidence": char.confidence}
        | {"candidates": [(reading.text, reading.probability) for reading in char.best_readings(n)]}
        for page_number, page in enumerate(document.pages, 1)
        for line_number, line in enumerate(page.lines, 1)
        for char in line.characters
        if not char.text.isspace()
    ]
