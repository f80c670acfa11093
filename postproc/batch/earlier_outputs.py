"""Tells what a batch wrote beside its inputs from the inputs, so that the same command can run again."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from dictionaries.files import write_bytes

FORMAT, VERSION = "cjkpost-outputs", 1
SUFFIX = ".outputs"


class _Note(NamedTuple):
    """Which files one document was made from, and which were made."""

    inputs: list[str] | None
    """None in the state of cjkpost 0.1.0, which did not record them."""
    sizes: dict[str, int | None]
    """Of each output; None while it is being written."""


def note_outputs(note: Path, inputs: Iterable[Path], outputs: Iterable[Path], written: bool) -> None:
    """Record in the state folder which files are made from which. Paths are relative, so that folders can move."""
    base = note.parent.parent
    sizes = {relative(path, base): path.stat().st_size if written else None for path in outputs}
    content = {"format": FORMAT, "version": VERSION, "inputs": [relative(path, base) for path in inputs]}
    write_bytes(note, json.dumps(content | {"sizes": sizes}).encode())


def relative(path: Path, base: Path) -> str:
    try:
        return os.path.relpath(path, base)
    except ValueError:  # On Windows, no relative path leads to another drive.
        return os.path.abspath(path)


def earlier_outputs(files: Collection[Path], state_folder: Path) -> set[Path]:
    """Return those of the files that an earlier run made from others among them.

    A file whose sources are gone, or that has been replaced since, may be the only copy of something. It stays an
    input, and so is never overwritten.
    """
    by_absolute_path = {os.path.abspath(path): path for path in files}
    files_with_stem = Counter(os.path.splitext(path)[0] for path in by_absolute_path)

    def absolute(noted: str) -> str:
        return os.path.abspath(state_folder.parent / noted)

    def has_sources(output: str, note: _Note) -> bool:
        if note.inputs is None:  # Without a record, another file of the same stem is taken for the source.
            return files_with_stem[os.path.splitext(output)[0]] > 1
        sources = set(map(absolute, note.inputs))
        return sources <= by_absolute_path.keys() and output not in sources

    found = set()
    for note in _notes(state_folder):
        for noted, size in note.sizes.items():
            path = by_absolute_path.get(absolute(noted))
            if path and path.is_file() and has_sources(absolute(noted), note) and size in (None, path.stat().st_size):
                found.add(path)
    return found


def noted_outputs(files: Collection[Path], state_folder: Path) -> set[Path]:
    """Return those of the files that an earlier run wrote, from whatever inputs, and that still have their size."""
    base = state_folder.parent
    sizes = {os.path.abspath(base / name): size for note in _notes(state_folder) for name, size in note.sizes.items()}
    noted = (path for path in files if os.path.abspath(path) in sizes and path.is_file())
    return {path for path in noted if sizes[os.path.abspath(path)] == path.stat().st_size}


def _notes(state_folder: Path) -> Iterator[_Note]:
    """Yield the notes that can be read. cjkpost 0.1.0 wrote none, so its records of finished documents stand in."""
    for path in [*state_folder.glob(f"*{SUFFIX}"), *state_folder.glob("*.json")]:
        with suppress(OSError, ValueError, LookupError, TypeError):
            if path.suffix == SUFFIX:
                content = json.loads(path.read_bytes())
                if (content["format"], content["version"]) == (FORMAT, VERSION):
                    yield _Note(list(content["inputs"]), dict(content["sizes"]))
            elif not path.with_suffix(SUFFIX).exists():
                yield _Note(None, dict.fromkeys(json.loads(path.read_bytes())["outputs"]))
