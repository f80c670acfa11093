"""A drop-in for pytesseract: `from postproc import pytesseract`.

The five reading calls give corrected text for Chinese, Japanese and Korean. Other languages, settings that
cjkpost cannot honour, and every other name go straight to pytesseract.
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
from pathlib import Path
from typing import Any

import pytesseract as _real
from PIL import Image
from pytesseract import Output
from pytesseract import pytesseract as pytesseract  # Users set `pytesseract.pytesseract.tesseract_cmd`.

from dictionaries.base.errors import CjkpostError, InputError, MissingDependencyError, UsageError
from dictionaries.language.profiles import parse_language
from postproc.document import Document, Page
from postproc.formats.registry import write
from postproc.formats.words import paragraphs
from postproc.pipeline.from_image import Settings, draft_page, whole_document
from postproc.pipeline.losses import complaints
from postproc.tesseract.runner import TesseractOptions, TesseractTimeoutError
from spotter.images.orientation import UPRIGHT, orientation_of
from spotter.images.pages import load_pages
from spotter.images.pdf_files import is_pdf
from spotter.images.pictures import frame_of, open_frame

_OPTION = re.compile(
    r"--psm (\d+)|--oem [13]|--dpi (\d+)"
    r"|-c (?:preserve_interword_spaces|tessedit_do_invert|user_defined_dpi|cjkpost_fast)=\S*"
)
_WHOLE_PAGE_MODES = {
    "1": None,
    "3": None,
    "4": None,
    "5": True,
    "6": None,
    "7": None,
    "11": None,
    "12": None,
    "13": None,
}
"""The page modes that cjkpost's own layout serves, and whether each forces vertical text."""


def __getattr__(name: str) -> Any:
    if name.startswith("__") and name != "__version__":
        raise AttributeError(name)
    return getattr(_real, name)


def _settings(lang: str | None, config: str | None, nice: int, timeout: float) -> Settings | None:
    """Return how to read, or None if the call is Tesseract's alone: a whitelist, say, or a single character."""
    arguments = shlex.split(config or "", posix=sys.platform != "win32")  # Given None, it would read standard input.
    folder = ""
    for flag in ("-l", "--tessdata-dir"):
        if flag in arguments[:-1]:
            place = arguments.index(flag)
            value, arguments = arguments[place + 1], arguments[:place] + arguments[place + 2 :]
            lang, folder = (value, folder) if flag == "-l" else (lang, value.strip('"'))
    options = " ".join(arguments)
    modes = [mode for mode, _ in _OPTION.findall(options) if mode]
    if not lang or _OPTION.sub("", options).strip() or not _WHOLE_PAGE_MODES.keys() >= set(modes):
        return None
    try:
        language = parse_language(lang)
    except UsageError:
        return None
    vertical = (_WHOLE_PAGE_MODES[modes[-1]] if modes else None) or language.vertical
    return Settings(
        replace(language, vertical=vertical),
        tesseract=TesseractOptions(timeout or 0, nice, folder),
        fast="cjkpost_fast=1" in arguments,
    )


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


def _read(image: Any, settings: Settings) -> Document | None:
    """Return the document; None if the input or the set-up is faulty, for pytesseract to raise its own error."""
    limit, started = settings.tesseract.timeout_s, time.monotonic()
    try:
        source = _as_tesseract_sees(image)
        if isinstance(source, str) and is_pdf(source):
            return None
        drafts = []
        for page in load_pages(source):
            left = limit and max(limit - (time.monotonic() - started), 1e-6)
            drafts.append(draft_page(page, replace(settings, tesseract=replace(settings.tesseract, timeout_s=left))))
        document = whole_document(drafts, image if isinstance(image, str) else "", settings)
        for number, read in enumerate(document.pages, 1):
            for complaint in complaints(read):
                logging.getLogger("cjkpost").warning(
                    "%s, page %d: %s", document.source or "the image", number, complaint
                )
        return document
    except (InputError, MissingDependencyError):
        return None
    except TesseractTimeoutError:
        raise RuntimeError("Tesseract process timeout") from None
    except CjkpostError as error:
        raise _real.TesseractError(1, str(error)) from error


def _document(image: Any, lang: str | None, config: str | None, nice: int, timeout: float) -> Document | None:
    settings = _settings(lang, config, nice, timeout)
    return _read(image, settings) if settings else None


def _as(output_type: str, text: str, others: dict[str, Callable[[], Any]]) -> Any:
    makers: dict[str, Callable[[], Any]] = {Output.STRING: lambda: text, Output.BYTES: text.encode}
    return (makers | others)[output_type]()


def _with_blank_lines(page: Page) -> str:
    """Tesseract parts paragraphs with a blank line, and callers split on it."""
    return "\n".join("".join(line.text + "\n" for line in lines) for lines in paragraphs(page.lines))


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
    return _as(output_type, text, {Output.DICT: lambda: {"text": text}})


def image_to_data(
    image: Any, lang: str | None = None, config: str = "", nice: int = 0, output_type: str = Output.STRING,
    timeout: float = 0, pandas_config: dict[str, Any] | None = None,
) -> Any:  # fmt: skip
    if (document := _document(image, lang, config, nice, timeout)) is None:
        return _real.image_to_data(image, lang, config, nice, output_type, timeout, pandas_config)
    table = "".join(write("tsv", document, document.pages))

    def frame() -> Any:
        if not pytesseract.pandas_installed:
            raise pytesseract.PandasNotSupported
        return pytesseract.pd.read_csv(
            io.StringIO(table), **{"quoting": QUOTE_NONE, "sep": "\t", **(pandas_config or {})}
        )

    return _as(
        output_type, table, {Output.DICT: lambda: pytesseract.file_to_dict(table, "\t", -1), Output.DATAFRAME: frame}
    )


def _box_rows(document: Document) -> Iterator[str]:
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
    return _as(
        output_type,
        rows,
        {Output.DICT: lambda: pytesseract.file_to_dict(f"char left bottom right top page\n{rows}", " ", 0)},
    )


def image_to_pdf_or_hocr(
    image: Any, lang: str | None = None, config: str = "", nice: int = 0, extension: str = "pdf", timeout: float = 0
) -> bytes:
    if extension not in ("pdf", "hocr") or (document := _document(image, lang, config, nice, timeout)) is None:
        return bytes(_real.image_to_pdf_or_hocr(image, lang, config, nice, extension, timeout))
    if extension == "hocr":
        return "".join(write("hocr", document, document.pages)).encode()
    from postproc.pdf.text_layer import write_searchable
    from postproc.pdf.wrapping import DEFAULT_DPI

    with tempfile.TemporaryDirectory(prefix="cjkpost-") as folder:
        source = _as_tesseract_sees(image)
        path = source if isinstance(source, str) else Path(folder) / "page"
        if not isinstance(source, str):
            stated = re.search(r"(?:--dpi\s+|user_defined_dpi=)(\d+)", config or "")
            dpi = (int(stated[1]),) * 2 if stated else frame_of(source, "the image").resolution or (DEFAULT_DPI,) * 2
            source.save(path, "TIFF" if source.mode == "CMYK" else "PNG", dpi=tuple(dpi))
        write_searchable([path], document.pages, output := io.BytesIO())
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
    settings = _settings(lang, config, nice, timeout)
    if settings is None or n < 1:
        raise ValueError(f"no candidates for lang={lang!r}, config={config!r}, n={n}: see docs/integrations.md")
    document = _read(image, replace(settings, top_n=n))
    if document is None:
        _real.image_to_string(image, lang, config, nice, timeout=timeout)
        raise _real.TesseractError(1, "cjkpost cannot read this input; `cjkpost ocr` gives the cause")
    return [
        {"text": char.text, "page": page_number, "line": line_number, "box": char.box, "confidence": char.confidence}
        | {"candidates": [(reading.text, reading.probability) for reading in char.best_readings(n)]}
        for page_number, page in enumerate(document.pages, 1)
        for line_number, line in enumerate(page.lines, 1)
        for char in line.characters
        if not char.text.isspace()
    ]
