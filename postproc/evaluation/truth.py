"""Finds and reads the true text of an input."""

from __future__ import annotations

from pathlib import Path

from dictionaries.errors import InputError
from dictionaries.language.profiles import Profile
from postproc.formats.registry import read_source


def truth_path(path: Path, given: Path | None = None) -> Path | None:
    """Return the file given, or else NAME.gt.txt or NAME.txt beside the input or in the folder given."""
    if given and not given.is_dir():
        return given
    stems = dict.fromkeys([path.stem, Path(path.stem).stem])
    options = ((given or path.parent) / (stem + ending) for ending in (".gt.txt", ".txt") for stem in stems)
    return next((option for option in options if option.is_file() and not option.samefile(path)), None)


def read_truth(path: Path, given: Path | None, profile: Profile | None) -> str:
    if (found := truth_path(path, given)) is None:
        raise InputError(f"{path}: no true text: put it in {path.stem}.gt.txt, or give --truth")
    return read_source(found, profile).document.text
