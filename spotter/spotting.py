"""One interface to the four methods of spotting."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from importlib import import_module
from typing import Protocol, runtime_checkable

from dictionaries.files import StrPath
from dictionaries.language.profiles import PROFILES, LanguageChoice, Profile, parse_language
from spotter.hits import Hit, Match, Query
from spotter.images.pages import ImageSource, PageImage, load_pages, source_name
from spotter.images.passwords import using_password
from spotter.reader.page import GlyphPage, read_page

_MODULES = {"auto": "auto", "confusion": "zhu.confusion", "whd": "lu_tan.whd", "hmm": "cho_sin.hmm"}
"""Imported only when they are used, since Numba is slow to load."""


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


def spot_page(image: PageImage, query: Query, language: LanguageChoice) -> list[Match]:
    """Return the matches in the pixels of the page's file."""
    matches = _matches(image, query, language)
    return [match._replace(boxes=tuple(map(image.to_original, match.boxes))) for match in matches]


def _matches(image: PageImage, query: Query, language: LanguageChoice) -> list[Match]:
    if query.method == "hmm" and language.profile is None:
        language = replace(language, profile=PROFILES["kor"])
    if language.profile or query.method == "auto":
        return matcher(query, language.profile).find(image, language)
    # The other methods need a language for their templates, and reading the page tells it.
    page = read_page(image, language)
    if page.profile is None:
        return []
    ready = matcher(query, page.profile)
    return ready.find_in(page) if isinstance(ready, GlyphMatcher) else ready.find(image, language)


def spot(
    image: ImageSource,
    keywords: str | Iterable[str],
    lang: str | None = None,
    *,
    method: str = "auto",
    threshold: float | None = None,
    fonts: Iterable[StrPath] = (),
    password: str | None = None,
) -> list[Hit]:
    """Return every occurrence of the keywords in a file, a PIL image or an array."""
    words = (keywords,) if isinstance(keywords, str) else tuple(keywords)
    query, language = Query(words, method, threshold, tuple(os.fspath(font) for font in fonts)), parse_language(lang)
    with using_password(password):
        return [
            hit
            for index, page in enumerate(load_pages(image))
            for hit in query.hits(spot_page(page, query, language), source_name(image), index)
        ]
