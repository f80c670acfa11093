"""Reads a model's character set and its codes from the installed traineddata file."""

from __future__ import annotations

import struct
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path

_LSTM_UNICHARSET, _LSTM_RECODER = 21, 22
"""Places in the file's table of contents, from Tesseract's tessdatamanager.h."""
_SPECIAL_UNICHARS = 3
"""Every character set starts with a space, "Joined" and "Broken"."""


@dataclass(frozen=True)
class Recoder:
    """Characters as sequences of network codes, each code under the label that hOCR prints for it."""

    texts: dict[tuple[str, ...], str]
    prefixes: frozenset[tuple[str, ...]]
    codes: dict[str, tuple[str, ...]]


@cache
def recoder(path: Path) -> Recoder:
    """Return the model's recoder; an empty one if the file is not laid out as expected."""
    try:
        unichars, codes = _parse(path.read_bytes())
        # Tesseract prints code i as unichar i + 2, and code 0 as a space.
        labels = [" ", *unichars[_SPECIAL_UNICHARS:], "", ""]
        pairs = islice(zip(unichars, codes, strict=True), _SPECIAL_UNICHARS, None)
        texts = {tuple(map(labels.__getitem__, numbers)): text for text, numbers in pairs}
    except (OSError, ValueError, IndexError, struct.error):
        texts = {}
    prefixes = frozenset(spelling[:length] for spelling in texts for length in range(1, len(spelling) + 1))
    return Recoder(texts, prefixes, {text: spelling for spelling, text in texts.items()})


def _parse(data: bytes) -> tuple[list[str], list[tuple[int, ...]]]:
    offsets = struct.unpack_from(f"<{struct.unpack_from('<i', data)[0]}q", data, 4)
    start, position = offsets[_LSTM_UNICHARSET], offsets[_LSTM_RECODER]
    if min(start, position) < 0:
        raise ValueError("no LSTM recoder")
    count, *rows = data[start:position].decode().split("\n")
    # After a count, each entry is a flag byte, the number of codes, and the codes; all numbers have four bytes.
    codes, position = [], position + 4
    for _ in range(int(count)):
        (length,) = struct.unpack_from("<i", data, position + 1)
        codes.append(struct.unpack_from(f"<{length}i", data, position + 5))
        position += 5 + 4 * length
    return [row.split(" ")[0] for row in rows[: int(count)]], codes
