"""What a composed table holds: its columns, and the text of each cell."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product
from random import Random
from string import ascii_lowercase
from typing import NamedTuple

from training.structure.wording import Wording

_DATES = ["{year}年{n}月{m}日", "{year}-0{n}-1{n}", "{year}/{n}/{m}", "{year}.{n}", "{n}月{m}日", "1{n}:{n}0"]
_PERIODS = ["{year}", "{year}", "{year}年", "{year}年度", "1{n}1年{n}月31日", "{word}{n}月30日", "{year}E", "{n}Q2{n}"]
_UNITS = ["（{word}）", "{word}", "(%)", "%", "HK$'000", "{word}千元"]


class Text(NamedTuple):
    """A cell's text, with the first row and column that it fills."""

    text: str
    row: int
    column: int
    rows: int = 1
    columns: int = 1
    indent: float = 0


class Column(NamedTuple):
    entry: Callable[[], str]
    alignment: float
    """0 is flush with the start, 0.5 centred and 1 flush with the end."""
    is_numeric: bool = False


class Contents(NamedTuple):
    columns: list[Column]
    texts: list[Text]
    head_rows: int
    totals: set[int]
    """The rows that sum up others."""
    sections: set[int]
    """The rows that hold only a label for those below."""

    def is_label(self, text: Text) -> bool:
        return text.row >= self.head_rows and not self.columns[text.column].alignment

    @property
    def row_count(self) -> int:
        return max(text.row + text.rows for text in self.texts)


def latin(random: Random, most_words: int) -> str:
    case = random.choice([str.title, str.title, str.capitalize, str.upper])
    words = ("".join(random.choices(ascii_lowercase, k=random.randint(2, 10))) for _ in range(most_words))
    return case(" ".join(list(words)[: random.randint(1, most_words)]))


def numbers(random: Random) -> Callable[[], str]:
    """Return a source of numbers in one notation."""
    digits, decimals = random.randint(1, 9), random.choice([0, 0, 0, 1, 2, 2, 4])
    grouping, suffix = random.choice([",", ",", ""]), random.choice([""] * 12 + ["%", "%", "円", "元", "원"])
    negative, negatives = random.choice(["({})", "({})", "(\t{})", "-{}", "△{}"]), random.choice([0, 0.1, 0.4])
    nothing, nothings = random.choice(["-", "—", "–", "", "", "0"]), random.choice([0, 0, 0.15, 0.6])
    sign, signs = random.choice(["$\t", "$\t", "¥", "$"]), random.choice([0, 0, 0, 0.3, 0.7])

    def number() -> str:
        if random.random() < nothings:
            return nothing if random.random() < 0.8 else ""  # The reader loses some dashes.
        text = f"{10 ** random.uniform(max(0, digits - 3), 2 if suffix == '%' else digits):{grouping}.{decimals}f}"
        if random.random() < negatives:
            return negative.format(text + suffix)
        return sign * (random.random() < signs) + text + suffix

    return number


def statement(wording: Wording, random: Random) -> Contents:
    """Return a table of labels and amounts, as in accounts and statistics."""
    longest, amounts = random.choice([5, 10, 14, 14]), numbers(random)

    def label() -> str:
        parts = random.choices([1, 2, 3, 5], [20, 3, 1, 0.4])[0] if longest > 10 else 1
        text = "".join(wording.phrase(longest) for _ in range(parts))
        return text + random.choice([""] * 12 + ["(i)", wording.filled("（{word}）")])

    columns = [Column(label, 0)]
    if random.random() < 0.2:
        note = random.choice(["{m}", "{n},{m}", "{han}({m})"])
        columns.append(Column(lambda: wording.filled(note) * (random.random() < 0.4), random.choice([0.5, 1])))
    if random.random() < 0.1:
        columns.insert(0, Column(lambda: random.choice(["", "A"]) + str(random.randint(10, 9999)), 0))
    stub = [column.entry for column in columns].index(label)
    is_uniform = random.random() < 0.7
    for _ in range(random.choice([1, 1, 2, 2, 2, 2, 3, 3, 4, 4, 5, 6, 8, 11, 16])):
        columns.append(Column(amounts if is_uniform else numbers(random), 1, True))
    texts = list(_head(columns, wording, random)) if random.random() < 0.9 else []
    head_rows = max((text.row + text.rows for text in texts), default=0)
    totals, sections, indent = set(), set(), 0.0
    section_share, total_share = random.choice([0, 0.1, 0.25]), random.choice([0, 0.1, 0.25])
    step, mark = random.choice([0, 1, 1, 2]), random.choice(["", "", "", "－", "{n}.", "（{han}）"])
    last = head_rows + random.choice([1, 2, 2, 3, 4, 5, 7, 10, 15, 25])
    for row in range(head_rows, last + 1):
        if row < last - 1 and random.random() < section_share * (3 if row == head_rows else 1):
            indent = random.choice([0, 0, indent])
            texts.append(Text(label() + random.choice(["", "："]), row, stub, indent=indent))
            sections.add(row)
            indent = min(indent + step, 3)
            continue
        if row > head_rows + 1 and random.random() < (0.7 if row == last else total_share):
            totals.add(row)
            texts.append(Text(random.choice(["", label(), label(), wording.phrase(2)]), row, stub))
        else:
            texts.append(Text(wording.filled(mark) * bool(indent) + label(), row, stub, indent=indent))
        texts += [Text(column.entry(), row, place) for place, column in enumerate(columns) if place != stub]
    return Contents(columns, texts, head_rows, totals, sections)


def comparison(wording: Wording, random: Random) -> Contents:
    """Return a table in which each label has two or three rows of figures, such as amounts and their changes."""
    sources, form = [numbers(random) for _ in range(random.choice([2, 2, 3]))], random.choice(["{}", "({})"])
    columns = [
        Column(lambda: wording.phrase(8), 0.5),
        *[Column(sources[0], random.choice([0.5, 1]), True)] * random.randint(2, 10),
    ]
    texts = list(_head(columns, wording, random))
    head_rows = max(text.row + text.rows for text in texts)
    for row in range(head_rows, head_rows + len(sources) * random.randint(1, 7), len(sources)):
        texts.append(Text(columns[0].entry(), row, 0, len(sources)))
        for place, (step, source) in product(range(1, len(columns)), enumerate(sources)):
            texts.append(Text((form if step else "{}").format(source().strip("(\t$)")), row + step, place))
    return Contents(columns, texts, head_rows, set(), set())


def listing(wording: Wording, random: Random) -> Contents:
    """Return a table of records, whose columns hold anything."""
    columns = [_column(wording, random) for _ in range(random.choice([2, 2, 3, 3, 3, 4, 4, 5, 6, 7, 9, 13]))]
    if random.random() < 0.4:
        columns = [column._replace(alignment=0.5) for column in columns]
    if len(columns) > 2 and random.random() < 0.25:
        serial = iter(range(random.choice([1, 1, 17]), 999))
        columns[0] = Column(lambda: str(next(serial)), 0.5)
    texts = list(_head(columns, wording, random)) if random.random() < 0.85 else []
    head_rows = max((text.row + text.rows for text in texts), default=0)
    stop = head_rows + random.choice([1, 2, 2, 3, 3, 4, 5, 6, 8, 12, 18])
    for place, column in enumerate(columns):
        is_grouped = not place and len(columns) > 2 and random.random() < 0.2
        row, empty_share = head_rows, random.choice([0, 0, 0, 0.1, 0.7]) * (place > 1)
        while row < stop:
            rows = min(random.randint(1, 4) if is_grouped else 1, stop - row)
            texts.append(Text(column.entry() * (random.random() >= empty_share), row, place, rows))
            row += rows
    return Contents(columns, texts, head_rows, set(), set())


def _column(wording: Wording, random: Random) -> Column:
    date, choices = random.choice(_DATES), [wording.phrase(4) for _ in range(3)]
    kinds: list[tuple[float, Callable[[], str]]] = [
        (3, lambda: wording.phrase(4)),
        (3, lambda: wording.phrase(14)),
        (2, lambda: wording.phrase(14) + wording.phrase(14)),
        (1, lambda: wording.paragraph()[: random.choice([20, 40, 90])]),
        (1.5, lambda: random.choice(choices)),
        (1, lambda: wording.filled(date)),
        (0.7, lambda: latin(random, 5)),
        (0.5, lambda: latin(random, 1)[:4] + str(random.randint(1, 9999))),
        (0.4, lambda: random.choice("○×√-是否")),
        (0.5, lambda: wording.filled("{word} {amount} {word}")),
    ]
    if random.random() < 0.35:
        return Column(numbers(random), random.choice([0.5, 1, 1]), True)
    return Column(
        random.choices([kind for _, kind in kinds], [share for share, _ in kinds])[0], random.choice([0, 0, 0.5])
    )


def _head(columns: list[Column], wording: Wording, random: Random) -> Iterator[Text]:
    """Yield up to two tiers of headings over several columns, each column's own, and up to two tiers of units."""
    first = next((place for place, column in enumerate(columns) if column.is_numeric and place), len(columns))
    count, row = len(columns) - first, 0
    if count > 1 and random.random() < 0.35:
        yield Text(wording.filled(random.choice(["{phrase}", "{word}{n}月{m}日{word}", "{year}"])), 0, first, 1, count)
        row += 1
    if count > 2 and random.random() < 0.35:
        place, even = first, random.choice([0, 2])
        while place < len(columns):
            span = min(even or random.randint(1, 3), len(columns) - place)
            if span > 1 or random.random() < 0.5:
                yield Text(wording.filled(random.choice([*_PERIODS, "{word}", "{word}{word}"])), row, place, 1, span)
            place += span
        row += 1
    form = random.choice([random.choice(_PERIODS), "{word}", "{word}", "{phrase}", "{phrase}", "{word}\n（{word}）"])
    forms = [form] if random.random() < 0.6 else ["{word}", "{word}\n{word}", "{word}\n{word}\n{word}", "{phrase}"]
    for place in range(len(columns)):
        text = wording.filled(
            random.choice(forms) if place >= first else random.choice(["{word}"] * 5 + ["{phrase}", *forms[1:2] * 3])
        )
        if place >= first:
            yield Text(text, row, place)
        elif place or first > 2 or random.random() < 0.6:
            yield Text(text, 0, place, row + 1)
    if count and random.random() < 0.3:
        unit, row = wording.filled(random.choice(_UNITS)), row + 1
        yield from (Text(unit, row, place) for place in range(first, len(columns)))
    if count and random.random() < 0.15:
        yield Text(wording.filled(random.choice(["（{word}）", "（{word}，{word}）"])), row + 1, first, 1, count)
