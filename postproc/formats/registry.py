"""The formats by name: telling them from their content, reading and writing."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path

from dictionaries.base.errors import InputError, UsageError
from dictionaries.base.files import StrPath, read_bytes
from dictionaries.base.limits import MAX_TEXT_FILE_BYTES
from dictionaries.language.decoding import decode
from dictionaries.language.profiles import Profile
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
}
TEXT_SUFFIXES = frozenset(".txt .json .hocr .html .htm .xhtml .xml .alto .page .tsv".split())
_MODULES = {"txt": "text", "json": "result_json", "hocr": "hocr", "alto": "alto", "page": "page_xml", "tsv": "tsv"}
_ROOTS = {"html": "hocr", "div": "hocr", "alto": "alto", "PcGts": "page"}
_BY_ENDING = {".page.xml": "page", ".page": "page", ".alto": "alto", ".xml": "alto", ".html": "hocr"} | {
    suffix: name for name, suffix in SUFFIXES.items() if suffix != ".xml"
}
# Text may begin with <注> or <Note>, but not with a declaration, a known root, or a tag that is closed.
_MARKUP = re.compile(r"\s*(?:<[?!]|<(?:\w+:)?(?:html|alto|PcGts)\b|<([A-Za-z][\w:.-]*)(?:\s+[\w:]+=|>(?s:.*)</))")
_JSON = re.compile(r'\s*(?:\{\s*"|\[\s*\{\s*")')
_TSV = re.compile(r"(?i)(?:page|block)[_ ]num\W*[\t,;]\W*(?:page|block)[_ ]num|\A\s*(?:-?\d+\t){10}")


def format_of_path(path: StrPath) -> str | None:
    """Return the format that a file name's ending stands for."""
    return next((name for ending, name in _BY_ENDING.items() if Path(path).name.lower().endswith(ending)), None)


def format_for(output_name: str, own: str) -> str:
    """Return the format for a corrected file: its own, unless the output's name clearly asks for another."""
    asked = format_of_path(output_name)
    return (
        own
        if asked is None
        or (
            own in ("page", "hocr")
            and output_name.lower().endswith(".xml")
            and asked == "alto"
            and ".alto" not in output_name
        )
        else asked
    )


def check_format(name: str, allowed: Iterable[str]) -> str:
    if name not in allowed:
        raise UsageError(f"the format {name!r} cannot be written here: choose one of {', '.join(allowed)}")
    return name


TEXT_FORMATS = tuple(_MODULES)


def parse(text: str, name: str) -> Source:
    """Read a decoded file in the format that its content shows."""
    content: object = text
    kind = "json" if _JSON.match(text) else "tsv" if _TSV.search(text[:2000]) else "txt"
    if _MARKUP.match(text):
        from postproc.formats.markup import Markup, local_name

        content = markup = Markup(text, name)
        if (root := local_name(markup.root)) not in _ROOTS:
            raise InputError(f"{name}: XML with the root <{root}> is not hOCR, ALTO or PAGE")
        kind = _ROOTS[root]
    source: Source = import_module(f"postproc.formats.{_MODULES[kind]}").read(content, name)
    return source


def read_source(path: StrPath, profile: Profile | None = None, encoding: str | None = None) -> Source:
    return parse(decode(read_bytes(path, MAX_TEXT_FILE_BYTES), str(path), profile, encoding), str(path))


def write(kind: str, head: Document, pages: Iterable[Page]) -> Iterator[str]:
    """Yield the document's file piece by piece, taking one page at a time."""
    module = import_module(f"postproc.formats.{_MODULES[check_format(kind, _MODULES)]}")
    pieces: Iterable[str] = module.write(head, pages)
    return iter(pieces)
