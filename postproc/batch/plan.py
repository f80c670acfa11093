"""Finds a batch's input files, and gives each an output path that no other has."""

from __future__ import annotations

import logging
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from dictionaries.errors import InputError, UsageError
from spotter.images.file_types import SUFFIXES as IMAGE_SUFFIXES
from spotter.images.file_types import is_image_or_pdf

PIPED_FILE = ".cjkpost-standard-input"
"""The name of the temporary file that holds an image from standard input."""
_KEPT_NAME_CHARACTERS = 60
"""A file name may have 255 bytes and a character four, so this many leave room for our additions."""
_KINDS_NAMED = 6

log = logging.getLogger(__name__)


def shown_name(path: Path) -> str:
    """Return an input's name for results."""
    return "-" if path.name == PIPED_FILE else str(path)


@dataclass(frozen=True)
class Item:
    """One document: its files, and where its result goes. None is standard output."""

    inputs: tuple[Path, ...]
    output: Path | None


@dataclass(frozen=True)
class Destination:
    """What `-o` names: a file, a folder, or neither for standard output."""

    file: Path | None = None
    folder: Path | None = None
    among_inputs: bool = False
    """Whether the file lies in a folder of inputs, where the next run will come across it."""

    @classmethod
    def parse(cls, option: str | None, inputs: Sequence[Path] = ()) -> Destination:
        """A path is a folder if it ends in a slash, is one already, or has no extension while an input is one."""
        if option is None or option == "-":
            return cls()
        path = Path(option)
        mirrors_a_folder = not path.suffix and any(source.is_dir() for source in inputs)
        if option.endswith(("/", os.sep)) or path.is_dir() or mirrors_a_folder:
            return cls(folder=path)
        return cls(file=path, among_inputs=any(source.resolve() in path.resolve().parents for source in inputs))

    @property
    def state_folder(self) -> Path | None:
        """Where the state for resuming lies, unless the user names a place."""
        if self.folder:
            return self.folder / ".cjkpost"
        if self.file and (self.file.is_file() or not self.file.exists()):  # Not beside a device or a pipe.
            return self.file.with_name(f".{self.file.name[-_KEPT_NAME_CHARACTERS:]}.cjkpost")
        return None


def find_files(
    inputs: Sequence[Path], suffixes: frozenset[str], skip: Path | None = None, passed_over: list[Path] | None = None
) -> dict[Path, Path]:
    """Return each file once, with its place: its path within the batch, which an output folder mirrors.

    Files that are named are taken whatever their ending. If the suffixes are those of images, so are a folder's images
    and PDFs. The folder `skip` is not entered. The other files are reported, or else added to `passed_over`.
    """
    found: dict[Path, Path] = {}
    others: list[Path] = []
    takes_images = suffixes >= IMAGE_SUFFIXES
    for source in inputs:
        if not os.path.isdir(source):
            found.setdefault(source, Path("stdin" if source.name == PIPED_FILE else source.name))
            continue
        files: list[Path] = []
        for path in _walk(source, skip):
            is_taken = path.suffix.lower() in suffixes or (takes_images and is_image_or_pdf(path))
            (files if is_taken and not path.is_dir() else others).append(path)
        if not files:
            raise InputError(f"{source}: the folder holds no file that ends in {' '.join(sorted(suffixes))}")
        # Among several inputs, each folder keeps its name, so that their trees stay apart.
        prefix = Path(source.resolve().name if len(inputs) > 1 else "")
        found |= {path: prefix / path.relative_to(source) for path in files if path not in found}
    others = [path for path in others if path not in found]
    if passed_over is None:
        report_passed_over(others)
    else:
        passed_over += others
    first_spellings: dict[str, Path] = {}
    for path in found:
        first_spellings.setdefault(os.path.abspath(path), path)
    return {path: found[path] for path in first_spellings.values()}


def _walk(folder: Path, skip: Path | None) -> Iterator[Path]:
    """Yield the folder's files in order, without hidden ones, and its links to folders, which are not followed."""

    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: cannot be read: {error.strerror}")

    skipped = skip and skip.resolve()
    for parent, subfolders, names in os.walk(folder, onerror=refuse):
        visible = [name for name in sorted(subfolders) if not name.startswith(".")]
        subfolders[:] = [name for name in visible if Path(parent, name).resolve() != skipped]
        yield from (Path(parent, name) for name in sorted(names) if not name.startswith("."))
        yield from (Path(parent, name) for name in subfolders if Path(parent, name).is_symlink())


def report_passed_over(paths: Iterable[Path]) -> None:
    """Say how many files of which kinds a folder held besides the inputs. A scan's true text is expected there."""
    kinds: Counter[str] = Counter()
    for path in paths:
        if not path.name.endswith(".gt.txt"):
            log.debug("%s: passed over", path)
            kinds["link to a folder" if path.is_dir() else path.suffix.lower() or "no ending"] += 1
    if kinds:
        commonest = ", ".join(f"{kind}: {count}" for kind, count in kinds.most_common(_KINDS_NAMED))
        log.info("other files passed over: %d (%s); --verbose names them", kinds.total(), commonest)


def plan(files: dict[Path, Path], destination: Destination, suffix: Callable[[Path], str]) -> list[Item]:
    """`suffix` gives the ending of a file's output. Several inputs to one output file are one document."""
    if destination.file:
        return [Item(tuple(files), destination.file)]
    if destination.folder is None:
        return [Item((path,), None) for path in files]
    return [Item((path,), destination.folder / name) for path, name in _distinct_names(files, suffix).items()]


def _distinct_names(files: dict[Path, Path], suffix: Callable[[Path], str]) -> dict[Path, Path]:
    """Equal stems keep their extensions; if that is not enough, their folders; and failing that they get numbers."""
    names = {path: place.with_name(place.stem + suffix(path)) for path, place in files.items()}
    for path in _clashing(names):
        if path.suffix != suffix(path):
            names[path] = files[path].with_name(path.name + suffix(path))
    if clashing := _clashing(names):
        root = os.path.commonpath([os.path.dirname(os.path.abspath(path)) for path in clashing])
        for path in clashing:
            names[path] = Path(os.path.relpath(path.parent, root), path.stem + suffix(path))
    while clashing := _clashing(names):
        for number, path in enumerate(clashing, 1):
            names[path] = names[path].with_name(f"{names[path].stem}~{number}{suffix(path)}")
    return names


def _clashing(names: dict[Path, Path]) -> list[Path]:
    """Case is ignored, as the file systems of Windows and macOS ignore it."""
    counts = Counter(str(name).casefold() for name in names.values())
    return [path for path, name in names.items() if counts[str(name).casefold()] > 1]


def refuse_overwriting(
    outputs: Iterable[Path | None], inputs: Iterable[Path | None], advice: str = "choose another output"
) -> None:
    """Raise if an output is one of the inputs, under any name or link."""

    def identity(path: Path) -> tuple[int, int]:
        status = path.stat()
        return status.st_dev, status.st_ino

    taken = {identity(path) for path in inputs if path and os.path.isfile(path)}
    for output in outputs:
        if output and os.path.isfile(output) and identity(output) in taken:
            raise UsageError(f"{output}: the output would overwrite an input: {advice}")


def numbered(output: Path, index: int, count: int, label: str = "p") -> Path:
    """Return the path of one page's or table's file, for formats that hold only one."""
    return output if count == 1 else output.with_name(f"{output.stem}.{label}{index + 1:04}{output.suffix}")
