"""A page with its lines labelled, as the line finder learns from it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np

from training.labelled.store import PublishedPage
from training.synthesis.wear import Ink

_LONGEST_GAP = 1.15
"""In bands. A wider blank parts a line in two: columns and table cells can be that close."""
_HALF_BLANK = set("、。，．：；！？（）「」『』【】〔〕〈〉《》“”‘’・")
_LEADERS = re.compile(r"[.·・．‧_＿-]{5,}|[…⋯‥]{4,}(?![…⋯‥]*[」”』。])")


class Run(NamedTuple):
    """A stretch of a line without a wide blank in it."""

    start: float
    end: float
    middle: float
    thickness: float
    vertical: bool
    light: bool


class PrintedGlyph(NamedTuple):
    x: float
    y: float
    thickness: float
    """Of its line."""
    vertical: bool
    text: str


@dataclass
class Sheet:
    rgb: Ink
    rules: Ink
    lang: str
    runs: list[Run] = field(default_factory=list)
    unlabelled: list[list[float]] = field(default_factory=list)
    glyphs: list[PrintedGlyph] = field(default_factory=list)

    def add_line(
        self, texts: list[str], spans: Ink, middle: float, thickness: float, vertical: bool, light: bool
    ) -> None:
        rules = (self.rules.T if vertical else self.rules)[min(max(int(middle), 0), self.rules.shape[vertical] - 1)]
        for start, end in _stretches(texts, spans.tolist(), thickness, rules):
            self.runs.append(Run(start, end, middle, thickness, vertical, light))
            for text, centre in zip(texts, spans.mean(axis=1).tolist(), strict=True):
                if start <= centre <= end:
                    x, y = (middle, centre) if vertical else (centre, middle)
                    self.glyphs.append(PrintedGlyph(x, y, thickness, vertical, text))


def _stretches(
    texts: list[str], spans: list[list[float]], thickness: float, rules: Ink
) -> Iterator[tuple[float, float]]:
    initials = "".join(text[0] for text in texts)
    leaders = {place for match in _LEADERS.finditer(initials) for place in range(*match.span())}
    kept = [place for place in range(len(texts)) if place not in leaders]
    if not kept:
        return
    start = spans[kept[0]][0]
    for before, after in pairwise(kept):
        end, following = spans[before][1], spans[after][0]
        allowed = _LONGEST_GAP + 0.5 * ((texts[before] in _HALF_BLANK) + (texts[after] in _HALF_BLANK))
        if following - end > allowed * thickness or rules[max(int(end), 0) : max(int(following), 0)].any():
            yield start, end
            start = following
    yield start, spans[kept[-1]][1]


def published_sheet(page: PublishedPage) -> Sheet:
    rgb = cv2.cvtColor(np.asarray(cv2.imread(str(page.file("page.jpg")))), cv2.COLOR_BGR2RGB)
    sheet = Sheet(
        rgb, np.asarray(cv2.imread(str(page.file("rules.png")), 0)), page.lang, unlabelled=list(page.unlabelled)
    )
    for line in page.lines:
        spans = np.array(line.boxes)[:, :2]
        sheet.add_line(line.texts, spans, line.middle, line.thickness, line.vertical, line.light)
    return sheet
