"""Writes the review page: as one file, or as one with a folder from which it loads each page when it is shown."""

from __future__ import annotations

import base64
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from urllib.parse import quote

from jinja2.utils import htmlsafe_json_dumps

from dictionaries.files import write_bytes
from postproc.html_pages import render
from postproc.review.decisions.files import FORMAT, VERSION
from postproc.review.page_data import Data

_WEB = Path(__file__).with_name("web")
_PAGE_FILE = re.compile(r"[0-9a-f]{16}-\d+\.js")


def _json(value: object) -> str:
    """Return JSON that may stand in a script element, whatever the text in it."""
    return htmlsafe_json_dumps(value, json.dumps, separators=(",", ":"))


def _import_map() -> dict[str, dict[str, str]]:
    """Browsers load no modules from files, so each one is put into the page as an address that holds it."""
    modules = {}
    for path in sorted(_WEB.glob("*.js")):
        code = path.read_bytes() + f"//# sourceURL={path.name}".encode()
        modules[path.name] = "data:text/javascript;base64," + base64.b64encode(code).decode()
    return {"imports": modules}


def html(title: str, outlines: Sequence[Data], pages_folder: Path | None, is_folder: bool = False) -> bytes:
    """Without a folder for the pages, `embedded_pages` must follow."""
    data = {
        "format": FORMAT,
        "version": VERSION,
        "isFolder": is_folder,
        "pagesFolder": pages_folder and quote(pages_folder.name, errors="surrogateescape"),
        "documents": outlines,
    }
    return render("review/web/review.html", title=title, data=_json(data), import_map=_json(_import_map())).encode()


def embedded_pages(key: str, pages: Iterable[Data]) -> Iterator[bytes]:
    for index, page in enumerate(pages):
        yield f'\n<script type="application/json" id="{key}-{index}">{_json(page)}</script>'.encode()


def write_pages(folder: Path, key: str, pages: Iterable[Data]) -> None:
    """A page from a file may load scripts, but no data, so each page is a script."""
    for index, page in enumerate(pages):
        write_bytes(folder / f"{key}-{index}.js", f"document.currentScript.details = {_json(page)};\n".encode())


def remove_other_pages(folder: Path, outlines: Sequence[Data]) -> None:
    """Remove the scans that an earlier run left of documents that are no longer part of the review."""
    keys = {outline["key"] for outline in outlines}
    for path in folder.glob("*.js"):
        if _PAGE_FILE.fullmatch(path.name) and path.name.partition("-")[0] not in keys:
            path.unlink()
