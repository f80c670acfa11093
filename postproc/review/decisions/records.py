"""What a proofreader decides about a document. The fields of `Choice` and `Addition` are those of the file."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from typing import NamedTuple

from postproc.document import Document
from spotter.boxes import Box

LINE_END = "\n"


class Choice(NamedTuple):
    """The text chosen for one stretch of a line. If that is the text shown, the proofreader has confirmed it.

    The line's end counts as one more character: taking it away joins two lines, and adding one splits a line.
    """

    page: int
    line: int
    """Both count from 1."""
    line_text: str
    start: int
    """In code points of `line_text`."""
    shown: str
    original: str
    """What the OCR first read there."""
    chosen: str

    @property
    def end(self) -> int:
        return self.start + len(self.shown)

    @property
    def joins(self) -> bool:
        return self.shown.endswith(LINE_END) and not self.chosen.endswith(LINE_END)

    def without_line_end(self) -> Choice:
        if not self.shown.endswith(LINE_END):
            return self
        shown, original, chosen = (text.removesuffix(LINE_END) for text in (self.shown, self.original, self.chosen))
        return self._replace(shown=shown, original=original, chosen=chosen)


class Addition(NamedTuple):
    """The lines typed for an area of the scan. Without text, it says that an unread area holds none."""

    page: int
    line: int
    """The line that they follow, or 0 on a page without lines."""
    line_text: str
    before: bool
    """Whether they stand before that line instead."""
    box: Box
    """On the page turned upright."""
    vertical: bool
    text: str


@dataclass(frozen=True)
class Decisions:
    """All that was decided about one document. Its `repr` is part of a batch's fingerprint."""

    files: str
    """The names of the files that it came from, for messages."""
    digests: tuple[str, ...]
    """Of each text that was reviewed."""
    revisions: tuple[str, ...] = ()
    """Each download has a random revision. These are the ones whose work is taken in here, the latest last."""
    choices: tuple[Choice, ...] = ()
    additions: tuple[Addition, ...] = ()

    def were_made_on(self, document: Document) -> bool:
        return text_digest(document) in self.digests


def unspaced(text: str) -> str:
    return "".join(text.split())


def text_digest(document: Document) -> str:
    """Stands for a document's text in any format, which may space it differently."""
    return hashlib.sha256(unspaced(document.text).encode()).hexdigest()[:32]
