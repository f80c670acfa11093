"""One interface to the four methods of spotting."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, lru_cache, partial
from importlib import import_module
from typing import Protocol, cast, runtime_checkable

from dictionaries.files import StrPath
from dictionaries.language.profiles import PROFILES, LanguageChoice, Profile, parse_language
from spotter.hits import Hit, Match, Query
from spotter.images.pages import ImageSource, PageImage, load_pages, source_name
from spotter.images.passwords import using_password
from spotter.index.building import in_original_pixels, index_glyphs, index_page
from spotter.matchers import auto
from spotter.page_hits import SearchedPage, with_crossing_words
from spotter.reader.page import GlyphPage, read_page

_MODULES = {"auto": "auto", "confusion": "zhu.confusion", "whd": "lu_tan.whd", "hmm": "cho_sin.hmm"}
"""Imported only when they are used."""


class Matcher(Protocol):
    def find(self, image: PageImage, language: LanguageChoice) -> list[Match]: ...


@runtime_checkable
class GlyphMatcher(Matcher, Protocol):
    """Starts from the page's lines and segments, so one reading of the page can serve several of these."""

    def find_in(self, page: GlyphPage) -> list[Match]: ...


@lru_cache(maxsize=8)
def matcher(query: Query, profile: Profile | None) -> Matcher:
    """Return the query's matcher, with its templates made. Only `auto` can do without a language."""
    found: Matcher = import_module(f"spotter.matchers.{_MODULES[query.method]}").Matcher(query, profile)
    return found


def spot_page(
    image: PageImage, query: Query, language: LanguageChoice, file: str, number: int, with_entry: bool = False
) -> SearchedPage:
    """Search one page. Its entry, which `auto` always makes, gives the text around the hits."""
    if query.method == "auto":
        entry, profile = index_page(image, language)
        ready = cast(auto.Matcher, matcher(query, language.profile))
        return SearchedPage(file, number, query.hits(ready.search(entry, profile), file, number), entry, profile)
    if query.method == "hmm" and language.profile is None:
        language = replace(language, profile=PROFILES["kor"])
    page = cache(partial(read_page, image, language))
    # These methods need a language for their templates, and reading the page tells it.
    if (profile := language.profile or page().profile) is None:
        return SearchedPage(file, number, [])
    method = matcher(query, profile)
    matches = method.find_in(page()) if isinstance(method, GlyphMatcher) else method.find(image, language)
    matches = [match._replace(boxes=tuple(map(image.to_original, match.boxes))) for match in matches]
    searched = SearchedPage(file, number, query.hits(matches, file, number), None, profile)
    return (
        searched._replace(entry=in_original_pixels(index_glyphs(page()), image)) if matches and with_entry else searched
    )


def spot(
    image: ImageSource,
    keywords: str | Iterable[str],
    lang: str | None = None,
    *,
    method: str = "auto",
    threshold: float | None = None,
    fonts: Iterable[StrPath] = (),
    password: str | None = None,
    exact: bool = False,
) -> list[Hit]:
    """Return every occurrence of the keywords in a file, a PIL image or an array.

    Old, simplified and variant forms of their characters count too, unless `exact` is set.
    """
    words = (keywords,) if isinstance(keywords, str) else tuple(keywords)
    query = Query(words, method, threshold, tuple(os.fspath(font) for font in fonts), exact)
    language, name = parse_language(lang), source_name(image)
    with using_password(password):
        pages = (spot_page(page, query, language, name, number) for number, page in enumerate(load_pages(image)))
        return [hit for page in with_crossing_words(pages, query) for hit in page.hits]
