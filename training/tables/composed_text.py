"""Sets what stands around tables, and what can be mistaken for one."""

from __future__ import annotations

from training.structure.wording import Wording
from training.tables.contents import latin, numbers
from training.tables.typesetting import Typesetter

_CAPTIONS = ["表{n} {phrase}", "表 {n}-{m}　{phrase}", "<표 {n}> {phrase}", "{phrase}", "{phrase}{phrase}："]
_UNITS = ["单位：{word}", "單位：{word}", "（単位：{word}）", "(단위 : {word}, %)", "{word}：{phrase}\t单位：元"]
_NOTES = ["注：", "註{n}：", "資料：", "资料来源：", "자료 : ", "※ ", "* ", "(i)　", "（注）", "주{n}) ", ""]
_FIELDS = ["{word}：{word}", "{word}：", "{word}（{word}）：", "{year}年　{n}月　{m}日", "□{word}　□{word}"]


class Column:
    """A column of a page, which is filled from the top."""

    def __init__(self, setter: Typesetter, wording: Wording, start: float, room: float, pitch: float) -> None:
        self.setter, self.wording, self.random = setter, wording, setter.random
        self.start, self.room, self.pitch, self.low = start, room, pitch, 0.0
        self._indent, self._space = self.random.choice([0, 1, 2, 2]), self.random.choice([0, 0, 0.5, 1.2])
        self._is_latin = self.random.random() < 0.05

    def line(self, text: str, alignment: float = 0, size: float = 1) -> None:
        for line in [text] if "\t" in text else self.setter.wrapped(text, self.room, size):
            spare = 0 if "\t" in line else self.room - self.setter.length(line, size)
            self.setter.set(line, self.start + alignment * spare, self.low, size, fill=self.room * ("\t" in line))
            self.low += self.pitch * size

    def paragraph(self, indent: float = 0, text: str = "", size: float = 1) -> None:
        first = 0 if text else self._indent
        text = text or (latin(self.random, 60).capitalize() + "." if self._is_latin else self.wording.paragraph()[:200])
        lines = self.setter.wrapped(text, self.room - indent, size, first)
        for index, line in enumerate(lines):
            at = indent + first * (not index)
            self.setter.set(line, self.start + at, self.low, size, fill=(self.room - at) * (index + 1 < len(lines)))
            self.low += self.pitch * size
        self.low += self._space

    def heading(self) -> None:
        random = self.random
        self.low += random.choice([0, 0.5, 1.5])
        marker = self.wording.filled(random.choice(self.wording.outline())) + "　" * random.choice([0, 0, 1, 2])
        title = self.wording.title() if random.random() < 0.9 else "　　".join(self.wording.phrase(4))
        title = " ".join(title) if random.random() < 0.05 else title
        self.line(marker + title, random.choice([0, 0, 0, 0.5]), random.choice([1, 1, 1.2, 1.5]))
        self.low += self._space

    def items(self) -> None:
        """A list, or terms with their definitions, whose text hangs."""
        random, wording = self.random, self.wording
        form = random.choice(
            [wording.list_marker(), wording.list_marker(), "第{n}条", "{word}：", "[{m}]", "{n}.{m}.{n}"]
        )
        markers = [wording.filled(form, number) for number in range(1, random.randint(3, 8))]
        indent = random.choice([0, 0, 2])
        hang = indent + max(map(self.setter.length, markers)) + random.uniform(0.2, 2.5)
        is_short = random.random() < 0.35 and "：" not in form
        for marker in markers:
            self.setter.set(marker, self.start + indent, self.low)
            self.paragraph(min(hang, self.room - 4), wording.phrase(24) if is_short else wording.paragraph()[:120])

    def contents(self) -> None:
        random, page = self.random, self.random.randint(1, 60)
        outline, gap = self.wording.outline(), "　" * random.choice([0, 1, 2])
        folio = random.choice(["{}", "{}", "{}", "({})", "{}頁"])
        for _ in range(random.randint(4, 20)):
            level, page = random.randrange(min(3, len(outline))), page + random.choice([0, 1, 2, 9])
            text = self.wording.filled(outline[level]) + gap + self.wording.phrase(max(2, int(self.room / 2)))
            self.line("　" * level + text + "\t" + folio.format(page))

    def fields(self) -> None:
        """Signatures, the blanks of a form, or the answers to choose from."""
        random, count = self.random, self.random.choice([1, 2, 2, 3, 4])
        are_answers, is_underlined = random.random() < 0.3, random.random() < 0.3
        for _ in range(random.randint(1, 4)):
            if are_answers:
                self.paragraph(0, self.wording.filled("{m}. {phrase}{phrase}（　　）"))
            for place in range(count):
                form = "ABCD"[place] + ". {word}" if are_answers else random.choice(_FIELDS)
                text, at = self.wording.filled(form), self.start + place * self.room / count + random.choice([0, 0, 1])
                self.setter.set(text, at, self.low)
                end = at + self.setter.length(text)
                self.setter.along += [(end, end + 4, self.low + 1.1)] * (is_underlined and not are_answers)
            self.low += self.pitch * random.choice([1, 1, 1.5])

    def formulas(self) -> None:
        for _ in range(self.random.randint(1, 3)):
            terms = [latin(self.random, 1)[:2] for _ in range(self.random.randint(2, 5))]
            formula = f"{terms[0]} = " + self.random.choice([" + ", " × "]).join(terms[1:])
            self.line("　" * int(self.room / 4) + formula + self.wording.filled("\t({m})"))
            self.low += self.random.choice([0, 1])

    def boxed_note(self) -> None:
        low, self.low = self.low, self.low + 0.6
        self.random.choice([self.paragraph, self.items, self.fields])()
        self.setter.box(self.start - 0.6, self.start + self.room + 0.6, low, self.low)
        self.low += 1

    def chart(self) -> None:
        random, setter, value = self.random, self.setter, numbers(self.random)
        start, end = self.start + 4, self.start + max(9, self.room * random.uniform(0.5, 0.9))
        ticks, bars, pitch = random.randint(4, 9), random.randint(3, 10), random.uniform(1.3, 3)
        step, size, bottom = random.choice([0.5, 5, 20, 1000]), random.uniform(0.6, 1), self.low + ticks * pitch
        has_grid, has_other_axis, has_values, has_bars = (random.random() < 0.5 for _ in range(4))
        for tick in range(ticks + 1):
            y, text = bottom - tick * pitch, f"{tick * step:,}"
            setter.set(text, start - 0.5 - setter.length(text, size), y - size / 2, size)
            setter.set(f"{tick * 5}%" * has_other_axis, end + 0.5, y - size / 2, size)
            setter.along += [(start, end, y)] * (has_grid or not tick)
        setter.across.append((self.low, bottom, start))
        for bar in range(bars):
            x, top = start + (bar + 0.2) * (end - start) / bars, random.uniform(self.low + 1, bottom - 1)
            setter.set(str(2010 + bar), x, bottom + 0.5, size)
            setter.set(value()[:5].replace("\t", "") * has_values, x, top - 1.2, size)
            if has_bars:
                setter.box(x, x + 0.6 * (end - start) / bars, top, bottom)
            elif has_grid:
                setter.across.append((self.low, bottom, x))
        self.low = bottom + 2
        self.line(self.wording.filled("{word}　　{word}　　{word}"), 0.5, size)

    def lead_in(self) -> None:
        """What stands just above a table."""
        random = self.random
        if random.random() < 0.5:
            self.line(self.wording.filled(random.choice(_CAPTIONS)), random.choice([0, 0.5]))
        if random.random() < 0.3:
            self.line(self.wording.filled(random.choice(_UNITS)), 1, random.choice([0.8, 1]))
        self.low += random.choice([0, 0, 0.5, 1.5]) - (self.pitch - 1) * random.choice([0, 0.5])

    def notes(self) -> None:
        """What stands just below a table."""
        random = self.random
        self.low += random.choice([0.3, 0.5, 1, 2])
        form, size = random.choice(_NOTES), random.choice([0.8, 1])
        for _ in range(random.choice([0, 0, 1, 1, 3])):
            text = random.choice([self.wording.phrase(), self.wording.paragraph()[:90]])
            self.paragraph(0, self.wording.filled(form) + text, size)

    def margin(self) -> None:
        """A running head or a footer."""
        random = self.random
        form = random.choice(["{phrase}\t{m}", "{phrase}\t{phrase}", "{phrase}", "{m}", "- {m} -", "{m}"])
        self.line(self.wording.filled(form), random.choice([0, 0.5, 0.5, 1]), random.uniform(0.75, 1))
        self.setter.along += [(self.start, self.start + self.room, self.low)] * (random.random() < 0.3)
