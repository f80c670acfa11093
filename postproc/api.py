"""The library's functions."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from dictionaries.errors import UsageError
from dictionaries.files import StrPath
from dictionaries.language.profiles import Profile, parse_language
from dictionaries.user.arguments import Dictionaries, dictionary_from
from postproc.document import Document
from postproc.formats import registry
from postproc.formats.source import Source
from postproc.pipeline.from_text import MIN_CONFIDENCE, check_confidence, correct_document
from postproc.scans import ScanPage, with_scan
from postproc.text.tidying import Tidying
from spotter.images.passwords import using_password
from spotter.libraries import load_without_traces

if TYPE_CHECKING:
    from spotter.images.pages import ImageSource

_LONGEST_PATH = 4096
"""Linux's limit. A longer string can only be text."""
_BYTE_ORDER_MARK = "\ufeff"


def ocr(
    image: ImageSource,
    lang: str | None = None,
    *,
    dictionaries: Dictionaries = (),
    top_n: int = 10,
    fast: bool = False,
    password: str | None = None,
) -> Document:
    """Read an image file or PDF, as a path, as bytes or open, or a PIL image or an array.

    Without `lang`, the language is detected.
    A character keeps at most `top_n` candidates from Tesseract, and as many from the glyph model, which ranks 16.
    With `fast`, Tesseract is asked only where the glyph model is in doubt.
    """
    load_without_traces()
    from postproc.pipeline.from_image import Settings, draft_page, whole_document
    from spotter.images.pages import load_pages, source_name

    if top_n < 1:
        raise UsageError(f"top_n must be 1 or more, not {top_n}")
    language = parse_language(lang)
    settings = Settings(language, dictionary_from(dictionaries, language.profile), top_n, fast=fast)
    with using_password(password):
        drafts = [draft_page(page, settings) for page in load_pages(image)]
    document = whole_document(drafts, source_name(image), settings)
    if not document.source:
        return document
    pages = (with_scan(page, ScanPage(Path(document.source), at), None) for at, page in enumerate(document.pages))
    return replace(document, pages=tuple(pages))


def correct(
    source: str | os.PathLike[str] | Document,
    lang: str | None = None,
    *,
    dictionaries: Dictionaries = (),
    image: ImageSource | None = None,
    min_confidence: float = MIN_CONFIDENCE,
    encoding: str | None = None,
    password: str | None = None,
    spaces: str = "auto",
    widen_kana: bool = True,
) -> Document:
    """Correct OCR output: a `Path` to a file, a string with the text or markup itself, or a `Document`.

    A string that is the name of an existing file stands for that file.
    """
    check_confidence(min_confidence)
    profile = parse_language(lang).profile
    tidying = Tidying(spaces, widen_kana)
    if isinstance(source, Document):
        document, has_physical_units = source, False
    else:
        parsed = _parse(source, profile, encoding)
        document, has_physical_units = parsed.document, parsed.has_physical_units
    dictionary = dictionary_from(dictionaries, profile, encoding)
    if image is None:
        return correct_document(document, profile, dictionary, min_confidence, tidying)
    load_without_traces()
    from postproc.pipeline.from_both import correct_with_images
    from postproc.pipeline.original_pixels import fitted_to_images
    from spotter.images.pages import load_pages, rereadable

    image = rereadable(image)
    with using_password(password):
        if has_physical_units:
            document = fitted_to_images(document, load_pages(image))
        return correct_with_images(document, load_pages(image), profile, dictionary, min_confidence, tidying)


def _parse(source: StrPath, profile: Profile | None, encoding: str | None) -> Source:
    """Read a file, or a string that names none."""
    if isinstance(source, str) and not (len(source) < _LONGEST_PATH and os.path.isfile(source)):
        return registry.parse(source.removeprefix(_BYTE_ORDER_MARK), "the text")
    return registry.read_source(source, profile, encoding)


def load(path: StrPath, *, encoding: str | None = None) -> Document:
    """Read an OCR file of any supported format, unchanged."""
    return registry.read_source(path, None, encoding).document


def dumps(document: Document, format: str = "json", *, reflow: bool = False, keep_margins: bool = False) -> str:
    """Return the document as `txt`, `md`, `csv`, `json`, `hocr`, `alto`, `page` or `tsv`.

    `reflow` joins each paragraph's lines. That and Markdown leave out running heads and page numbers, unless
    `keep_margins` is set.
    """
    registry.check_options([format], reflow, keep_margins)
    return "".join(registry.write(format, document, document.pages, reflow=reflow, keep_margins=keep_margins))
