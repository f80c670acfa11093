"""The structure of text without boxes, as far as its lengths, blank lines and numbering show it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from dictionaries.language.profiles import Profile
from postproc.document import Line, Page, Role
from postproc.structure.margins import is_repeat
from postproc.structure.markers import DIVISIONS, ending, is_page_number, marker, plain_form, width_in_ems

_NEW_ITEM = re.compile(
    r"[ \u3000]{2}|\u3000|\s*(?:[#*•・※○●□■◆◇▶①-⒇]|- |\d{1,2}[.)、）](?!\d)|[(（][\d一二三四五六七八九十]{1,3}[)）]"
    r"|[一二三四五六七八九十]{1,3}、|[第제][\d一二三四五六七八九十百]+[章条條节節장조][ \u3000(（])"
)
"""An indent, a bullet, or the number of an item or article."""
_TABLE_ROW = re.compile(r"\S\t+\S|\S {3,}\S.* {3,}\S|\|.*\||(?: +[-(△▲]?\d[\d,.]*[%)]?){2}$")
"""Tabs, wide blanks or bars between its cells, or two numbers at its end."""
_HEADING_NUMBERS = (*DIVISIONS, "roman", "capital", "han", "(han)", "1.1", "1.1.1")
# The limits below were chosen by eye. Widths are in ems.
_FULL_SHARE, _FULL_SHARE_IF_RAGGED = 0.9, 0.78
"""A line that is shorter than this share of its neighbours ends a paragraph."""
_SLACK = 1.5
"""Even a full line may lack so much, where a mark may not start the next."""
_NEIGHBOURS = 4
_LEAST_WIDTH = 8
"""Lines this short are a list or a table, whatever their neighbours."""
_WIDEST_HEADING = 25
_LEAST_LINES = 3
"""A page with fewer has no margins to tell."""


def margin_roles(page: Page, others: Sequence[tuple[int, Page]]) -> dict[int, Role]:
    """Return the first and last lines that count the pages, or that recur. `others` come so many pages later."""
    roles: dict[int, Role] = {}
    sides: tuple[tuple[int, Role], ...] = ((0, "header"), (-1, "footer"))
    for side, role in sides:
        elsewhere = {distance: lines[side][1] for distance, other in others if (lines := _printed(other))}
        for place, text in _printed(page)[side:][:1]:
            recurs = 3 * sum(is_repeat(text, other, distance) for distance, other in elsewhere.items()) > len(elsewhere)
            if is_page_number(text) and (text[0] == text[-1] == "-" or (recurs and text not in elsewhere.values())):
                roles[place] = "page_number"
            elif recurs and any(map(str.isalpha, text)) and ending(text) != "stop" and not _TABLE_ROW.search(text):
                roles[place] = role
    return roles


def _printed(page: Page) -> list[tuple[int, str]]:
    lines = [(place, text) for place, line in enumerate(page.lines) if (text := plain_form(line.text))]
    return lines if len(lines) >= _LEAST_LINES else []


def paragraph_ends(page: Page, places: list[int], profile: Profile | None) -> list[bool]:
    """Return for the lines at these places whether each ends its paragraph. The last may go on overleaf."""
    lines = [page.lines[place] for place in places]
    blank_after = [not page.lines[following - 1].text.strip() for _, following in pairwise(places)] + [False]
    # Tesseract often puts a blank line after every CJK line, and then they say nothing.
    blanks_count = 2 * sum(blank_after) <= len(lines)
    widths, ends = [width_in_ems(line.text.rstrip()) for line in lines], []
    for index, (line, following) in enumerate(zip(lines, [*lines[1:], None], strict=False)):
        ragged = bool(profile and profile.spaces_between_words) or line.text.isascii()
        is_short = _is_short(widths, index, _FULL_SHARE_IF_RAGGED if ragged else _FULL_SHARE)
        by_text = is_short or (blank_after[index] and blanks_count) or bool(_TABLE_ROW.search(line.text))
        by_next = starts_anew(following) if following else ending(plain_form(line.text)) == "stop"
        ends.append(line.ends_paragraph or by_text or by_next)
    return ends


def starts_anew(line: Line) -> bool:
    return bool(_NEW_ITEM.match(line.text) or _TABLE_ROW.search(line.text))


def _is_short(widths: list[float], index: int, full_share: float) -> bool:
    nearby = sorted(widths[max(0, index - _NEIGHBOURS) : index + _NEIGHBOURS + 1], reverse=True)
    # The widest line may be a stray, if there are enough to tell.
    full = nearby[1] if len(widths) > _NEIGHBOURS else nearby[0]
    return widths[index] < max(min(full_share * full, full - _SLACK), _LEAST_WIDTH)


def block_role(text: str) -> Role:
    """`text` is a whole block, in its plain form."""
    if not (opening := marker(text)):
        return "paragraph"
    is_title = width_in_ems(text) <= _WIDEST_HEADING and ending(text) in ("", "bracket") and "," not in text
    return "heading" if opening.kind in _HEADING_NUMBERS and is_title else "list_item"
