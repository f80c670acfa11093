"""What a report of a search holds, whatever its format."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from spotter.hits import Context, Hit, Query, search_form

SUFFIXES = (".csv", ".xlsx", ".html", ".htm")
_STALE = {"changed": "The file has changed since it was indexed.", "gone": "The file has gone since it was indexed."}


class ReportedHit(NamedTuple):
    hit: Hit
    context: Context = Context()
    stale: str | None = None
    """Says that an indexed file has "changed" or is "gone"."""

    @property
    def note(self) -> str:
        crossing = "It continues on the next page." if self.hit.next_page_boxes else ""
        return f"{crossing} {_STALE.get(self.stale or '', '')}".strip()


class KeywordHits(NamedTuple):
    keyword: str
    hits: list[ReportedHit]

    @property
    def file_count(self) -> int:
        return len({found.hit.file for found in self.hits})

    @property
    def printed_forms(self) -> list[str]:
        return list(dict.fromkeys(found.hit.printed for found in self.hits))


@dataclass
class Report:
    query: Query
    file_count: int = 0
    hits: list[ReportedHit] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    """Each names a file that was not searched as it is now, so that a keyword may stand in it unnoticed."""

    def by_keyword(self) -> list[KeywordHits]:
        """Return every keyword in the user's order, also those that were not found."""
        by_word = defaultdict(list)
        for found in self.hits:
            by_word[search_form(found.hit.keyword)].append(found)
        # 山田 太郎 and 山田太郎 are searched once, and both are found.
        return [KeywordHits(keyword, by_word[search_form(keyword)]) for keyword in dict.fromkeys(self.query.keywords)]
