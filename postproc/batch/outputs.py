"""The files that a document is written to: their formats, their names and their bytes."""

from __future__ import annotations

import io
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

import msgspec

from dictionaries.errors import UsageError
from postproc.batch.job import sink
from postproc.batch.plan import numbered
from postproc.document import Document, Page
from postproc.formats import registry

BINARY_FORMATS = ("pdf", "xlsx")
_NO_TABLE = "no table was found, so its {} output is empty"

Content = Iterable[bytes]
"""One file, piece by piece."""


@dataclass(frozen=True)
class Formats:
    """What `-f`, `--reflow` and `--keep-margins` ask for."""

    kinds: tuple[str, ...] = ()
    """`correct` may have none, and then each file keeps its own."""
    reflow: bool = False
    keep_margins: bool = False

    @staticmethod
    def parse(options: Sequence[str]) -> tuple[str, ...]:
        """Return the formats that one or more `-f` name, each once."""
        names = (name.strip() for option in options for name in option.split(","))
        return tuple(dict.fromkeys(registry.check_format(name, registry.SUFFIXES) for name in names))

    @property
    def is_binary(self) -> bool:
        return not set(self.kinds).isdisjoint(BINARY_FORMATS)

    def check_printable(self, would_run_together: bool) -> None:
        """Refuse what cannot go to standard output."""
        if len(self.kinds) > 1 or would_run_together or (self.is_binary and sys.stdout.isatty()):
            raise UsageError(f"give -o FILE or -o DIR/ for this {','.join(self.kinds)} output")

    def path(self, kind: str, output: Path | None) -> Path | None:
        """Several formats share the output's name, each with its own ending."""
        if output is None or len(self.kinds) < 2:
            return output
        stem = output.stem if registry.format_of_path(output) else output.name
        shares_suffix = [registry.SUFFIXES[other] for other in self.kinds].count(registry.SUFFIXES[kind]) > 1
        return output.with_name(stem + (f".{kind}" if shares_suffix else "") + registry.SUFFIXES[kind])

    def paths(self, output: Path | None) -> list[Path]:
        return [path for kind in self.kinds or ("",) if (path := self.path(kind, output))]

    def contents(
        self, kind: str, head: Document, pages: Iterable[Page], is_printed: bool, warn: Callable[[str], None]
    ) -> Iterator[Content]:
        """Yield each file of a format other than PDF: one, or for PAGE one a page and for CSV one a table."""
        if kind == "page":
            for page in pages:
                yield map(str.encode, registry.write(kind, head, [page]))
        elif kind == "xlsx":
            if not registry.write_workbook(head, pages, workbook := io.BytesIO()):
                warn(_NO_TABLE.format(kind))
            yield [workbook.getvalue()]
        elif kind == "csv":
            tables = registry.write(kind, head, pages) if is_printed else registry.csv_tables(head, pages)
            if not (first := next(tables, "")):
                warn(_NO_TABLE.format(kind))
                yield []
            elif is_printed:
                yield map(str.encode, chain([first], tables))
            else:  # Without the mark, Excel reads UTF-8 as the system's code page.
                yield from ([table.encode("utf-8-sig")] for table in chain([first], tables))
        else:
            pieces = registry.write(kind, head, pages, reflow=self.reflow, keep_margins=self.keep_margins)
            yield map(str.encode, pieces)


def write_files(
    kind: str, output: Path | None, contents: Iterable[Content], check_inputs: Callable[[], None] | None
) -> list[Path]:
    """Write the files of one format, numbered if there are several, and return their paths."""
    remaining = iter(contents)
    first_two = list(islice(remaining, 2))
    if len(first_two) > 1 and output is None:
        raise UsageError("a PAGE file holds one page: give -o, and each page gets a file")
    paths = []
    for index, content in enumerate(chain(first_two, remaining)):
        path = output and numbered(output, index, len(first_two), "table" if kind == "csv" else "p")
        with sink(path, check_inputs) as file:
            file.writelines(content)
        paths += [path] if path else []
    return paths


@contextmanager
def repeatable(pages: Iterable[Page], times: int) -> Iterator[Callable[[], Iterable[Page]]]:
    """Yield a function that gives the pages anew. They wait on disk, so that a long document is never held whole."""
    if times == 1:
        yield lambda: pages
        return
    encoder, decoder = msgspec.msgpack.Encoder(enc_hook=lambda number: number.item()), msgspec.msgpack.Decoder(Page)
    with tempfile.TemporaryFile(prefix="cjkpost-") as file:
        sizes = [file.write(encoder.encode(page)) for page in pages]

        def again() -> Iterator[Page]:
            file.seek(0)
            return (decoder.decode(file.read(size)) for size in sizes)

        yield again
