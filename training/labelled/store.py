"""The extracted pages on disk, and what the trainers take from them."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

import cv2
import numpy as np

from training.paths import WORK, is_held_out
from training.synthesis.atlas import Atlas
from training.synthesis.typeset import SetLine

FOLDER = WORK / "published"
PAGE_PX_PER_PT = 2.0


@dataclass(frozen=True)
class PublishedLine:
    texts: list[str]
    spaced: list[bool]
    vertical: bool
    font: str
    boxes: list[list[float]]
    """Each glyph's start, end, low and high in the page's picture."""
    middle: float
    thickness: float
    light: bool
    """Whether the text is lighter than its ground."""
    strip_boxes: list[list[float]]
    """The same in the line's own picture; empty if the line cannot teach the glyph networks."""
    strip_bytes: tuple[int, int]
    """Where that picture lies in the page's file of strips."""

    @property
    def text(self) -> str:
        return "".join(" " * spaced + text for text, spaced in zip(self.texts, self.spaced, strict=True))


@dataclass(frozen=True)
class PublishedPage:
    lang: str
    document: str
    number: int
    lines: list[PublishedLine]
    unlabelled: list[list[float]]
    """Boxes that hold text without a label, or in a reserved face."""
    has_reserved_face: bool

    def file(self, kind: str) -> Path:
        return FOLDER / self.lang / f"{self.document}.{self.number}.{kind}"

    def save(self) -> None:
        self.file("json").write_text(json.dumps(asdict(self)), encoding="utf-8")

    def set_line(self, line: PublishedLine) -> SetLine:
        start, end = line.strip_bytes
        ink = cv2.imdecode(np.fromfile(self.file("strips"), np.uint8, end - start, offset=start), cv2.IMREAD_GRAYSCALE)
        return SetLine(np.asarray(ink, np.uint8), line.texts, np.array(line.strip_boxes, np.float32), line.spaced, 0)


@cache
def published_pages(lang: str, held_out: bool = False) -> list[PublishedPage]:
    pages = []
    for path in sorted((FOLDER / lang).glob("*.json")):
        if is_held_out(Path(path.name.rsplit(".", 2)[0] + ".pdf")) == held_out:
            fields = json.loads(path.read_text(encoding="utf-8"))
            pages.append(PublishedPage(**fields | {"lines": [PublishedLine(**line) for line in fields["lines"]]}))
    if not pages:
        raise SystemExit(f"no pages in {FOLDER / lang}: run `python -m training.labelled.extract`")
    return pages


@cache
def published_atlases(lang: str) -> list[Atlas]:
    """Return the letters of each publisher's face, gathered over all the training documents."""
    tables = sorted((FOLDER / "atlas").glob(f"{lang}.*.table.npy"))
    return [Atlas(Path(str(table).removesuffix(".table.npy"))) for table in tables]
