"""Composes documents as lines with boxes, sizes and weights. No picture is drawn."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from random import Random
from typing import NamedTuple

from postproc.document import Character, Line, Page
from postproc.structure.markers import width_in_ems
from spotter.boxes import Box
from spotter.tables import Grid, GridCell
from training.structure.contents import Content, Contents, Style
from training.structure.labels import BODY, GOES_ON, HEADING, MARGIN, OTHER, LabelledPage
from training.structure.wording import Wording

_EM_PX = 30
_UNBREAKABLE = re.compile(r"[（「“《]?(?:[!-~]{1,14}|.)[，、。）」”》：；,.]{0,2} ?")
_WORD = re.compile(r"\S{1,8}\s?")
_HALF_BLANK = "，、。）」”》：；"


class _Set(NamedTuple):
    """A line on the sheet. Lengths are in ems of the body."""

    label: str
    text: str
    style: Style
    start: float
    low: float
    stretched_to: float | None = None
    crosses: bool = False
    """Whether it is level on a page of vertical text. Then `start` and `low` are x and y."""


class _Sheet:
    """The design of one document's pages."""

    def __init__(self, lang: str, random: Random) -> None:
        self.random, self.wording = random, Wording(lang, random)
        self.contents = Contents(self.wording, random)
        self.vertical = lang in ("jpn", "chi_tra") and random.random() < 0.25
        self.keeps_words = lang == "kor" and random.random() < 0.6
        self.is_justified = random.random() < (0.4 if self.keeps_words else 0.8)
        self.columns = random.choice([1, 1, 1, 1, 2, 2, 3])
        self.measure = (
            random.choice([random.randint(12, 50), random.randint(34, 50)])
            if self.columns == 1
            else random.randint(12, 26)
        )
        self.pitch, self.weight = random.uniform(1.25, 2.3), random.uniform(0.05, 0.09)
        self.is_cutting = random.random() < 0.2
        """A part of a page, with no running head."""
        self.side, self.head, self.foot = (
            random.uniform(0.3, 4) if self.is_cutting else random.uniform(4, 10) for _ in "123"
        )
        self.length = self.columns * (self.measure + 2) - 2
        self.depth = (
            random.uniform(3, 25) if self.is_cutting else max(8, self.length * random.choice([0.5, 0.7, 1.5, 1.5]))
        )
        self.width, self.height = self.length + 2 * self.side, self.depth + self.head + self.foot

    def wrapped(self, content: Content) -> Iterator[_Set]:
        """Yield a block's lines, placed within a column but not yet down the page."""
        style, text = content.style, content.marker + content.text
        pieces, label = (_WORD if self.keeps_words else _UNBREAKABLE).findall(text), content.label
        start = style.indent + style.first_indent * (not style.alignment)
        while pieces:
            ends = accumulate(width_in_ems(piece) * style.size for piece in pieces)
            count = max(1, sum(start + end <= self.measure + 0.3 for end in ends))
            line, pieces = "".join(pieces[:count]).strip(), pieces[count:]
            fills = "\t" in line or (pieces and self.is_justified and not style.alignment)
            start += 0 if fills else style.alignment * max(0, self.measure - start - width_in_ems(line) * style.size)
            if line:
                yield _Set(label, line, style, start, 0, self.measure if fills else None)
            label = OTHER if label == OTHER else GOES_ON
            start = style.indent + style.hangs * width_in_ems(content.marker)

    def bodies(self) -> Iterator[list[_Set]]:
        """Yield the body of page after page. A form has the same title on each, and a last line at its foot."""
        random, lines, column, low = self.random, list[_Set](), 0, 0.0
        is_form = random.random() < 0.2
        opening = list(self.wrapped(self.contents.page_title()))[:1] * (is_form and random.random() < 0.7)
        closing = self.wording.closing_form() if is_form else ""
        depth = self.depth - is_form * random.uniform(2, 0.5 * self.depth + 2)
        for content in self.contents:
            low += content.style.space_before * bool(low)
            for line in self.wrapped(content):
                if lines and (low + line.style.size > depth or (line.label == HEADING and random.random() < 0.04)):
                    column, low = column + 1, 0
                if column == self.columns:
                    style = Style(alignment=random.choice([0, 0, 1]))
                    last = list(self.wrapped(Content(BODY, self.wording.filled(closing), style)))[:1]
                    yield lines + [self._placed(each, 0, self.depth - 1) for each in last]
                    lines, column = [], 0
                    if is_form and line.label == GOES_ON:
                        break
                if opening and not lines:
                    lines.append(self._placed(opening[0], 0, 0))
                    low = opening[0].style.size * self.pitch + opening[0].style.space_after
                lines.append(self._placed(line, column, low))
                low += line.style.size * self.pitch
            low += content.style.space_after * bool(low)

    def _placed(self, line: _Set, column: int, low: float) -> _Set:
        shift = self.side + column * (self.measure + 2)
        end = line.stretched_to and line.stretched_to + shift
        return line._replace(start=line.start + shift, low=self.head + low, stretched_to=end)

    def margins(self) -> Iterator[list[_Set]]:
        """Yield the running heads, footers and page numbers of page after page."""
        random, wording = self.random, self.wording
        folio, number = wording.folio(), random.choice([1, random.randint(1, 300)])
        style = Style(random.choice([random.uniform(0.7, 1), random.uniform(0.7, 1.1)]), random.choice([1, 1, 1, 1.3]))
        crosses, alternates = self.vertical and random.random() < 0.8, random.random() < 0.3
        width, height = (self.height, self.width) if crosses else (self.width, self.height)
        head, foot = (self.side, self.side) if crosses else (self.head, self.foot)
        top, bottom = (
            max(0.8, head - random.uniform(2.2, 5.5)),
            min(height - 1.8, height - foot + random.uniform(0.8, 4)),
        )
        titles = [wording.title() + wording.filled(random.choice(["", "", "{year}{word}", " GB {year}"])) for _ in "12"]
        titles[1] = wording.filled("第{n}章 ") + titles[1] if random.random() < 0.4 else titles[1]
        rows = [(top, random.choice(["{title}"] * 4 + ["{folio}", "{folio}\t{title}"]))] * (random.random() < 0.6)
        if rows and head - top > 4 and random.random() < 0.3:
            rows.append((top + 1.4, wording.title()))
        if random.random() < 0.8 and not any("{folio}" in form for _, form in rows):
            rows.append((bottom, random.choice(["{folio}"] * 6 + ["{title} {folio}", "{title}\t{folio}", "{title}"])))
        alignments = [random.choice([0, 0.5, 0.5, 1]) for _ in rows]
        while True:
            number, lines = number + 1, []
            is_verso = alternates and number % 2 == 0
            for (low, form), alignment in zip(rows, alignments, strict=True):
                text = form.format(title=titles[is_verso], folio=folio.format(number))
                room = max(0, width - 2 * self.side - width_in_ems(text) * style.size) * ("\t" not in text)
                start = self.side + room * (1 - alignment if is_verso else alignment)
                lines.append(
                    _Set(MARGIN, text, style, start, low, width - self.side if "\t" in text else None, crosses)
                )
            yield [] if self.is_cutting or random.random() < 0.05 else lines

    def page(self, lines: list[_Set]) -> LabelledPage:
        shift = self.random.gauss(0, 0.15)
        made = tuple(self._line(line._replace(low=line.low + shift)) for line in lines)
        width, height = (round(side * _EM_PX) for side in (self.width, self.height)[:: -1 if self.vertical else 1])
        rows = [line.box for line in made if line.table is not None and line.box]
        tables = tuple(Grid((GridCell(0, 0, box),), box) for box in rows[:1])
        return LabelledPage(Page(made, width, height, tables=tables), dict(enumerate(line.label for line in lines)))

    def _line(self, line: _Set) -> Line:
        random, size, vertical = self.random, line.style.size, self.vertical and not line.crosses
        widths = [width_in_ems(char) * size for char in line.text]
        spare = max(0, line.stretched_to - line.start - sum(widths)) if line.stretched_to else 0
        blanks = [spare * (char == "\t") if "\t" in line.text else spare / len(widths) for char in line.text]
        starts = accumulate(map(sum, zip(widths, blanks, strict=True)), initial=line.start + random.gauss(0, 0.06))
        low, high = line.low * _EM_PX, (line.low + size) * _EM_PX
        boxes = []
        for char, start, width in zip(line.text, starts, widths, strict=False):
            start_px = (start + 0.55 * width * (char in "（「“《")) * _EM_PX
            end_px = (start + width * (0.4 if char in _HALF_BLANK else 0.95)) * _EM_PX
            right = self.height * _EM_PX
            edges = (right - high, start_px, right - low, end_px) if vertical else (start_px, low, end_px, high)
            boxes.append(Box(*map(round, edges)))
        noise = 1 + 2 / len(line.text) ** 0.5  # A few characters are measured less surely.
        latin = random.uniform(1, 1.5) if line.text.isascii() else 1  # So the reader measures Latin letters.
        made = Line(
            tuple(map(Character, line.text.replace("\t", " "), boxes)), Box(*boxes[0][:2], *boxes[-1][2:]), vertical
        )
        return replace(
            made,
            table=0 if line.label == OTHER else None,
            type_size=0.92 * size * _EM_PX * random.gauss(1, 0.012 * noise),
            stroke_weight=self.weight * line.style.weight * latin * random.gauss(1, 0.035 * noise),
        )


def composed_document(lang: str, random: Random) -> list[LabelledPage]:
    sheet = _Sheet(lang, random)
    bodies, margins = sheet.bodies(), sheet.margins()
    if random.random() < 0.5:
        next(bodies)  # Then it starts in the middle of things.
    return [sheet.page(next(margins) + next(bodies)) for _ in range(random.choice([1, 1, 1, 2, 2, 3, 5]))]
