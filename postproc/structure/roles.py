"""Gives each line its role."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from dictionaries.language.profiles import PROFILES, Profile
from postproc.document import Page

_NEW_ITEM = re.compile(
    r"[ \u3000]{2}|\u3000|\s*(?:[#*•・※○●□■◆◇▶①-⒇]|- |\d{1,2}[.)、）](?!\d)|[(（][\d一二三四五六七八九十]{1,3}[)）]"
    r"|[一二三四五六七八九十]{1,3}、|[第제][\d一二三四五六七八九十百]+[章条條节節장조][ \u3000(（])"
)
"""An indent, a bullet, or the number of an item or article."""
# The limits below were chosen by eye.
_FULL_SHARE, _FULL_SHARE_IF_RAGGED = 0.9, 0.78
"""A line that is shorter than this share of its neighbours ends a paragraph."""
_SLACK_COLUMNS = 3
"""Even a full line may lack so many, where a mark may not start the next."""
_NEIGHBOURS = 4
_LEAST_COLUMNS = 16
"""Lines this short are a list or a table, whatever their neighbours."""


def structured(pages: Iterable[Page], lang: str | None) -> Iterator[Page]:
    for page in pages:
        ends, lines, starts = _paragraph_ends(page, PROFILES.get(lang or "")), [], True
        for line in page.lines:
            if line.text.strip():
                role = "paragraph" if line.table is None else "table"
                lines.append(line if line.role else replace(line, role=role, starts_block=starts))
                starts = next(ends)[1] or line.table is not None
            else:
                lines.append(line)
        yield replace(page, lines=tuple(lines))


def _paragraph_ends(page: Page, profile: Profile | None) -> Iterator[tuple[str, bool]]:
    """Yield each line with text, and whether it ends its paragraph."""
    places = [place for place, line in enumerate(page.lines) if line.text.strip()]
    lines = [page.lines[place] for place in places]
    blank_after = [following > place + 1 for place, following in pairwise([*places, 0])]
    # Tesseract often puts a blank line after every CJK line, and then they say nothing.
    blanks_count = 2 * sum(blank_after) <= len(lines)
    widths = [_columns(line.text) for line in lines]
    for index, line in enumerate(lines):
        starts_item = index + 1 == len(lines) or bool(_NEW_ITEM.match(lines[index + 1].text))
        ragged = bool(profile and profile.spaces_between_words) or line.text.isascii()
        # Where the layout is known, it has marked the ends of paragraphs already.
        is_short = line.block is None and _is_short(widths, index, _FULL_SHARE_IF_RAGGED if ragged else _FULL_SHARE)
        by_text = is_short or (blank_after[index] and blanks_count)
        yield line.text, line.ends_paragraph or starts_item or by_text


def _is_short(widths: list[int], index: int, full_share: float) -> bool:
    nearby = sorted(widths[max(0, index - _NEIGHBOURS) : index + _NEIGHBOURS + 1], reverse=True)
    # The widest line may be a stray, if there are enough to tell.
    full = nearby[1] if len(widths) > _NEIGHBOURS else nearby[0]
    return widths[index] < max(min(full_share * full, full - _SLACK_COLUMNS), _LEAST_COLUMNS)


def _columns(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(char) in "WFA" else 1 for char in text.rstrip())
