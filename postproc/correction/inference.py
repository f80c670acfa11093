"""Niwa's inference rule: where the text nearly spells a keyword, the keyword's character joins the candidates.

The paper adds it "with the lowest reliability evaluation" where there are candidates. We also let a well-attested
keyword challenge a character that was read with confidence, since a name that is right eight times mends its ninth.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from typing import NamedTuple

from dictionaries.language.lexicon import Lexicon, lexicon
from dictionaries.language.scripts import is_cjk_letter, is_numeral
from dictionaries.language.shapes import shapes
from dictionaries.user.terms import Entry, UserDictionary
from postproc.correction.keywords import Keywords
from postproc.correction.lattice import Edge
from postproc.correction.search import Context, Reading, Scorer, Site, shares
from postproc.correction.weights import combine

Offer = Callable[[int, str], Edge | None]
"""Returns the edge that reads a slot as a character, with what the source knows of it; None if that is forbidden."""

# The limits below were set by hand.
_LEAST_LIKENESS = 0.35
"""Unrelated characters are about 0 alike, and look-alikes over 0.5."""
_MOST_ADDED = 3
"""Characters at one site."""
_SETTLED = 0.999
"""A site whose best reading has this probability is not in doubt."""
_REACH = 3
"""So many of a keyword's characters on each side of the gap must match."""
_OCCURRENCES_TO_ADD = 0.5
_OCCURRENCES_TO_CHALLENGE = 2
"""Worth of K_w that a keyword needs to add a candidate, and to challenge a character that has none."""
_LEAST_MAJORITY = 3
"""A keyword challenges only a spelling that is this many times rarer in the document."""
_SURE_OCCURRENCES = 8
"""More occurrences make a challenge no stronger."""
_COMMON_WORD = 3.0
"""In 10,000 words."""


class Challenge(NamedTuple):
    slot: int
    char: str
    context: Context
    occurrences: int
    """Of the keyword that makes it."""


class Inference:
    def __init__(self, keywords: Keywords) -> None:
        self._keywords = keywords

    def widened(self, base: str, sites: list[Site], scorer: Scorer, offer: Offer) -> list[Site]:
        """Return the sites with the readings that keywords suggest, and new sites where they challenge the text."""
        by_start = {site.start: self._with_completions(site, scorer) for site in sites}
        # A compound and its parts make the same challenge.
        challenges: dict[tuple[int, str, Context], int] = {}
        for slot, char, context, occurrences in self._challenges(base, sites, lexicon(scorer.profile)):
            challenges[slot, char, context] = max(challenges.get((slot, char, context), 0), occurrences)
        for (slot, char, context), occurrences in challenges.items():
            site = by_start.get(slot)
            standing = site.readings[0].text if site else base[slot]
            if (likeness := _likeness(char, standing)) and (edge := offer(slot, char)):
                if site is None:
                    incumbent = scorer.reading(standing, (), context)
                    site = Site(slot, slot + 1, *context, [incumbent], incumbent)
                # Features count against the first guess, but it is the best reading that is challenged.
                challenge = {"keyword_overturns": 1.0, "keyword_likeness": likeness}
                challenge["keyword_occurrences"] = math.log(min(occurrences, _SURE_OCCURRENCES))
                features = combine([edge.features, challenge, *(step.features for step in site.readings[0].path)])
                added = scorer.reading(char, (edge._replace(features=features),), site.context)
                by_start[slot] = site._replace(readings=[*site.readings, added])
        return [by_start[start] for start in sorted(by_start)]

    def _with_completions(self, site: Site, scorer: Scorer) -> Site:
        """The paper's rule, at a single character in doubt."""
        rivals = [reading.path[0] for reading in site.readings if len(reading.text) == 1 and reading.path]
        if site.end - site.start != 1 or not rivals or shares(site.readings, scorer.weights)[0] > _SETTLED:
            return site
        weakest = min(rivals, key=lambda edge: scorer.weights.score(edge.features))
        missing = set(self._completions(site.context)) - {reading.text for reading in site.readings}
        ranked = sorted(((_likeness(char, site.readings[0].text), char) for char in missing), reverse=True)
        added: list[Reading] = []
        for likeness, char in ranked[:_MOST_ADDED]:
            if likeness:
                edge = Edge(site.start, site.end, char, weakest.features | {"keyword_added": 1.0}, weakest.glyphs)
                added.append(scorer.reading(char, (edge,), site.context))
        return site._replace(readings=[*site.readings, *added])

    def _completions(self, context: Context) -> Iterator[str]:
        """Yield each character that would make a keyword with its neighbours."""
        before, after = context
        for left in range(min(len(before), _REACH) + 1):
            for right in range(min(len(after), _REACH) + 1):
                yield from self._gaps.get((before[len(before) - left :], after[:right]), ())

    def _challenges(self, base: str, sites: list[Site], words: Lexicon) -> Iterator[Challenge]:
        """Yield where the best reading of pass 1 differs in one character from a keyword of three or more."""
        text, position = "", 0
        slots: list[int | None] = []
        for site in sites:
            best = site.readings[0].text
            text += base[position : site.start] + best
            slots += range(position, site.start)
            # Only a site of one character can take a single character as another reading.
            slots += [site.start] if site.end - site.start == len(best) == 1 else [None] * len(best)
            position = site.end
        text += base[position:]
        slots += range(position, len(base))
        occurrences, times_in_text = self._keywords.occurrences, cache(text.count)
        for start, keyword, ((place, char), *others) in self._challengers.near_misses(text):
            # The spelling that stands may be no term at all, so it is also counted in the text.
            standing = text[start : start + len(keyword)]
            outvoted = occurrences(keyword) >= _LEAST_MAJORITY * max(occurrences(standing), times_in_text(standing))
            if not outvoted or others or (slot := slots[place]) is None:
                continue
            # 사용한 is no misreading of 사용하: a stem's end varies with the grammar.
            is_an_ending = place == start + len(keyword) - 1 and words.is_stem(keyword)
            context = Context.around(text, place, place + 1)
            if not is_an_ending and not _makes_sense(text[place], context, words):
                yield Challenge(slot, char, context, occurrences(keyword))

    @cached_property
    def _gaps(self) -> dict[tuple[str, str], list[str]]:
        gaps: dict[tuple[str, str], list[str]] = {}
        for word in self._keywords.sure(_OCCURRENCES_TO_ADD):
            for index, char in enumerate(word):
                gaps.setdefault((word[:index][-_REACH:], word[index + 1 :][:_REACH]), []).append(char)
        return gaps

    @cached_property
    def _challengers(self) -> UserDictionary:
        return UserDictionary(tuple(map(Entry, sorted(self._keywords.sure(_OCCURRENCES_TO_CHALLENGE)))))


def _makes_sense(char: str, context: Context, words: Lexicon) -> bool:
    """Whether the character is part of a known word, or a common word by itself, as 和 is in 表面和 beside 表面积."""
    parsed = words.parse(context.before + char + context.after).words
    word = next(word for word in parsed if word.end > len(context.before))
    return word.frequency > (0 if word.end - word.start > 1 else _COMMON_WORD)


def _likeness(char: str, standing: str) -> float:
    """Return how alike two letters look, or 0 if a keyword may not put the one for the other."""
    if len(standing) != 1 or not (is_cjk_letter(char) and is_cjk_letter(standing)) or is_numeral(char):
        return 0.0
    likeness = shapes().likeness(char, standing)
    return likeness if likeness > _LEAST_LIKENESS else 0.0
