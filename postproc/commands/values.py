"""`cjkpost correct --values` and `--column`."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from dictionaries.errors import InputError, UsageError
from dictionaries.files import read_bytes, write_bytes
from dictionaries.language.decoding import decode_fully
from dictionaries.language.profiles import Profile, parse_language
from dictionaries.limits import MAX_TEXT_FILE_BYTES
from dictionaries.user.files import load_dictionaries
from dictionaries.user.rows import SPREADSHEET_MARKS
from postproc.batch.job import sink
from postproc.batch.plan import Destination, Item, find_files, plan, refuse_overwriting
from postproc.commands.batches import conclude
from postproc.commands.console import log, print_diff
from postproc.commands.inputs import STANDARD_INPUT
from postproc.formats import changes as change_list
from postproc.formats import registry
from postproc.formats.in_place import encode_like
from postproc.values.correcting import CorrectedValue, ValueCorrector
from postproc.values.text_files import Place, TextValues

_PIPE = Path("-")
_LIST_SUFFIXES, _TABLE_SUFFIXES = frozenset({".txt"}), frozenset({".csv", ".tsv", ".xlsx"})
_COLUMNS = ("file", "sheet", "row", "old", "new", "status", "confidence", "candidates")


class _File(NamedTuple):
    values: Mapping[Place, str]
    with_values: Callable[[Mapping[Place, str]], bytes]


def correct_value_files(
    files: list[Path],
    dictionaries: list[Path],
    *,
    lang: str | None,
    column: str | None,
    output: str | None,
    in_place: bool,
    changes: Path | None,
    dry_run: bool,
    min_confidence: float | None,
    encoding: str | None,
) -> None:
    if not dictionaries:
        raise UsageError("--values and --column need the master list: give --dict FILE")
    items = _planned(
        files, None if dry_run else output, in_place, _LIST_SUFFIXES if column is None else _TABLE_SUFFIXES
    )
    outputs = [item.output for item in items if item.output]
    refuse_overwriting([changes, *outputs], dictionaries)
    inputs = [item.inputs[0] for item in items]
    refuse_overwriting([changes, *([] if in_place else outputs)], inputs, "choose another, or use --in-place")
    if changes and changes.resolve() in (path.resolve() for path in outputs):
        raise UsageError(f"{changes}: the list of changes and the output cannot be one file")
    profile = parse_language(lang).profile
    master = load_dictionaries(dictionaries, profile, encoding, column, is_master_list=True)
    corrector = ValueCorrector(master, profile, min_confidence)
    rows: list[change_list.Row] = []
    failures = []
    for item in items:
        (path,) = item.inputs
        name = STANDARD_INPUT if path == _PIPE else str(path)
        try:
            data = _read(path)
            file = _opened(data, name, column, profile, encoding, is_printed=not (item.output or dry_run))
            results = dict(zip(file.values, corrector.correct(list(file.values.values())), strict=True))
            changed = {place: result.text for place, result in results.items() if result.text != result.original}
            if dry_run:
                print_diff(name, [(file.values[place], new) for place, new in changed.items()])
            elif changed or not in_place:
                _write(file.with_values(changed), item.output, data if in_place else None)
        except InputError as error:
            failures.append(str(error))
            continue
        rows += _change_rows(results, str(path))
        _summarise(results, name)
    if changes:
        is_csv = changes.suffix.lower() == ".csv"
        write_bytes(changes, _as_csv(rows) if is_csv else change_list.as_json_lines(rows))
    conclude(failures)


def _planned(files: list[Path], output: str | None, in_place: bool, suffixes: frozenset[str]) -> list[Item]:
    piped, destination = files in ([], [_PIPE]), Destination.parse(output, files)
    if in_place and (piped or output):
        raise UsageError("--in-place takes files, and no -o")
    if piped and (destination.folder or sys.stdin is None or (not files and sys.stdin.isatty())):
        raise UsageError("give files to correct, or pipe values in; standard input goes to -o FILE, not a folder")
    found = {_PIPE: _PIPE} if piped else find_files(files, suffixes, destination.folder)
    if in_place:
        # A link and its target are one file, which must be corrected once.
        return [Item((path,), path) for path in {path.resolve(): path for path in found}.values()]
    if destination.file:
        if len(found) > 1:
            raise UsageError("-o FILE goes with one input; for several, use -o DIR/")
        if not piped and len({path.suffix.lower() == ".xlsx" for path in (destination.file, *found)}) > 1:
            raise UsageError(f"{destination.file}: the output has the input's format, so give it the same ending")
    return plan(found, destination, lambda path: path.suffix)


def _read(path: Path) -> bytes:
    if path != _PIPE:
        return read_bytes(path, MAX_TEXT_FILE_BYTES)
    if len(data := sys.stdin.buffer.read(MAX_TEXT_FILE_BYTES + 1)) > MAX_TEXT_FILE_BYTES:
        raise InputError(f"{STANDARD_INPUT}: over the limit of {MAX_TEXT_FILE_BYTES:,} bytes")
    return data


def _opened(
    data: bytes, name: str, column: str | None, profile: Profile | None, encoding: str | None, is_printed: bool
) -> _File:
    if data.startswith(SPREADSHEET_MARKS):
        from postproc.values.workbooks import WorkbookValues

        if column is None or is_printed:
            raise InputError(f"{name}: a workbook needs --column NAME, and one of -o, --in-place and --dry-run")
        book = WorkbookValues(data, name, column)
        return _File(book.values, book.with_values)
    decoded = decode_fully(data, name, profile, encoding)
    if column is None:
        if Path(name).suffix.lower() in _TABLE_SUFFIXES and set(decoded.text) & set(",;\t"):
            raise InputError(f"{name}: a table needs --column NAME")
        if (kind := registry.parse(decoded.text, name).format) != "txt":
            raise InputError(f"{name}: --values takes plain text with one value a line, and this is {kind}")
    text = TextValues(decoded.text, name, column)

    def with_values(values: Mapping[Place, str]) -> bytes:
        written = text.with_values(values)
        if is_printed:
            return written.encode()
        try:
            return encode_like(decoded, data, written, "txt", name)
        except InputError:
            log.warning("%s: written as UTF-8, since %s lacks a character of the list", name, decoded.encoding)
            return written.encode("utf-8-sig")  # Excel needs the mark.

    return _File(text.values, with_values)


def _write(content: bytes, output: Path | None, replaced: bytes | None) -> None:
    """`replaced` is what the output held when it was read, if it is corrected in place."""

    def check() -> None:
        if output and replaced is not None and _read(output) != replaced:
            raise InputError(f"{output}: left as it is, since it changed while it was being corrected")

    has_other_names = output and replaced is not None and output.exists() and output.stat().st_nlink > 1
    with sink(output, check) as file:
        file.write(content)
    if has_other_names:
        log.warning("%s: it had other names (hard links), and those keep the uncorrected values", output)


def _change_rows(results: Mapping[Place, CorrectedValue], name: str) -> Iterator[change_list.Row]:
    for place, result in results.items():
        if result.text != result.original or result.status in ("review", "unmatched"):
            candidates = [{"text": rival.text, "probability": rival.probability} for rival in result.candidates]
            cells = (place.sheet, place.row, result.original, result.text, result.status, result.confidence, candidates)
            yield dict(zip(_COLUMNS, (name, *cells), strict=True))


def _as_csv(rows: list[change_list.Row]) -> bytes:
    """Each candidate gets two columns, so that it can be copied from a spreadsheet."""
    flat_rows, columns = [], dict.fromkeys(_COLUMNS[:-1])
    for row in rows:
        flat, candidates = dict(row), row["candidates"]
        for rank, rival in enumerate(candidates if isinstance(candidates, list) else (), 1):
            pair = {f"candidate_{rank}": rival["text"], f"probability_{rank}": rival["probability"]}
            flat, columns = flat | pair, columns | pair
        flat_rows.append(flat)
    return change_list.as_csv(flat_rows, tuple(columns))


def _summarise(results: Mapping[Place, CorrectedValue], name: str) -> None:
    counts = Counter(result.status for result in results.values())
    log.info(
        "%s: %d listed, %d corrected, %d to review, %d unmatched, %d empty",
        name, *(counts[status] for status in ("listed", "corrected", "review", "unmatched", "empty")),
    )  # fmt: skip
