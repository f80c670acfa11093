"""Runs the Tesseract that pytesseract is set to use."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytesseract
from numpy.typing import NDArray
from PIL import Image

from dictionaries.errors import CjkpostError
from postproc.document import Character
from postproc.tesseract.installation import installation
from postproc.tesseract.output import parse
from postproc.tesseract.traineddata import Recoder, recoder

_CONFIG = "--psm 13 --dpi 300 -c preserve_interword_spaces=1 -c tessedit_do_invert=0"
"""Each image is one raw line, black on white, so Tesseract need neither lay it out nor try it inverted."""
_TIMESTEPS = "-c lstm_choice_mode=1 -c lstm_choice_iterations=0"
_CHARACTER_LISTS = "-c lstm_choice_mode=2 -c lstm_rating_coefficient=1"
_OUTPUTS = "-c tessedit_create_hocr=1 -c tessedit_create_txt=1"
_MESSAGE_LENGTH = 300
_LEAST_CONFIRMED = 0.6
"""If the timesteps spell less of the printed text than this, the model's codes were misread, and its lists serve."""


class TesseractError(CjkpostError):
    """Tesseract crashed or took too long."""


class TesseractTimeoutError(TesseractError):
    """Tesseract was stopped at its time limit."""


@dataclass(frozen=True)
class TesseractOptions:
    timeout_s: float = 0
    """For each run; 0 is no limit."""
    nice: int = 0
    tessdata: str = ""
    processes: int = 1
    """How many may share a page. More than one pays only while no other page is being read."""


def _recoder(model: str, options: TesseractOptions) -> Recoder:
    return recoder(installation(model, options.tessdata).require(model))


def known_characters(model: str, options: TesseractOptions | None = None) -> frozenset[str]:
    """Return the characters that the installed model can print."""
    return frozenset(_recoder(model, options or TesseractOptions()).codes)


def read_lines(
    images: list[NDArray[np.uint8]], model: str, top_n: int, options: TesseractOptions
) -> list[list[Character]]:
    """Return the characters of each black-on-white line image, with their top candidates."""
    codes = _recoder(model, options)
    with _as_one_file(images) as path:
        lines, confirmed = _run(path, model, codes, top_n, options) if codes.texts else ([], 0.0)
        if confirmed < _LEAST_CONFIRMED:
            lines, _ = _run(path, model, None, top_n, options)
    if len(lines) != len(images):
        raise TesseractError(f"Tesseract returned {len(lines)} of {len(images)} lines")
    return lines


@contextmanager
def _as_one_file(images: list[NDArray[np.uint8]]) -> Iterator[Path]:
    """Tesseract takes long to start, so it gets all the images as the pages of one TIFF."""
    with tempfile.TemporaryDirectory(prefix="cjkpost-") as folder:
        first, *others = map(Image.fromarray, images)
        first.save(path := Path(folder) / "images.tif", save_all=True, append_images=others)
        yield path


def _run(
    path: Path, model: str, codes: Recoder | None, top_n: int, options: TesseractOptions
) -> tuple[list[list[Character]], float]:
    with _clear_errors(options):
        _start_and_wait(path, model, f"{_CONFIG} {_TIMESTEPS if codes else _CHARACTER_LISTS} {_OUTPUTS}", options)
        text = path.with_suffix(".txt").read_text(encoding="utf-8", errors="replace")
        with path.with_suffix(".hocr").open(encoding="utf-8", errors="replace") as hocr:
            return parse(hocr, text, codes, top_n)


def _start_and_wait(path: Path, model: str, config: str, options: TesseractOptions) -> None:
    """pytesseract's own runner takes no environment, and on Windows no path with a space in its options."""
    folder = ["--tessdata-dir", options.tessdata] if options.tessdata else []
    arguments = [str(path), str(path.with_suffix("")), "-l", model, *folder, *config.split()]
    nice = ["nice", "-n", str(options.nice)] if options.nice and sys.platform != "win32" else []
    done = subprocess.run(
        [*nice, pytesseract.pytesseract.tesseract_cmd, *arguments],
        env={"OMP_THREAD_LIMIT": "1", **os.environ},  # Tesseract's threads cost more than they save.
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=options.timeout_s or None,
        check=False,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    if done.returncode:
        message = " ".join(done.stderr.decode(errors="replace").split())
        raise TesseractError(f"Tesseract failed with status {done.returncode}: {message[-_MESSAGE_LENGTH:]}")


def read_whole_page(grey: NDArray[np.uint8], lang: str, vertical: bool, options: TesseractOptions) -> str:
    """Return the TSV of Tesseract on its own, reading the page as one block, for comparison."""
    return read_blocks([grey], lang, vertical, options)


def read_blocks(images: list[NDArray[np.uint8]], lang: str, vertical: bool, options: TesseractOptions) -> str:
    """Return the TSV of Tesseract's own layout, with each image as a page of one block."""
    model = lang + "_vert" * vertical
    installation(model, options.tessdata).require(model)
    with _as_one_file(images) as path, _clear_errors(options):
        _start_and_wait(path, model, f"--psm {5 if vertical else 6} -c tessedit_create_tsv=1", options)
        return path.with_suffix(".tsv").read_text(encoding="utf-8", errors="replace")


@contextmanager
def _clear_errors(options: TesseractOptions) -> Iterator[None]:
    try:
        yield
    except subprocess.TimeoutExpired as error:
        raise TesseractTimeoutError(f"Tesseract did not finish within {options.timeout_s:g} seconds") from error
    except OSError as error:
        raise TesseractError(f"Tesseract left no output: {error.strerror}") from error
