"""What a batch has done so far, kept on disk so that the same command resumes."""

from __future__ import annotations

import hashlib
import json
import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from dictionaries.base.errors import InputError
from dictionaries.base.files import write_bytes
from postproc.batch.plan import Item

FORMAT, VERSION = "cjkpost-job", 1


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()[:32]


def file_digest(path: str | Path) -> str:
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error


class ItemState:
    """One document's finished pages, and the record that its output is complete.

    `key` stands for all that the result depends on. Whatever was stored under another key is redone.
    """

    def __init__(self, folder: Path, name: str, key: str) -> None:
        self._key, self._base = key, folder.parent
        self._record, self._all_pages = folder / f"{name}.json", folder / f"{name}.pages"
        self._pages = self._all_pages / f"v{VERSION}-{key}"
        if not self._pages.is_dir():
            shutil.rmtree(self._all_pages, ignore_errors=True)

    def summary(self) -> str | None:
        """Return what the job reported of the document, if it is done and its outputs are still there."""
        with suppress(OSError, ValueError, LookupError, TypeError):
            record = json.loads(self._record.read_bytes())
            current = (record["format"], record["version"], record["key"]) == (FORMAT, VERSION, self._key)
            if current and all((self._base / output).exists() for output in record["outputs"]):
                return str(record["summary"])
        return None

    def has_page(self, number: int) -> bool:
        return (self._pages / str(number)).is_file()

    def page(self, number: int) -> bytes:
        return (self._pages / str(number)).read_bytes()

    def store_page(self, number: int, data: bytes) -> None:
        write_bytes(self._pages / str(number), data)

    def forget_output(self) -> None:
        self._record.unlink(missing_ok=True)

    def complete(self, outputs: Iterable[Path], summary: str) -> None:
        paths = [os.path.relpath(output, self._base) for output in outputs]
        record = {"format": FORMAT, "version": VERSION, "key": self._key, "outputs": paths, "summary": summary}
        write_bytes(self._record, json.dumps(record).encode())

    def drop_pages(self) -> None:
        shutil.rmtree(self._all_pages, ignore_errors=True)


def item_state(folder: Path, item: Item, fingerprint: str) -> ItemState:
    names = [str(path) for path in item.inputs]
    name = digest(os.path.relpath(item.output, folder) if item.output else names)
    return ItemState(folder, name, digest(fingerprint, names, [file_digest(path) for path in item.inputs]))
