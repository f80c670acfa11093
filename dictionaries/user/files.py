"""Reads users' dictionaries and keyword lists, in the forms that people keep them in."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from dictionaries.errors import InputError
from dictionaries.files import StrPath, read_bytes
from dictionaries.language.decoding import decode
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import compose, fold, is_cjk_letter
from dictionaries.limits import MAX_KEYWORD_CHARACTERS, MAX_TEXT_FILE_BYTES
from dictionaries.user import compiled
from dictionaries.user.terms import Entry, UserDictionary

_ARROW = re.compile(r"\s*(?:→|⇒|->|=>)\s*")
_JIEBA = re.compile(r"(.+?)(?: +([0-9]+))?(?: +([a-z]{1,4}))?")
_GROUPED = re.compile(r"[0-9]{1,3}(?:[,.' \u202f][0-9]{3})+")
_HEADINGS = {
    "term": "term terms word words keyword keywords name surface entry 単語 用語 語 語句 表記 表層形 "
    "見出し語 キーワード 名称 词 词语 词条 词汇 术语 关键词 "
    "詞 詞語 詞條 詞彙 術語 關鍵詞 關鍵字 名稱 단어 용어 표제어 키워드",
    "frequency": "frequency freq count weight 頻度 出現回数 词频 频率 频次 詞頻 頻率 빈도",
    "part_of_speech": "pos tag partofspeech 品詞 词性 詞性 품사",
    "wrong": "wrong from error old ocr 誤 誤り 误 错误 錯誤 오류",
    "right": "right to correct correction new 正 正解 正确 正確 수정",
}
_COLUMN = {heading: column for column, headings in _HEADINGS.items() for heading in headings.split()}
_HEADER_WITHIN_ROWS = 5
"""Spreadsheets have a few lines of title above their header, at most."""
_LINES_FOR_DELIMITER, _ROWS_FOR_HEADER = 500, 12
"""So much of a file's beginning is looked at to tell its delimiter, and whether it has a header that we do not know."""
_LONGEST_UNKNOWN_HEADING = 3
"""In rows."""
_NO_DELIMITER = "\x1f"
"""A control character that decoding refuses, so each line of a plain list stays one cell."""
_SPREADSHEET_MARKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
"""The first bytes of .xlsx and .ods files, and of .xls ones."""
_MECAB_COSTS, _MECAB_PART_OF_SPEECH = slice(1, 4), 4
"""A row of MeCab's has the term, two context ids and a cost, then the part of speech."""


class _Row(NamedTuple):
    line: int
    cells: list[str]


class _Columns(NamedTuple):
    first_row: int
    """The first below the title and header."""
    places: dict[str, int]
    """Of the columns that the header names; empty if there is no header that we know."""


@dataclass
class Parsed:
    entries: dict[str, Entry] = field(default_factory=dict)
    replacements: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """What was skipped or looks unintended, each with its line."""

    @property
    def dictionary(self) -> UserDictionary:
        return UserDictionary(tuple(self.entries.values()), self.replacements)


def load_dictionaries(
    sources: Iterable[StrPath | UserDictionary], profile: Profile | None = None, encoding: str | None = None
) -> UserDictionary:
    """Read and merge dictionary files of any supported form."""
    return UserDictionary.merge(
        source if isinstance(source, UserDictionary) else read_dictionary(source, profile, encoding)[0]
        for source in sources
    )


def read_dictionary(path: StrPath, profile: Profile | None, encoding: str | None) -> tuple[UserDictionary, list[str]]:
    """Return a file's dictionary, and notes on its rows."""
    data = read_bytes(path, MAX_TEXT_FILE_BYTES)
    if data.startswith(compiled.MAGIC):
        return compiled.loads(data, str(path)), []
    if data.startswith(_SPREADSHEET_MARKS):
        raise InputError(f"{path}: a spreadsheet or archive cannot be read as a dictionary: save it as CSV")
    try:
        text = decode(data, str(path), profile)
    except InputError:
        # One --encoding serves every file of a call, so it only settles those that do not speak for themselves.
        if not encoding:
            raise
        text = decode(data, str(path), profile, encoding)
    parsed = parse(text, str(path))
    return parsed.dictionary, parsed.notes


def as_text(dictionary: UserDictionary, delimiter: str = "\t") -> str:
    """Return the dictionary as a table that reads back the same; learned confusions become comments."""
    writer = csv.writer(output := io.StringIO(), delimiter=delimiter, lineterminator="\n")
    writer.writerow(Entry._fields)
    writer.writerows((term, "" if count is None else f"{count:.12g}", part) for term, count, part in dictionary.entries)
    writer.writerows([f"{wrong} → {right}"] for wrong, right in dictionary.replacements.items())
    writer.writerows(
        [f"# {read} is read for {printed or 'nothing'}: {share}"]
        for (read, printed), share in dictionary.confusions.items()
    )
    return output.getvalue()


def parse(text: str, name: str) -> Parsed:
    rows = list(_rows(compose(text), name))
    parsed, columns = Parsed(), _columns(rows, name)
    parsed.notes += [
        f"line {number}: taken for a title or header: {cells[0]}" for number, cells in rows[: columns.first_row]
    ]
    for number, cells in rows[columns.first_row :]:
        try:
            _add_row(parsed, cells, columns.places, number)
        except ValueError as error:
            raise InputError(f"{name}, line {number}: {error}") from None
    return parsed


def _rows(text: str, name: str) -> Iterator[_Row]:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    stated = re.match(r"sep=(.)\n", text)  # Excel's way to name the delimiter.
    delimiter = stated[1] if stated else _likeliest_delimiter(text, name)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 0
    try:
        for row in reader:
            if any("\n" in cell.strip() for cell in row[:1]):
                raise InputError(f"{name}, line {line + 1}: a quotation mark is not closed on its line")
            line, cells = reader.line_num, [cell.strip().strip("\u200b\ufeff") for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not cells[0].startswith(("#", "```")) and not (stated and line == 1):
                yield _Row(line, cells)
    except csv.Error as error:
        raise InputError(f"{name}, line {line + 1}: {error}") from None


def _likeliest_delimiter(text: str, name: str) -> str:
    head = text.split("\n", _LINES_FOR_DELIMITER)[:_LINES_FOR_DELIMITER]
    lines = [line for line in head if line.strip() and not line.lstrip().startswith("#")]
    delimiter = max("\t;,", key=lambda mark: sum(mark in line for line in lines))
    # A comma in a few terms of a plain list does not make it a table.
    in_most_lines = 2 * sum(delimiter in line for line in lines) > len(lines)
    tabular = delimiter == "\t" or Path(name).suffix.lower() in (".csv", ".tsv") or any(map(_has_a_count_cell, lines))
    return delimiter if tabular or in_most_lines else _NO_DELIMITER


def _has_a_count_cell(line: str) -> bool:
    return bool(re.search(r"[^0-9][,;] *[0-9]+ *(?:[,;]|$)", line))


def _columns(rows: list[_Row], name: str) -> _Columns:
    for index, (line, cells) in enumerate(rows[:_HEADER_WITHIN_ROWS]):
        names = [_COLUMN.get(re.sub(r"[\s_-]", "", fold(cell).lower())) for cell in cells]
        places = {column: names.index(column) for column in names if column}
        # In a plain list, 名称 or 用語 may well be a term.
        alone = len(cells) == 1 and index < 2 and cells[0].isascii()
        titled = all(len(above) == 1 for _, above in rows[:index])
        if titled and ({"wrong", "right"} <= places.keys() or ("term" in places and (len(cells) > 1 or alone))):
            return _Columns(index + 1, places)
        if titled and len(cells) > 1 and set(names) == {"frequency", "part_of_speech"}:
            raise InputError(f"{name}, line {line}: the header {', '.join(cells)} lacks a column of terms")
    return _Columns(_rows_of_unknown_heading(rows), {})


def _rows_of_unknown_heading(rows: list[_Row]) -> int:
    """A few rows that lack the number which all later ones have are a title or a header."""
    counted = [len(cells) > 1 and _number(cells[1]) is not None for _, cells in rows[:_ROWS_FOR_HEADER]]
    first = counted.index(True) if any(counted) else 0
    if not (0 < first <= _LONGEST_UNKNOWN_HEADING and len(counted) - first > 1 and all(counted[first:])):
        return 0
    above = rows[first - 1]
    # A term may lack its number too, and may have one of jieba's short tags instead.
    is_header = len(above.cells) > 1 and not re.fullmatch("[a-z]{0,2}", above.cells[1])
    is_title = first == 1 and (rows[first].line > above.line + 1 or not is_cjk_letter(above.cells[0]))
    return first if is_header or is_title else 0


def _number(cell: str) -> float | None:
    digits = fold(cell)
    try:
        value = float(re.sub(r"\D", "", digits) if _GROUPED.fullmatch(digits) else digits.replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def _add_row(parsed: Parsed, cells: list[str], places: dict[str, int], number: int) -> None:
    named = {name: cells[place] if place < len(cells) else "" for name, place in places.items()}
    if sides := _replacement_sides(cells, named):
        if len(sides) > 2 or not all(sides):
            raise ValueError("a replacement needs text on both sides of one arrow: wrong → right")
        wrong, right = sides
        if parsed.replacements.setdefault(wrong, right) != right:
            raise ValueError(f"{wrong} is replaced by both {parsed.replacements[wrong]} and {right}")
        return
    entry = _entry(cells, named)
    if len(entry.term) > MAX_KEYWORD_CHARACTERS:
        raise ValueError(f"a term of {len(entry.term)} characters is over the limit of {MAX_KEYWORD_CHARACTERS}")
    if not entry.term:
        parsed.notes.append(f"line {number}: skipped, since its term is empty")
    elif parsed.entries.setdefault(entry.term, entry) is not entry:
        parsed.notes.append(f"line {number}: {entry.term} is listed again")


def _replacement_sides(cells: list[str], named: dict[str, str]) -> list[str]:
    """Return what stands on each side of the row's arrow, or nothing if the row is no replacement."""
    if "wrong" in named and "right" in named:
        return [named["wrong"], named["right"]]
    if _ARROW.search(cells[0]):
        return _ARROW.split(cells[0])
    arrow_has_a_cell = len(cells) > 1 and _ARROW.fullmatch(cells[1])
    return _ARROW.split(" ".join(cells)) if arrow_has_a_cell else []


def _entry(cells: list[str], named: dict[str, str]) -> Entry:
    if named:
        frequency = _number(named.get("frequency", ""))
        if named.get("frequency") and (frequency is None or frequency < 0):
            raise ValueError(f"the frequency {named['frequency']!r} is not a number of 0 or more")
        return Entry(named["term"], frequency, named.get("part_of_speech", ""))
    if len(cells) > _MECAB_PART_OF_SPEECH and all(
        not cell or _number(cell) is not None for cell in cells[_MECAB_COSTS]
    ):
        return Entry(cells[0], None, cells[_MECAB_PART_OF_SPEECH])
    if len(cells) == 1 and not cells[0].isascii() and (jieba := _JIEBA.fullmatch(cells[0].replace("\u3000", " "))):
        cells = [cell for cell in jieba.groups() if cell]
    numbers = [value for cell in cells[1:] if (value := _number(cell)) is not None and value >= 0]
    labels = [cell for cell in cells[1:] if cell and _number(cell) is None]
    return Entry(cells[0], numbers[0] if numbers else None, labels[0] if labels else "")
