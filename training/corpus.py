"""The training text, split once into a part for counting and a held-out part for fitting weights."""

from __future__ import annotations

import lzma
import os
import sys
import unicodedata
from functools import cache

import numpy as np
from numpy.typing import NDArray

from training.paths import CORPUS, WORK

FOLDERS = {"chi_sim": "zh-Hans", "chi_tra": "zh-Hant", "jpn": "ja", "kor": "ko"}
_HELD_OUT_EVERY = 25
_RUN = 10
"""Documents are held out in such runs, which keeps most of a long work on one side of the split."""


def genres(lang: str, held_out: bool = False) -> dict[str, list[str]]:
    """Return the documents of each corpus file; a document has one paragraph a line."""
    found = {}
    for path in sorted((CORPUS / FOLDERS[lang]).glob("*.txt.xz")):
        unpacked = WORK / "corpus" / lang / path.stem
        if not unpacked.exists():
            unpacked.parent.mkdir(parents=True, exist_ok=True)
            text = lzma.decompress(path.read_bytes()).decode()
            own = unpacked.with_suffix(f".{os.getpid()}")  # Another trainer may be unpacking or reading it.
            own.write_bytes(unicodedata.normalize("NFC", text).encode())
            own.replace(unpacked)
        documents = unpacked.read_text(encoding="utf-8").split("\n\n")
        found[path.name.split(".")[0]] = [
            text for index, text in enumerate(documents) if (index // _RUN % _HELD_OUT_EVERY == 1) == held_out
        ]
    if not found:
        raise SystemExit(f"no corpus in {CORPUS / FOLDERS[lang]}: set CJKPOST_CORPUS")
    return found


@cache
def running_text(lang: str) -> str:
    """Return all counting text of the language as one string."""
    return "\n".join(text for documents in genres(lang).values() for text in documents)


@cache
def character_counts(lang: str) -> NDArray[np.int64]:
    """Return the corpus count of every code point."""
    path = WORK / f"{lang}.counts.npy"
    if not path.exists():
        WORK.mkdir(parents=True, exist_ok=True)
        codes = np.frombuffer(running_text(lang).encode("utf-32-le"), np.uint32)
        np.save(path, np.bincount(codes, minlength=sys.maxunicode + 1))
    return np.asarray(np.load(path))
