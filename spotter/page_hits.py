"""From the matches of single pages to the hits of documents, with the words that cross a page break."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from dictionaries.language.profiles import Profile
from spotter.hits import Context, Hit, Query
from spotter.index.context import context
from spotter.index.entry import PageIndex
from spotter.index.store import Index
from spotter.matchers.auto import Matcher


class SearchedPage(NamedTuple):
    file: str
    number: int
    """From 0."""
    hits: list[Hit]
    entry: PageIndex | None = None
    """In the pixels of the page's file. None if the page failed, or its method needed none."""
    profile: Profile | None = None

    def context(self, hit: Hit) -> Context:
        found = context(self.entry, hit.boxes, self.profile) if self.entry else Context()
        # What follows a word that leaves the page is the page's footer.
        return found._replace(after="") if hit.next_page_boxes else found


def with_crossing_words(pages: Iterable[SearchedPage], query: Query) -> Iterator[SearchedPage]:
    """Give each page the hits that start on it and end on the next. Only `auto` finds these."""
    matcher = None
    for page, following in pairwise(chain(pages, [None])):
        assert page is not None
        goes_on = following and (following.file, following.number) == (page.file, page.number + 1)
        if goes_on and query.method == "auto" and page.entry and following and following.entry:
            matcher = matcher or Matcher(query, page.profile)
            crossing = matcher.search_across(page.entry, following.entry, page.profile)
            page = page._replace(hits=page.hits + query.hits(crossing, page.file, page.number))
        yield page


def search_index(index: Index, query: Query) -> Iterator[SearchedPage]:
    matcher = Matcher(query, None)
    pages = (
        SearchedPage(file, number, query.hits(matcher.search(entry, profile), file, number), entry, profile)
        for file, number, profile, entry in index.pages()
    )
    return with_crossing_words(pages, query)
