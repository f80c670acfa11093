"""Finds each OCR file's scans in a folder, for `correct --image DIR`."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path, PurePath

from postproc.scans import ScanPage

_FORMAT_ENDINGS = (".page", ".alto", ".hocr", ".ocr")
"""What may stand between a scan's stem and an OCR file's last ending."""

_Key = tuple[str, ...]


def pair_with_scans(
    files: Mapping[Path, Path], scans: Mapping[Path, Path], named_in: Callable[[Path], list[ScanPage | None]]
) -> dict[Path, tuple[Path, ...]]:
    """Return the scans of each file that has any. Files and scans are given with their places in their folders.

    A file's scan is the one with its path and stem. If there is none or more than one, it is what the file names.
    """
    by_stem: dict[_Key, list[Path]] = defaultdict(list)
    by_ending: dict[_Key, list[Path]] = defaultdict(list)
    for scan, place in scans.items():
        for key in {_key(place), _key(place.with_name(place.stem))}:
            by_stem[key].append(scan)
        for key in _endings(scan.absolute()):
            by_ending[key].append(scan)

    def named_scan(name: Path, place: Path) -> Path | None:
        """The most of the named path that some scan's ends in decides, and among namesakes the file's own folder."""
        fitting = next((by_ending[key] for key in _endings(name) if key in by_ending), [])
        if len(fitting) > 1:
            fitting = [scan for scan in fitting if scans[scan].parent == place.parent]
        return fitting[0] if len(fitting) == 1 else None

    pairs = {}
    for path, place in files.items():
        namesakes = next((by_stem[key] for key in _stems(place) if key in by_stem), [])
        # A result of several images is often named after the first, so it is asked in any case.
        names = [] if len(namesakes) == 1 and path.suffix.lower() != ".json" else named_in(path)
        named = [page and named_scan(page.path, place) for page in names]
        found = tuple(dict.fromkeys(scan for scan in named if scan)) if all(named) else ()
        if len(namesakes) == 1 and namesakes[0] not in found:
            found = (namesakes[0],)
        if found:
            pairs[path] = found
    return pairs


def _key(path: PurePath) -> _Key:
    """macOS stores Hangul and kana decomposed, and other systems as they were typed."""
    return tuple(unicodedata.normalize("NFC", part) for part in path.parts)


def _endings(path: PurePath) -> list[_Key]:
    """Return the whole path, and then ever less of its end."""
    key = _key(path)
    return [key[start:] for start in range(len(key))]


def _stems(place: Path) -> Iterator[_Key]:
    yield _key(stem := place.with_name(place.stem))
    if stem.suffix.lower() in _FORMAT_ENDINGS:
        yield _key(stem.with_name(stem.stem))
