"""The command line that runs a method on the pages of a comparison."""

from __future__ import annotations

import os
import shlex
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from postproc.evaluation.findings import Findings


class Commands(NamedTuple):
    inputs: Sequence[Path]
    options: Mapping[str, Sequence[object] | None]
    """The values that `compare` was given, by their flags."""
    exact: bool = False

    def for_method(self, method: str, files: Sequence[Findings]) -> str:
        inputs = list(map(_as_argument, self.inputs))
        if method == "tesseract":  # It takes one file at a time.
            file = next((file for file in files if file.tesseract_model), files[0])
            layout = "5" if file.tesseract_model.endswith("_vert") else "6"
            words = ["tesseract", _as_argument(file.file), "stdout", "-l", file.tesseract_model, "--psm", layout]
        elif method == "corrected":
            words = ["cjkpost", "ocr", *inputs, *self._given("-l", "--dict", "--encoding"), "-o", "text/"]
        else:
            words = ["cjkpost", "spot", *inputs, *self._given("-l", "-k", "--keywords", "--encoding", "--font")]
            words += ["--method", method] * (method != "auto") + ["--exact"] * self.exact
        return subprocess.list2cmdline(words) if os.name == "nt" else " ".join(map(_quoted, words))

    def _given(self, *flags: str) -> Iterator[str]:
        return (
            word for flag in flags for value in self.options.get(flag) or () if value for word in (flag, str(value))
        )


def _as_argument(path: Path | str) -> str:
    return os.path.join(os.curdir, path) if str(path).startswith("-") else str(path)


def _quoted(word: str) -> str:
    """`shlex` would also quote every word that is not in Latin letters."""
    return word if word.isalnum() else shlex.quote(word)
