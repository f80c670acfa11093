"""Picks keywords from true texts by script, so that nobody chooses words that suit a method."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from random import Random

from benchmarks.real_pages import RealPage, comparable, real_pages
from dictionaries.language.lexicon import lexicon
from dictionaries.language.profiles import PROFILES
from dictionaries.language.scripts import is_cjk_letter
from dictionaries.user.terms import searchable
from postproc.correction import bunsetsu

WORDS_BY_LENGTH = {2: 40, 3: 28, 4: 28, 5: 16, 6: 16}
"""128 words of 2 to 6 characters, as Lu and Tan have. They do not say how many are of each length."""


def terms(texts: Iterable[str], lang: str, length: int) -> Counter[str]:
    """Count the runs of whole content words that have this many characters, all of them CJK letters."""
    counts: Counter[str] = Counter()
    for text in filter(None, texts):
        words = list(filter(bunsetsu.is_content, lexicon(PROFILES[lang]).parse(text)[1]))
        ends = {word.end for word in words}
        runs = (text[word.start : word.start + length] for word in words if word.start + length in ends)
        counts.update(run for run in runs if all(map(is_cjk_letter, run)))
    return counts


def drawn_keywords(texts: list[str], lang: str, quotas: Mapping[int, int] = WORDS_BY_LENGTH) -> tuple[str, ...]:
    """Draw so many terms of each length at random, a frequent one being likelier. Some stand inside others."""
    keywords: list[str] = []
    for length, quota in quotas.items():
        occurrences = sorted(terms(texts, lang, length).elements())
        Random(length).shuffle(occurrences)
        keywords += list(dict.fromkeys(occurrences))[:quota]
    return tuple(keywords)


def searched_pages() -> dict[str, list[RealPage]]:
    """Return the real scans and published pages by language: all but the photographs and the old print."""
    by_language: dict[str, list[RealPage]] = {}
    for page in real_pages():
        if page.image.parent.name not in ("photos", "old"):
            by_language.setdefault(page.lang, []).append(page)
    return by_language


def searchable_truth(page: RealPage) -> str:
    return searchable(comparable(page.truth))


def page_keywords(pages: list[RealPage]) -> tuple[str, ...]:
    """Return the keywords for pages of one language. None is drawn across a blank, which may part two table cells."""
    phrases = [searchable(comparable(phrase)) for page in pages for phrase in page.truth.split()]
    return drawn_keywords(phrases, pages[0].lang)
