"""Tells what the columns of a user's dictionary hold, by their headings or else by their cells."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from dictionaries.errors import InputError
from dictionaries.language.detection import detect_language
from dictionaries.language.ngrams import ngram_model
from dictionaries.language.scripts import HAN, HANGUL, HIRAGANA, KATAKANA, fold, is_cjk_letter
from dictionaries.user.rows import Row

ARROW = re.compile(r"\s*(?:→|⇒|->|=>)\s*")
HEADER_WITHIN_ROWS = 5
"""Spreadsheets have a few lines of title above their header, at most."""
_HEADINGS = {
    "term": "term terms word words keyword keywords name names surface entry 単語 用語 語 語句 表記 表層形 "
    "見出し語 キーワード 名称 氏名 名前 词 词语 词条 词汇 术语 关键词 姓名 "
    "詞 詞語 詞條 詞彙 術語 關鍵詞 關鍵字 名稱 단어 용어 표제어 키워드 이름 성명 명칭",
    "frequency": "frequency freq count weight 頻度 出現回数 词频 频率 频次 詞頻 頻率 빈도",
    "part_of_speech": "pos tag partofspeech 品詞 词性 詞性 품사",
    "number": "no no. id code 番号 連番 項番 コード 序号 编号 代码 序號 編號 代碼 번호 순번 연번 코드",
}
_COLUMN = {heading: column for column, headings in _HEADINGS.items() for heading in headings.split()}
# Each side of a pair is known by its start, as in 誤り and 誤字, or by its end, as in 修正前 and 수정 전.
_WRONG_HEADING = re.compile(
    "(?:wrong|incorrect|error|typo|misspel|misread|mistake|ocr|before|original|find|search)[a-z]*|from|old|bad|source"
    "|(?:誤|误|错|錯|間違|検索|查找|尋找|오류|오타|오자|오기|오인식|틀린|잘못|찾을|원문|原文|原词|原詞).{0,5}"
    "|ocr.{1,4}|(?:修|訂|订|校|変|變|变|置|替|更|補|纠|糾|수정|변경|교정|정정|치환|변환).{0,2}(?:前|전)(?:の?.{2,3})?"
)
_RIGHT_HEADING = re.compile(
    "(?:right|correct|after|replace|fixed|truth)[a-z]*|to|new|good|fix|target|正|对|對|修正|訂正|更正|改为|改為|수정|교정"
    "|(?:正し|正解|正字|正表記|正式|正确|正確|替换为|替換為|取代|정답|정정어|올바른|바른|맞는|바꿀|수정어|교정어).{0,5}"
    "|(?:修|訂|订|校|変|變|变|置|替|更|補|纠|糾|수정|변경|교정|정정|치환|변환).{0,2}(?:後|后|후)(?:の?.{2,3})?"
)
_NAME_HEADING = re.compile(
    "[a-z]*name|company|customer|vendor|supplier|product|取引先|得意先|仕入先|상호|거래처"
    "|(?:会社|社|企業|法人|取引先|得意先|仕入先|顧客|商品|製品|品|薬品|医薬品|店舗|施設|团体|団体|公司|客户|客戶|药品|藥品)名"
    "|.{1,4}(?:名称|名稱)|(?:회사|업체|거래처|고객|상호|제품|상품|품목|품|약품|기관)명"
)
_PART_OF_SPEECH = re.compile(
    r"[a-z]{1,4}|[A-Z]{1,4}|(?i:(?:proper ?)?noun|name|verb|adjective|adverb|foreign)"
    r"|.{0,6}[名動动容副助数數量代続体動][詞词].{0,12}|固有.{1,3}|人名|地名.{0,3}|組織名?|姓|名|短縮よみ|顔文字|.{0,3}(?:명사|동사|형용사|부사)"
)
_READING = re.compile(f"[{HIRAGANA}ー・ ]+")
_KANA = re.compile(f"[{HIRAGANA}{KATAKANA}・ ]+")
_CJK = re.compile(f"[{HAN}{HIRAGANA}{KATAKANA}{HANGUL}]")
_CODE = re.compile(r"[A-Za-z]{0,3}[-_]?[0-9][-0-9.]*")
_GROUPED = re.compile(r"[0-9]{1,3}(?:[,.' \u202f][0-9]{3})+")
_ROWS_FOR_HEADER, _LONGEST_UNKNOWN_HEADING = 12, 3
_MOST, _SOME = 2 / 3, 1 / 4
"""Shares of the rows."""
_FAR_LIKELIER_NATS = 3.0
_ADD_A_HEADER = "add the header `wrong,right` for replacements, or head the column of terms `term`"


class Layout(NamedTuple):
    first_row: int
    """The index of the first row below the title and header."""
    named: dict[str, int]
    """The places of `term`, `frequency`, `part_of_speech`, `wrong` and `right`, where they are known."""
    first_column: int = 0
    """Without named columns, the term stands here, and a frequency and a part of speech may follow."""
    all_terms: bool = False
    """Whether every cell is a term."""
    warning: str = ""


def number(cell: str) -> float | None:
    digits = fold(cell)
    try:
        value = float(re.sub(r"\D", "", digits) if _GROUPED.fullmatch(digits) else digits.replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def plain_heading(cell: str) -> str:
    """Return a heading without its case, width, spaces and underscores."""
    return re.sub(r"[\s_-]", "", fold(cell).lower())


def layout_of(rows: Sequence[Row], name: str, term_heading: str | None = None) -> Layout:
    """Judge by a file's first rows. A column that is headed `term_heading` holds the terms, if there is one."""
    return _by_headings(rows, name, term_heading) or _by_cells(rows, name)


def _column(heading: str) -> str | None:
    heading = re.sub(r"\(.*\)$", "", heading) or heading
    patterns = {"wrong": _WRONG_HEADING, "right": _RIGHT_HEADING, "term": _NAME_HEADING}
    return _COLUMN.get(heading) or next((name for name, form in patterns.items() if form.fullmatch(heading)), None)


def _by_headings(rows: Sequence[Row], name: str, term_heading: str | None) -> Layout | None:
    for index, (line, cells) in enumerate(rows[:HEADER_WITHIN_ROWS]):
        headings = list(map(plain_heading, cells))
        columns = list(map(_column, headings))
        named = {column: columns.index(column) for column in columns if column and column != "number"}
        if term_heading and plain_heading(term_heading) in headings:
            return Layout(index + 1, named | {"term": headings.index(plain_heading(term_heading))})
        if {"wrong", "right"} <= named.keys():
            return Layout(index + 1, named)
        # In a plain list, 名称 or 用語 may well be a term.
        if "term" in named and (len(cells) > 1 or (index < 2 and cells[0].isascii() and headings[0] in _COLUMN)):
            if len(cells) == 2 and (sides := named.keys() & {"wrong", "right"}):
                # The terms are the other side: `term,correction`, or `誤記,用語`.
                other = "wrong" if "right" in sides else "right"
                if _are_pairs([row.cells for row in rows[index + 1 :] if len(row.cells) == 2]):
                    return Layout(index + 1, named | {other: named["term"]})
            several = f"several columns hold names, and only {cells[named['term']]} is read"
            return Layout(index + 1, named, warning=several * (columns.count("term") > 1))
        if len(set(columns)) > 1 and set(columns) <= {"number", "frequency", "part_of_speech"}:
            raise InputError(f"{name}, line {line}: the header {', '.join(cells)} lacks a column of terms")
        if sum(map(bool, cells)) > 1:  # It is no title, so no header follows.
            break
    return None


def _share(test: Callable[[str], object], rows: Sequence[Row], place: int) -> float:
    """Return the share of a column's filled cells that pass the test."""
    filled = [cells[place] for _, cells in rows if place < len(cells) and cells[place]]
    return sum(bool(test(cell)) for cell in filled) / len(filled) if filled else 0.0


def _by_cells(rows: Sequence[Row], name: str) -> Layout:
    table = [row for row in rows if len(row.cells) > 1 and not any(map(ARROW.search, row.cells[:2]))]
    if not table:
        return Layout(0, {})
    first = 0
    while _precedes_the_terms(table, first):
        first += 1
    start = _rows_of_unknown_heading(rows, first)
    body = [row for row in table if row.line >= rows[start].line]
    pairs = [(cells[first], cells[first + 1]) for _, cells in body if len(cells) > first + 1 and cells[first + 1]]
    texts = [pair for pair in pairs if number(pair[1]) is None and not _PART_OF_SPEECH.fullmatch(pair[1])]
    if len(texts) <= _SOME * len(pairs):
        return Layout(start, {}, first)
    if len(rows) == 1 and len(rows[0].cells) > first + 2 and _share(_CJK.search, rows, first + 1):
        last = rows[0].cells[-1]
        labelled = number(last) is not None or _PART_OF_SPEECH.fullmatch(last)
        return Layout(0, {}, first, all_terms=not labelled)
    alike = [pair for pair in pairs if is_misspelling(*pair)]
    if _are_pairs(pairs) and not _right_side_comes_first(alike):
        return Layout(rows.index(body[0]) if _has_a_title(rows, body) else start, {"wrong": first, "right": first + 1})
    if len(alike) > _SOME * len(pairs):
        example = " and ".join(alike[0])
        raise InputError(f"{name}: it is unclear whether {example} are two terms or a replacement: {_ADD_A_HEADER}")
    return _with_unrelated_columns(body, start, first)


def _precedes_the_terms(table: Sequence[Row], place: int) -> bool:
    """Whether a column is empty, or holds row numbers, codes, or the readings of an input method."""
    if not any(len(cells) > place + 1 for _, cells in table):
        return False
    if not any(cells[place] for _, cells in table if place < len(cells)):
        return True
    if _share(lambda cell: number(cell) is None and not _PART_OF_SPEECH.fullmatch(cell), table, place + 1) < _MOST:
        # Several columns of numbers may precede the terms, but MeCab has them after a term.
        return _share(lambda cell: number(cell) is not None, table[1:] or table, place) == 1 and any(
            _CJK.search(cell) and not _PART_OF_SPEECH.fullmatch(cell) for cell in table[-1].cells[place + 1 :]
        )
    if _share(lambda cell: _CODE.fullmatch(fold(cell)), table[1:] or table, place) >= _MOST:
        return True
    is_reading = max(_share(form, table, place) for form in (_READING.fullmatch, str.isascii)) >= _MOST
    pairs = [cells[place : place + 2] for _, cells in table if len(cells) > place + 1]
    return is_reading and not _are_pairs(pairs) and _share(_CJK.search, table, place + 1) >= 1 / 2


def _has_a_title(rows: Sequence[Row], body: Sequence[Row]) -> bool:
    return rows.index(body[0]) < HEADER_WITHIN_ROWS and not any(
        ARROW.search(" ".join(cells)) for line, cells in rows if line < body[0].line
    )


def _rows_of_unknown_heading(rows: Sequence[Row], first_column: int) -> int:
    """A few rows that lack the number which all later ones have are a title or a header."""
    if first_column:
        coded = [any(map(_CODE.fullmatch, map(fold, cells[:first_column]))) for _, cells in rows[:_ROWS_FOR_HEADER]]
        start = next((index for index, found in enumerate(coded) if found), 0)
        if 0 < start <= _LONGEST_UNKNOWN_HEADING:
            return start
    place = first_column + 1
    counted = [len(cells) > place and number(cells[place]) is not None for _, cells in rows[:_ROWS_FOR_HEADER]]
    start = counted.index(True) if any(counted) else 0
    if not (0 < start <= _LONGEST_UNKNOWN_HEADING and len(counted) - start > 1 and all(counted[start:])):
        return 0
    above = rows[start - 1]
    # A term may lack its number too, and may have one of jieba's short tags instead.
    is_header = len(above.cells) > place and not re.fullmatch("[a-z]{0,2}", above.cells[place])
    is_title = start == 1 and (rows[start].line > above.line + 1 or not is_cjk_letter(above.cells[0]))
    return start if is_header or is_title else 0


def is_misspelling(wrong: str, right: str) -> bool:
    """Whether two words are as close as a misreading and its correction."""
    shorter, longer = sorted(map(len, (wrong, right)))
    return shorter > 0 and longer - shorter <= 1 and 0 < Levenshtein.distance(wrong, right) <= max(1, longer // 2)


def _are_pairs(pairs: Sequence[Sequence[str]]) -> bool:
    return sum(is_misspelling(*pair) for pair in pairs) >= _MOST * len(pairs)


def _right_side_comes_first(pairs: list[tuple[str, str]]) -> bool:
    """Whether the language model finds most first words far likelier than their partners."""
    if (profile := detect_language("".join(map("".join, pairs)))) is None:
        return False
    scores = [[ngram_model(profile).advance((), fold(word))[0] for word in pair] for pair in pairs]
    return sum(first - second > _FAR_LIKELIER_NATS for first, second in scores) >= _MOST * len(pairs)


def _with_unrelated_columns(body: Sequence[Row], start: int, first: int) -> Layout:
    """The second column holds readings, translations, categories, or more terms."""
    seconds = [cells[first + 1] for _, cells in body if len(cells) > first + 1]
    is_category = len(set(seconds)) <= len(seconds) / 2
    is_reading = _share(_KANA.fullmatch, body, first + 1) == 1 > _share(_KANA.fullmatch, body, first)
    if is_category or is_reading or not _share(_CJK.search, body, first + 1):
        return Layout(start, {}, first)
    cells = [cell for row in body for cell in row.cells]
    # A list that was typed with commas and wrapped has rows of any length, and no cell is empty or comes twice.
    widths = {len(row.cells) for row in body}
    is_wrapped = len(widths) > 1 and max(widths) > 2 and all(cells) and len(set(cells)) == len(cells)
    otherwise = f"if that is wrong, {_ADD_A_HEADER}"
    if not first and (is_wrapped or len(body) == 1) and not any(number(cell) is not None for cell in cells):
        return Layout(start, {}, all_terms=True, warning=f"every cell is read as a term; {otherwise}")
    return Layout(start, {}, first, warning=f"only column {first + 1} is read, as terms; {otherwise}")
