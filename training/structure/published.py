"""Pages of `pdfs/train` as cjkpost reads them, with the labels of their lines."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import msgspec
import numpy as np
import pypdfium2

from dictionaries.language.profiles import parse_language
from postproc.document import Page
from postproc.pipeline.from_image import Settings, draft_page, finish_page
from postproc.pipeline.passes import SecondPass
from spotter.images.pages import load_pages
from training.paths import PDFS, WORK, is_held_out
from training.structure.labels import LabelledPage

LABELS = Path(__file__).with_name("published.tsv")
"""A row for each page: a label and a point for each line. A language model gave the labels."""
_MARK = re.compile(r"(\w)(\d+),(\d+)")
_PPI = 200


def read_page(lang: str, document: str, number: int) -> Page:
    """Return a page without roles. It is read once, and then kept in the work folder."""
    kept = WORK / "structure" / f"{lang}.{document}.{number}"
    if not kept.exists():
        picture = pypdfium2.PdfDocument(PDFS / "train" / lang / f"{document}.pdf")[number].render(scale=_PPI / 72)
        settings = Settings(parse_language(lang), fast=True)
        draft = draft_page(next(iter(load_pages(np.asarray(picture.to_pil().convert("RGB"))))), settings)
        page = finish_page(draft, SecondPass([]), settings)
        lines = [
            replace(line, characters=tuple(replace(c, candidates=()) for c in line.characters)) for line in page.lines
        ]
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_bytes(msgspec.msgpack.encode(replace(page, lines=tuple(lines)), enc_hook=float))
    return msgspec.msgpack.decode(kept.read_bytes(), type=Page)


def labelled_pages(held_out: bool) -> Iterator[tuple[str, LabelledPage]]:
    """Yield each page with its language. A line has the label whose point lies in its box, if there is just one."""
    for row in LABELS.read_text(encoding="utf-8").splitlines():
        lang, document, number, marks = row.split("\t")
        if is_held_out(Path(f"{document}.pdf")) == held_out:
            page = read_page(lang, document, int(number))
            points = [(label, int(x), int(y)) for label, x, y in _MARK.findall(marks)]
            labels = {}
            for place, line in enumerate(page.lines):
                left, top, right, bottom = line.box or (0, 0, 0, 0)
                if len(inside := [label for label, x, y in points if left <= x <= right and top <= y <= bottom]) == 1:
                    labels[place] = inside[0]
            yield lang, LabelledPage(page, labels)
