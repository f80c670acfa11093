"""Tells what a batch wrote beside its inputs from the inputs, so that the same command can run again."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from dictionaries.base.files import write_bytes

FORMAT, VERSION = "cjkpost-outputs", 1
SUFFIX = ".outputs"


class _Note(NamedTuple):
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
    by_place = {os.path.abspath(path): path for path in files}
    stems = [os.path.splitext(place)[0] for place in by_place]
    shared_stems = {stem for stem, count in Counter(stems).items() if count > 1}

    def place_of(name: str) -> str:
        return os.path.abspath(state_folder.parent / name)

    found = set()
    for note in _notes(state_folder):
        for name, size in note.sizes.items():
            if (path := by_place.get(place_of(name))) is None or not path.is_file():
                continue
            if note.inputs is None:
                has_sources = os.path.splitext(place_of(name))[0] in shared_stems
            else:
                sources = set(map(place_of, note.inputs))
                has_sources = sources <= by_place.keys() and place_of(name) not in sources
            if has_sources and size in (None, path.stat().st_size):
                found.add(path)
    return found


def _notes(state_folder: Path) -> Iterator[_Note]:
    for path in [*state_folder.glob(f"*{SUFFIX}"), *state_folder.glob("*.json")]:
        with suppress(OSError, ValueError, LookupError, TypeError):
            if path.suffix == SUFFIX:
                content = json.loads(path.read_bytes())
                if (content["format"], content["version"]) == (FORMAT, VERSION):
                    yield _Note(list(content["inputs"]), dict(content["sizes"]))
            elif not path.with_suffix(SUFFIX).exists():
                yield _Note(None, dict.fromkeys(json.loads(path.read_bytes())["outputs"]))
