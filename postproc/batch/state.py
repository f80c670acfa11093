"""What a batch has done so far, kept on disk so that the same command resumes."""

from __future__ import annotations

import json
import shutil
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from dictionaries.files import write_bytes
from postproc.batch import earlier_outputs, locks
from postproc.batch.plan import Item
from spotter.digests import digest

FORMAT, VERSION = "cjkpost-job", 1
_PAGES_SUFFIX = ".pages"


class ItemState:
    """One document's finished pages, and the record that its output is complete.

    `key` stands for the input and the settings, and `earlier_keys` for the same as earlier releases spelled them.
    Whatever was stored under another key is redone. In the state folder lie:

    - `NAME.pages/v1-KEY/N`, the result of page N, until the output is complete;
    - `NAME.json`, the record that it is;
    - `NAME.outputs`, the note for `earlier_outputs`.
    """

    def __init__(self, folder: Path, name: str, key: str, earlier_keys: Sequence[str] = ()) -> None:
        self._keys, self._base = (key, *earlier_keys), folder.parent
        self._record, self._all_pages = folder / f"{name}.json", folder / f"{name}{_PAGES_SUFFIX}"
        places = [self._all_pages / f"v{VERSION}-{known}" for known in self._keys]
        self._pages = next((place for place in places if place.is_dir()), places[0])
        if not self._pages.is_dir():
            self.drop_pages()

    def summary(self) -> str | None:
        """Return what the job reported of the document, if it is done and its outputs are still there."""
        with suppress(OSError, ValueError, LookupError, TypeError):
            record = json.loads(self._record.read_bytes())
            current = (record["format"], record["version"]) == (FORMAT, VERSION) and record["key"] in self._keys
            if current and all((self._base / output).exists() for output in record["outputs"]):
                return str(record["summary"])
        return None

    def has_page(self, number: int) -> bool:
        return (self._pages / str(number)).is_file()

    def page(self, number: int) -> bytes | None:
        return (self._pages / str(number)).read_bytes() if self.has_page(number) else None

    def store_page(self, number: int, data: bytes) -> None:
        write_bytes(self._pages / str(number), data)

    def drop_page(self, number: int) -> None:
        (self._pages / str(number)).unlink()

    def forget_output(self) -> None:
        self._record.unlink(missing_ok=True)

    def note_outputs(self, inputs: Iterable[Path], outputs: Iterable[Path], written: bool) -> None:
        earlier_outputs.note_outputs(self._record.with_suffix(earlier_outputs.SUFFIX), inputs, outputs, written)

    def complete(self, outputs: Iterable[Path], summary: str) -> None:
        paths = [earlier_outputs.relative(output, self._base) for output in outputs]
        record = {"format": FORMAT, "version": VERSION, "key": self._keys[0], "outputs": paths, "summary": summary}
        write_bytes(self._record, json.dumps(record).encode())

    def drop_pages(self) -> None:
        shutil.rmtree(self._all_pages, ignore_errors=True)


def holds_pages(folder: Path) -> bool:
    """Whether a state folder has any page that a later run could take over."""
    return any(folder.glob(f"*{_PAGES_SUFFIX}/*/*"))


def clear(folder: Path) -> None:
    """Remove all that a state folder holds but its locks, for which another run may be waiting."""
    for path in folder.glob("*"):
        if path.is_dir():
            shutil.rmtree(path, ignore_errors=True)
        elif path.name != locks.FILE_NAME:
            path.unlink(missing_ok=True)


def state_name(folder: Path, item: Item) -> str:
    return digest(earlier_outputs.relative(item.output, folder) if item.output else list(map(str, item.inputs)))


def item_state(folder: Path, item: Item, contents: Sequence[str], fingerprints: Sequence[str]) -> ItemState:
    """`contents` are the digests of the item's files. `fingerprints` are the job's: today's, then the earlier ones."""
    names = list(map(str, item.inputs))
    key, *earlier_keys = (digest(fingerprint, names, contents) for fingerprint in fingerprints)
    return ItemState(folder, state_name(folder, item), key, earlier_keys)
