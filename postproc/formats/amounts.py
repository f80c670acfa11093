"""Tells the cells of a table that hold numbers from those that hold text or codes."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

from postproc.document import Cell, Table

_CURRENCY = r"(?:[A-Z]{1,2}\$|[$¥€£₩])"
_AMOUNT = re.compile(
    rf"(?P<opening>\( ?)?(?:(?P<currency>{_CURRENCY}) ?)?(?:(?P<sign>[-−–+△▲Δ]) ?)?(?P<late_currency>{_CURRENCY})?"
    r"(?P<whole>0|[1-9][0-9]{0,2}(?:,[0-9]{3})+|[1-9][0-9]*)(?:\.(?P<fraction>[0-9]+))?"
    r" ?(?P<unit>[%円元원])?(?(opening) ?\)(?P<late_unit>%)?)"
)
_NO_DIGITS = re.compile("[①-⓿❶-➓²³¹⁰-₟]")
"""NFKC would make plain digits of these, and a note's mark part of its amount."""
_MOST_DIGITS = 15
"""A spreadsheet would round a longer number."""
_LEAST_CODE_DIGITS = 11
"""So many digits without a separator are a telephone, account or article number."""


class Amount(NamedTuple):
    value: Decimal
    """As printed, so 12.5 for 12.5%."""
    is_grouped: bool
    currency: str
    """Before the number."""
    unit: str
    """After the number."""
    may_be_a_label: bool
    """As (1) is."""

    @property
    def decimals(self) -> int:
        return -int(self.value.as_tuple().exponent)


def amount(text: str) -> Amount | None:
    """Return the number that the whole text is. (1,234) and △1,234 are negative, and 007 is none."""
    if _NO_DIGITS.search(text) or not (parts := _AMOUNT.fullmatch(unicodedata.normalize("NFKC", text).strip())):
        return None
    whole, fraction, is_grouped = parts["whole"].replace(",", ""), parts["fraction"] or "", "," in parts["whole"]
    currency, unit = (parts[name] or parts[f"late_{name}"] or "" for name in ("currency", "unit"))
    is_bare = not (is_grouped or fraction or currency or unit)
    is_code = len(whole + fraction) > _MOST_DIGITS or (is_bare and len(whole) >= _LEAST_CODE_DIGITS)
    if is_code or (parts["opening"] and parts["sign"]):
        return None
    is_negative = parts["opening"] or parts["sign"] not in (None, "+")
    value = Decimal(f"{'-' if is_negative else ''}{whole}.{fraction}")
    return Amount(value, is_grouped, currency, unit, is_bare and bool(parts["opening"]))


def amounts(table: Table) -> dict[Cell, Amount]:
    """Return the cells below the header that hold numbers."""
    columns: defaultdict[int, list[Cell]] = defaultdict(list)
    for cell in table.cells:
        if cell.row >= table.header_rows and cell.text:
            columns[cell.column].append(cell)
    found: dict[Cell, Amount] = {}
    for cells in columns.values():
        numbers = {cell: number for cell in cells if (number := amount(cell.text))}
        # (1) is a label unless its column holds amounts, and 1203 is a code in a column with 0042.
        has_amounts = any(not number.may_be_a_label for number in numbers.values())
        has_codes = any(re.fullmatch(r"[0０]\d+", cell.text) for cell in cells)
        if has_amounts:
            found |= {cell: number for cell, number in numbers.items() if not (has_codes and cell.text.isdigit())}
    return found
