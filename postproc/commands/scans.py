"""From `correct --image` to each input's scans."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from dictionaries.errors import InputError, UsageError
from dictionaries.language.profiles import Profile
from postproc.batch.earlier_outputs import noted_outputs
from postproc.batch.plan import Destination, find_files
from postproc.commands.console import log
from spotter.images.file_types import SUFFIXES

if TYPE_CHECKING:
    from postproc.scans import ScanPage


def scans_in(image: Path, destination: Destination, state: Path | None) -> dict[Path, Path]:
    """Return the scan, or a folder's scans with their places in it, without the PDFs that this batch wrote there."""
    scans = find_files([image], SUFFIXES, destination.folder, passed_over=[])
    state_folder = state or destination.state_folder
    outputs = noted_outputs(scans, state_folder) if state_folder and image.is_dir() else set()
    return {scan: place for scan, place in scans.items() if scan not in outputs}


def scans_by_input(
    files: Mapping[Path, Path], image: Path, scans: Mapping[Path, Path], profile: Profile | None, encoding: str | None
) -> dict[Path, tuple[Path, ...]]:
    """Pair the files with the scans, and list what has no partner."""
    from postproc.batch.pairing import pair_with_scans
    from postproc.formats.registry import read_source
    from postproc.scans import named_pages

    if not image.is_dir():
        if len(files) > 1:
            raise UsageError("--image FILE goes with one input; for several, give the folder of their scans")
        return dict.fromkeys(files, (image,))

    def named_in(path: Path) -> list[ScanPage | None]:
        try:
            return named_pages(read_source(path, profile, encoding).document)
        except InputError:  # The batch reports it.
            return []

    if not (pairs := pair_with_scans(files, scans, named_in)):
        raise InputError(f"{image}: no scan there has the path and stem of an input, or is named in one")
    for path in files:
        if path not in pairs:
            log.warning("%s: no scan in %s is clearly its own, so it is not checked against one", path, image)
    if len(files) > 1:  # One file is looked up in a folder, whose other scans are no concern.
        used = {scan for own in pairs.values() for scan in own}
        for scan in scans:
            if scan not in used:
                log.warning("%s: no input belongs to this scan", scan)
    return pairs
