"""Finds the amounts, dates, codes and names that hold a doubtful character, for the check sheet."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from dictionaries.language.analysers import tokens
from dictionaries.language.lexicon import Pos
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import NUMERALS, fold, is_cjk_letter
from postproc.candidates.text.protection import name_slots
from postproc.review.marks import Mark

_NUMBER = f"[{NUMERALS}元廿卅]+"
_DATE = (
    f"(?:令和|平成|昭和|大正|明治|民[國国])? ?{_NUMBER} ?[年년](?: ?{_NUMBER} ?[月월](?: ?{_NUMBER} ?[日일号號])?)?"
    f"|{_NUMBER} ?[月월] ?{_NUMBER} ?[日일号號]"
    r"|(?<![\d.,])\d{2,4}(?P<stroke>[./-]) ?\d{1,2}(?P=stroke) ?\d{1,2}(?![\w.,/-]*\d)"
)
_CODE = r"(?=[A-Za-z0-9/_.-]*\d)(?:(?:\d+[-/]|\d*[A-Za-z]|0\d)[A-Za-z0-9]*(?:[-/_.][A-Za-z0-9]+)*)"
_MONEY = "[元円圓圆원]"
_AMOUNT = (
    # A letter among the digits is a misread digit.
    rf"\(?[-+△▲]?[¥$£€₩]?\d+(?:[.,] ?\d(?:[A-Za-z]*\d)*)*[百千万萬億亿천만억]*(?:%|{_MONEY})?\)?"
    f"|[{NUMERALS}]+{_MONEY}(?:[{NUMERALS}][角分])*整?"
)
_FIGURES = re.compile(f"(?P<date>{_DATE})|(?P<code>{_CODE})|(?P<amount>{_AMOUNT})")


class Value(NamedTuple):
    start: int
    end: int
    kind: str
    """`amount`, `date`, `code` or `name`."""


def figures(text: str) -> Iterator[Value]:
    """Yield the amounts, dates and codes. Any number counts as an amount."""
    for match in _FIGURES.finditer(fold(text)):
        start = match.start() + match[0].startswith(" ")
        yield Value(start, match.end(), next(kind for kind in ("date", "code", "amount") if match[kind]))


def doubtful_values(text: str, doubts: Sequence[Mark], profile: Profile | None) -> list[Value]:
    """Return the values that hold one of the doubts, in order and without overlaps."""
    found = [value for figure in figures(text) if (value := _with_doubts(figure, doubts, text))]
    if any(is_cjk_letter(text[mark.start : mark.end]) for mark in doubts):
        found += [name for name in _names(text, profile) if any(_overlaps(name, mark) for mark in doubts)]
    values: list[Value] = []
    for value in sorted(found):
        if values and value.start < values[-1].end:
            values[-1] = values[-1]._replace(end=max(values[-1].end, value.end))
        else:
            values.append(value)
    return values


def _overlaps(value: Value, mark: Mark) -> bool:
    return mark.start < value.end and value.start < mark.end


def _with_doubts(figure: Value, doubts: Sequence[Mark], text: str) -> Value | None:
    """A doubtful character that touches a figure may be its sign or one of its digits, so it is taken in."""
    near = [mark for mark in doubts if mark.start <= figure.end and figure.start <= mark.end]
    near = [mark for mark in near if _overlaps(figure, mark) or not text[mark.start : mark.end].isspace()]
    if not near:
        return None
    return figure._replace(start=min(figure.start, near[0].start), end=max(figure.end, near[-1].end))


def _names(text: str, profile: Profile | None) -> Iterator[Value]:
    """Yield what a title or label shows to be a name, and what the lexicon knows as one."""
    is_name = name_slots(fold(text)).tolist()
    for token in tokens(text, profile) if profile else ():
        if token.pos == Pos.NAME and token.end - token.start > 1:
            is_name[token.start : token.end] = [True] * (token.end - token.start)
    for named, run in groupby(range(len(text)), is_name.__getitem__):
        if named:
            indices = list(run)
            yield Value(indices[0], indices[-1] + 1, "name")
