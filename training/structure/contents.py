"""What a composed document holds: blocks of text, each with its style."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from training.structure.labels import BODY, HEADING, OTHER
from training.structure.wording import Wording


class Style(NamedTuple):
    """Lengths are in ems of the body."""

    size: float = 1.0
    weight: float = 1.0
    indent: float = 0.0
    first_indent: float = 0.0
    hangs: bool = False
    """Whether later lines start under the text after the marker."""
    alignment: float = 0.0
    """0 is flush with the start, 0.5 centred and 1 flush with the end."""
    space_before: float = 0.0
    space_after: float = 0.0


class Content(NamedTuple):
    label: str
    """`OTHER` stands for a table."""
    text: str
    style: Style
    marker: str = ""


class Contents:
    def __init__(self, wording: Wording, random: Random) -> None:
        self._wording, self._random = wording, random
        space = random.choice([0, 0, random.uniform(0.3, 1.5)])
        self._body = Style(first_indent=random.choice([0, 1, 2, 2] if space else [0, 1, 1, 2, 2, 2]), space_after=space)
        self._refrains = [wording.stock_line() for _ in range(3)]
        markers, size, self._headings = wording.outline(), random.uniform(1.0, 1.6), []
        for level, marker in enumerate(markers):
            self._headings.append((marker, self._heading_style(size, level, bool(marker))))
            size = 1 + (size - 1) * random.choice([0, 0.5])

    def _heading_style(self, size: float, level: int, is_numbered: bool) -> Style:
        random = self._random
        is_bold = random.random() < (0.7 if is_numbered or size > 1.12 else 1)
        space = random.choice([0, random.uniform(0.3, 1.5), random.uniform(0.3, 1.5)])
        return Style(
            size,
            random.choice([random.uniform(1.14, 1.35), random.uniform(1.2, 1.8)]) if is_bold else 1,
            first_indent=random.choice([0, 0, self._body.first_indent]),
            alignment=0.5 * (level == 0 and random.random() < 0.4),
            space_before=space,
            space_after=max(self._body.space_after * random.choice([0.5, 1]), space * random.choice([0, 0.5, 1])),
        )

    def __iter__(self) -> Iterator[Content]:
        random = self._random
        parts = [self._paragraph, self._section, self._list, self._stock_lines, self._table]
        shares = [4, *(share * random.choice([0, 1, 1, 3]) for share in (1.3, 0.4, 0.5, 0.4))]
        if random.random() < 0.3:
            yield Content(HEADING, *self._title())
        while True:
            yield from random.choices(parts, shares)[0]()

    def _title(self) -> tuple[str, Style]:
        random = self._random
        weight, alignment = random.choice([1, random.uniform(1.2, 1.8)]), random.choice([0, 0.5, 0.5])
        style = Style(random.uniform(1.15, 2.2), weight, alignment=alignment, space_after=random.uniform(0.3, 3))
        return self._wording.title(), style

    def page_title(self) -> Content:
        """Return what opens every page of a form, or of a long section."""
        if self._random.random() < 0.6:
            return Content(HEADING, *self._title())
        marker, style = self._random.choice(self._headings[1:])
        return Content(HEADING, self._wording.title(), style, self._wording.filled(marker))

    def _paragraph(self) -> Iterator[Content]:
        text, style, chance = self._wording.paragraph(), self._body, self._random.random()
        if chance < 0.03:
            style = style._replace(weight=1.4)
        elif chance < 0.08:
            style = style._replace(size=0.85, indent=self._random.choice([0, 2]))
        elif chance < 0.14:
            text = text.rstrip("。.") + self._random.choice(["", "："])
        yield Content(BODY, text, style)

    def _section(self) -> Iterator[Content]:
        random = self._random
        level, depth = random.randrange(len(self._headings)), random.choice([1, 1, 1, 2, 2, 3])
        for number in range(random.randint(1, 6), 10)[: random.choice([1, 1, 2, 3])]:
            for marker, style in self._headings[level : level + depth]:
                colon = "：" * (style.weight > 1 and random.random() < 0.05)
                is_long = marker and style.weight > 1 and random.random() < 0.12
                title = "".join(self._wording.title() for _ in range(random.randint(3, 6) if is_long else 1))
                yield Content(HEADING, title + colon, style, self._wording.filled(marker, number))
            yield from random.choices([self._paragraph, self._table, self._stock_lines], [5, 1, 1.5])[0]()
            depth = 1

    def _list(self) -> Iterator[Content]:
        random, marker = self._random, self._wording.list_marker()
        style = self._body._replace(space_after=self._body.space_after * random.choice([0, 0.5, 1]))
        if random.random() < 0.6:
            style = style._replace(indent=random.choice([0, 1, 2]), first_indent=0, hangs=True)
        if random.random() < 0.6:
            yield Content(BODY, self._wording.paragraph().rstrip("。.") + "：", self._body)
        is_short, end = random.random() < 0.4, random.choice(["", "；", "。"])
        for number in range(1, random.randint(3, 7)):
            text = self._wording.phrase(24) if is_short else self._wording.paragraph().rstrip("。.")
            yield Content(BODY, text + end, style, self._wording.filled(marker, number))

    def _stock_lines(self) -> Iterator[Content]:
        random = self._random
        style = self._body._replace(alignment=random.choice([0, 0, 0, 0.5, 1]), size=random.choice([1, 1, 0.9]))
        for _ in range(random.choice([1, 1, 2, 4])):
            text = random.choice([self._wording.stock_line(), self._wording.title(), random.choice(self._refrains)])
            yield Content(BODY, text, style)

    def _table(self) -> Iterator[Content]:
        if self._random.random() < 0.4:
            yield from self._stock_lines()
        size = self._random.choice([1, 0.85])
        for _ in range(self._random.randint(2, 9)):
            yield Content(OTHER, self._wording.filled("{word}\t{amount}"), Style(size, space_after=0.4))
