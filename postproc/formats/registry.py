"""The formats by name: telling them from their content, reading and writing."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import BinaryIO

from dictionaries.errors import InputError, UsageError
from dictionaries.files import StrPath, read_bytes
from dictionaries.language.decoding import decode
from dictionaries.language.profiles import Profile
from dictionaries.limits import MAX_TEXT_FILE_BYTES
from postproc.document import Document, Page
from postproc.formats.source import Source

SUFFIXES = {
    "txt": ".txt",
    "json": ".json",
    "hocr": ".hocr",
    "alto": ".xml",
    "page": ".xml",
    "tsv": ".tsv",
    "pdf": ".pdf",
    "md": ".md",
    "xlsx": ".xlsx",
    "csv": ".csv",
}
"""The ending that each format's files get in an output folder."""
TEXT_SUFFIXES = frozenset(".txt .json .hocr .html .htm .xhtml .xml .alto .page .tsv".split())
"""The files of a folder that are taken for OCR files."""
_MODULES = {"txt": "text", "json": "result_json", "hocr": "hocr", "alto": "alto", "page": "page_xml", "tsv": "tsv"}
"""Each has a `read` and a `write`, and is imported only when it is used."""
TEXT_FORMATS = (*_MODULES, "md", "csv")
"""What `write` can write."""
TABLE_FORMATS = ("xlsx", "csv")
"""These hold only a document's tables."""
_BY_ROOT = {"html": "hocr", "div": "hocr", "alto": "alto", "PcGts": "page"}
_BY_ENDING = {".page.xml": "page", ".page": "page", ".alto": "alto", ".xml": "alto", ".html": "hocr"} | {
    suffix: name for name, suffix in SUFFIXES.items() if suffix != ".xml"
}
"""The first that fits counts."""
_MARKUP_SUFFIXES = (".hocr", ".html", ".htm", ".xhtml", ".xml", ".alto", ".page")
_OPENS_A_TAG = re.compile(r"\s*<[?!A-Za-z]")
_OCR_MARKUP = re.compile(r"""<(?:\w+:)?(?:alto|PcGts)[\s>]|<[^<>]*\sclass\s*=\s*["']?[^<>"']*\bocrx?_""")
_WHOLE_DOCUMENT = re.compile(r"(?i)\s*<(?:\?xml\s|!doctype\s|html\b)")
_OPENS_JSON = re.compile(r'\s*(?:\{\s*"|\[\s*\{\s*")')
_RESULT_MARK = '"cjkpost-result"'
_TSV = re.compile(r"(?i)(?:page|block)[_ ]num\W*[\t,;]\W*(?:page|block)[_ ]num|\A\s*(?:-?\d+\t){10}")
"""Two of Tesseract's column names, however they were saved again, or a row of its numbers."""
_TSV_SHOWS_WITHIN = 2000
"""Characters from the file's start."""


def format_of_path(path: StrPath) -> str | None:
    """Return the format that a file name's ending stands for."""
    return next((name for ending, name in _BY_ENDING.items() if Path(path).name.lower().endswith(ending)), None)


def format_for(output_name: str, input_format: str) -> str:
    """Return the format for a corrected file: the input's, unless the output's name clearly asks for another."""
    asked = format_of_path(output_name)
    # A bare .xml suits all three kinds of markup.
    is_bare_xml = asked == "alto" and output_name.lower().endswith(".xml") and ".alto" not in output_name
    return input_format if asked is None or (is_bare_xml and input_format in ("page", "hocr")) else asked


def check_format(name: str, allowed: Iterable[str]) -> str:
    if name not in allowed:
        raise UsageError(f"the format {name!r} cannot be written here: choose one of {', '.join(allowed)}")
    return name


def _is_markup(text: str, name: str) -> bool:
    """A page about programming may well begin with <script>. Other markup counts only to be refused by name."""
    if not _OPENS_A_TAG.match(text):
        return False
    if _OCR_MARKUP.search(text) or name.lower().endswith(_MARKUP_SUFFIXES):
        return True
    return bool(_WHOLE_DOCUMENT.match(text)) and not name.lower().endswith(".txt")


def _is_json(text: str, name: str) -> bool:
    if name.lower().endswith(".json") and _RESULT_MARK in text:
        return True  # With a comment or a code fence before it, a result is broken, and no text to correct.
    return bool(_OPENS_JSON.match(text)) and (_RESULT_MARK in text or not name.lower().endswith(".txt"))


def _module(kind: str) -> ModuleType:
    return import_module(f"postproc.formats.{_MODULES[kind]}")


def parse(text: str, name: str) -> Source:
    """Read a decoded file in the format that its content shows."""
    # Only plain text is empty for a blank page. In any other format, the program that wrote the file failed.
    if not text.strip() and name.lower().endswith((*_MARKUP_SUFFIXES, ".json", ".tsv")):
        raise InputError(f"{name}: the file is empty")
    if _is_markup(text, name):
        from postproc.formats.markup import Markup, local_name

        markup = Markup(text, name)
        if (root := local_name(markup.root)) not in _BY_ROOT:
            raise InputError(f"{name}: XML with the root <{root}> is not hOCR, ALTO or PAGE")
        return _module(_BY_ROOT[root]).read(markup, name)
    if _is_json(text, name):
        return _module("json").read(text, name)
    return _module("tsv" if _TSV.search(text[:_TSV_SHOWS_WITHIN]) else "txt").read(text, name)


def read_source(path: StrPath, profile: Profile | None = None, encoding: str | None = None) -> Source:
    return parse(decode(read_bytes(path, MAX_TEXT_FILE_BYTES), str(path), profile, encoding), str(path))


def check_options(kinds: Collection[str], reflow: bool, keep_margins: bool) -> None:
    """Refuse an option that none of the formats takes."""
    if reflow and "txt" not in kinds and "md" not in kinds:
        raise UsageError(f"only plain text can be reflowed, not {' or '.join(kinds)}")
    if keep_margins and all(kind in TABLE_FORMATS for kind in kinds):
        raise UsageError(f"running heads and page numbers cannot be kept in {' or '.join(kinds)}, which is for tables")


def write(
    kind: str, head: Document, pages: Iterable[Page], *, reflow: bool = False, keep_margins: bool = False
) -> Iterator[str]:
    """Yield the document's file piece by piece, taking one page at a time. `head` gives all but the pages.

    `reflow` bears on `txt` alone, and `keep_margins` on `md` and reflowed text. `csv` has a blank line between tables.
    """
    if check_format(kind, TEXT_FORMATS) == "md":
        from postproc.formats import markdown

        return markdown.write(head, pages, keep_margins)
    if kind == "csv":
        return ("\r\n" + text if index else text for index, text in enumerate(csv_tables(head, pages)))
    if kind == "txt" and reflow:
        from postproc.formats import reflowed_text

        return reflowed_text.write(head, pages, keep_margins)
    return _module(kind).write(head, pages)


def csv_tables(head: Document, pages: Iterable[Page]) -> Iterator[str]:
    """Yield each table as CSV. Excel needs the files to be encoded as `utf-8-sig`."""
    from postproc.formats import spreadsheets

    return spreadsheets.csv_tables(head, pages)


def write_workbook(head: Document, pages: Iterable[Page], file: BinaryIO) -> int:
    """Write an XLSX file with a sheet for each table, and return how many tables there were."""
    from postproc.formats import spreadsheets

    return spreadsheets.write_workbook(head, pages, file)
