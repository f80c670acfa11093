"""From a command's arguments to its input files: standard input, folders, and what earlier runs left among them."""

from __future__ import annotations

import logging
import re
import sys
import tempfile
from collections.abc import Container, Sequence
from pathlib import Path

import typer

from dictionaries.errors import InputError, UsageError
from postproc.batch.earlier_outputs import earlier_outputs
from postproc.batch.plan import PIPED_FILE, Destination, find_files, report_passed_over
from spotter.images.limits import MAX_IMAGE_FILE_BYTES

STANDARD_INPUT = "standard input"
_BLOCK_BYTES = 2**20
_ENDINGS = re.compile(r"(?:\.(?:alto|page))?(?:\.p\d{4,})?\.\w+$")
"""What the files of one reading have after their common name."""

log = logging.getLogger(__name__)


def with_standard_input(inputs: Sequence[Path], context: typer.Context) -> list[Path]:
    """Replace `-` by a file that holds what is piped in, until the command ends. Decoders need to seek."""
    if Path("-") not in inputs:
        return list(inputs)
    if sys.stdin is None or sys.stdin.isatty():
        raise UsageError("- stands for standard input, but nothing is piped in")
    piped = Path(context.with_resource(tempfile.TemporaryDirectory(prefix="cjkpost-")), PIPED_FILE)
    with piped.open("wb") as file:
        while block := sys.stdin.buffer.read(_BLOCK_BYTES):
            file.write(block)
            if file.tell() > MAX_IMAGE_FILE_BYTES:
                raise InputError(f"{STANDARD_INPUT}: over the limit of {MAX_IMAGE_FILE_BYTES:,} bytes")
    return [piped if path == Path("-") else path for path in inputs]


def batch_files(
    inputs: Sequence[Path],
    suffixes: frozenset[str],
    destination: Destination,
    state: Path | None,
    expected: Container[Path] = (),
) -> dict[Path, Path]:
    """Return the files as `find_files` does, without those that this batch itself wrote beside them.

    `expected` are files that the batch has another use for, and does not report as passed over.
    """
    others: list[Path] = []
    files = find_files(inputs, suffixes, destination.folder, others)
    state_folder = state or destination.state_folder
    outputs = earlier_outputs([*files, *others], state_folder) if state_folder else set()
    report_passed_over(path for path in others if path not in outputs and path not in expected)
    for path in sorted(outputs):
        log.debug("%s: not an input, since an earlier run wrote it", path)
    return {path: place for path, place in files.items() if path not in outputs}


def without_other_formats(files: dict[Path, Path], named: Container[Path]) -> dict[Path, Path]:
    """Where a folder holds a document in several formats, as `ocr -f json,txt` leaves it, keep only its JSON."""

    def has_json(path: Path) -> bool:
        return path.suffix != ".json" and path.with_name(_ENDINGS.sub("", path.name) + ".json") in files

    others = {path for path in files if path not in named and has_json(path)}
    if others:
        log.info("%d files were passed over for the JSON of the same name", len(others))
    return {path: place for path, place in files.items() if path not in others}
