"""Reads users' dictionaries and keyword lists, in the forms that people keep them in."""

from __future__ import annotations

import csv
import io
import logging
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

from dictionaries.errors import InputError
from dictionaries.files import StrPath, read_bytes
from dictionaries.language.decoding import decode
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import compose, is_cjk_letter, is_hangul
from dictionaries.limits import MAX_KEYWORD_CHARACTERS, MAX_TEXT_FILE_BYTES
from dictionaries.user import compiled
from dictionaries.user.columns import ARROW, Layout, is_misspelling, layout_of, number
from dictionaries.user.rows import SPREADSHEET_MARKS, Row, text_rows, workbook_sheets
from dictionaries.user.terms import Entry, UserDictionary

log = logging.getLogger("postproc.dictionaries")
"""Named so that its messages are shown with the command's own."""

_JIEBA = re.compile(r"(.+?)(?: +([0-9]+))?(?: +([a-z]{1,4}))?")
_UNITS = frozenset("g mg ug mcg kg ml cc mm cm km iu".split())
"""In `ロキソニン錠 60 mg` these only look like jieba's tags."""
_ROWS_FOR_LAYOUT = 500
_MECAB_COSTS, _MECAB_PART_OF_SPEECH = slice(1, 4), 4
"""A row of MeCab's has the term, two context ids and a cost, then the part of speech."""


@dataclass
class Parsed:
    is_master_list: bool = False
    """There a number after a space is part of the value, as in an address, and no frequency."""
    entries: dict[str, Entry] = field(default_factory=dict)
    replacements: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """What was skipped or repeated, each with its line."""

    @property
    def dictionary(self) -> UserDictionary:
        return UserDictionary(tuple(self.entries.values()), self.replacements)

    def add_rows(self, rows: Iterator[Row], name: str, term_heading: str | None = None, sheet: str = "") -> None:
        head = _parted_at_spaces(list(islice(rows, _ROWS_FOR_LAYOUT)))
        where, unit = (f"{name}, sheet {sheet}", f"sheet {sheet}, row") if sheet else (name, "line")
        layout = layout_of(head, where, term_heading)
        if layout.warning:
            log.warning("%s: %s", where, layout.warning)
        for line, cells in head[: layout.first_row]:
            self.notes.append(f"{unit} {line}: taken for a title or header: {next(filter(None, cells))}")
        for line, cells in chain(head[layout.first_row :], rows):
            try:
                for part in [[cell] for cell in cells if cell] if layout.all_terms else [cells]:
                    if note := self._add_row(part, layout):
                        self.notes.append(f"{unit} {line}: {note}")
            except ValueError as error:
                raise InputError(f"{name}, {unit} {line}: {error}") from None

    def _add_row(self, cells: list[str], layout: Layout) -> str | None:
        """Return a note on the row, if it needs one."""
        named = {name: cells[place] if place < len(cells) else "" for name, place in layout.named.items()}
        cells = cells if layout.all_terms else cells[layout.first_column :] or [""]
        if sides := _replacement_sides(cells, named):
            self.add_replacement(sides)
            return None
        entry = _entry(cells, named, self.is_master_list)
        if not entry.term:
            return "skipped, since its term is empty"
        is_first_repeat = entry.term in self.entries and self.entries[entry.term].frequency is None
        self.add_entry(entry)
        return f"{entry.term} is listed again, which counts as its frequency" if is_first_repeat else None

    def add_replacement(self, sides: list[str]) -> None:
        if len(sides) > 2 or not all(sides):
            raise ValueError("a replacement needs text on both sides of one arrow: wrong → right")
        wrong, right = sides
        if self.replacements.setdefault(wrong, right) != right:
            raise ValueError(f"{wrong} is replaced by both {self.replacements[wrong]} and {right}")

    def add_entry(self, entry: Entry) -> None:
        if len(entry.term) > MAX_KEYWORD_CHARACTERS:
            raise ValueError(f"a term of {len(entry.term)} characters is over the limit of {MAX_KEYWORD_CHARACTERS}")
        if known := self.entries.get(entry.term):
            entry = known._replace(frequency=(known.frequency or 1) + (entry.frequency or 1))
        self.entries[entry.term] = entry


def load_dictionaries(
    sources: Iterable[StrPath | UserDictionary],
    profile: Profile | None = None,
    encoding: str | None = None,
    term_heading: str | None = None,
    *,
    is_master_list: bool = False,
) -> UserDictionary:
    """Read and merge dictionary files of any supported form. A column headed `term_heading` holds the terms."""

    def read(path: StrPath) -> UserDictionary:
        dictionary, _ = read_dictionary(path, profile, encoding, term_heading, is_master_list=is_master_list)
        if not (dictionary.entries or dictionary.replacements or dictionary.confusions):
            log.warning("%s: the file holds no terms", path)
        return dictionary

    return UserDictionary.merge(source if isinstance(source, UserDictionary) else read(source) for source in sources)


def read_dictionary(
    path: StrPath,
    profile: Profile | None,
    encoding: str | None,
    term_heading: str | None = None,
    *,
    is_master_list: bool = False,
) -> tuple[UserDictionary, list[str]]:
    """Return a file's dictionary, and notes on its rows."""
    data = read_bytes(path, MAX_TEXT_FILE_BYTES)
    if data.startswith(compiled.MAGIC):
        return compiled.loads(data, str(path)), []
    if data.startswith(SPREADSHEET_MARKS):
        parsed = Parsed(is_master_list)
        for title, rows in workbook_sheets(data, str(path)):
            composed = (Row(line, list(map(compose, cells))) for line, cells in rows)
            parsed.add_rows(composed, str(path), term_heading, title)
        return parsed.dictionary, parsed.notes
    try:
        text = decode(data, str(path), profile)
    except InputError:
        # One --encoding serves every file of a call, so it only settles those that do not speak for themselves.
        if not encoding:
            raise
        text = decode(data, str(path), profile, encoding)
    parsed = parse(text, str(path), term_heading, is_master_list=is_master_list)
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


def parse(text: str, name: str, term_heading: str | None = None, *, is_master_list: bool = False) -> Parsed:
    parsed = Parsed(is_master_list)
    parsed.add_rows(text_rows(text, name), name, term_heading)
    return parsed


def _parted_at_spaces(rows: list[Row]) -> list[Row]:
    """Spaces part the cells of a short list that holds only pairs, or only one line of Chinese or Japanese words."""
    if len(rows) == _ROWS_FOR_LAYOUT or any(len(cells) > 1 for _, cells in rows):
        return rows
    parted = [Row(line, cells[0].split()) for line, cells in rows]
    words = [word for _, cells in parted for word in cells]
    are_words = all(len(word) > 1 and is_cjk_letter(word) for word in words)
    is_one_line = len(rows) == 1 and len(words) > 2 and not any(map(is_hangul, words))
    are_pairs = len(rows) > 1 and all(len(cells) == 2 and is_misspelling(*cells) for _, cells in parted)
    return parted if are_words and (is_one_line or are_pairs) else rows


def _replacement_sides(cells: list[str], named: dict[str, str]) -> list[str]:
    """Return what stands on each side of the row's arrow, or nothing if the row is no replacement."""
    if "wrong" in named and "right" in named and not ARROW.search(named["wrong"]):
        return ARROW.split(" ".join(cells)) if ARROW.fullmatch(named["right"]) else [named["wrong"], named["right"]]
    if ARROW.search(cells[0]):
        return ARROW.split(cells[0])
    arrow_has_a_cell = len(cells) > 1 and ARROW.fullmatch(cells[1])
    return ARROW.split(" ".join(cells)) if arrow_has_a_cell else []


def _entry(cells: list[str], named: dict[str, str], is_master_list: bool) -> Entry:
    if "term" in named:
        frequency = number(named.get("frequency", ""))
        if named.get("frequency") and (frequency is None or frequency < 0):
            raise ValueError(f"the frequency {named['frequency']!r} is not a number of 0 or more")
        return Entry(named["term"], frequency, named.get("part_of_speech", ""))
    if len(cells) == 1:
        jieba = _JIEBA.fullmatch(cells[0].replace("\u3000", " "))
        if cells[0].isascii() or not jieba or jieba.lastindex == 1 or (jieba[2] and jieba[3] in _UNITS):
            return Entry(cells[0])
        if is_master_list and not jieba[3]:
            return Entry(cells[0])
        cells = [cell for cell in jieba.groups() if cell]
    if len(cells) > _MECAB_PART_OF_SPEECH and all(not cell or number(cell) is not None for cell in cells[_MECAB_COSTS]):
        return Entry(cells[0], None, cells[_MECAB_PART_OF_SPEECH])
    numbers = [value for cell in cells[1:] if (value := number(cell)) is not None and value >= 0]
    labels = [cell for cell in cells[1:] if cell and number(cell) is None]
    return Entry(cells[0], numbers[0] if numbers else None, labels[0] if labels else "")
