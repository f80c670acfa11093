"""Learns a dictionary from a proofreader's decisions."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from dictionaries.language.detection import detect_language
from dictionaries.language.lexicon import lexicon
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import is_cjk_letter
from dictionaries.user.learning import confusions_from_pairs
from dictionaries.user.terms import Entry, UserDictionary, searchable
from postproc.correction import bunsetsu
from postproc.document import Line, plain_characters
from postproc.review.decisions.files import ReviewedDocument
from postproc.review.decisions.lines import edited
from postproc.review.decisions.merging import merged
from postproc.review.decisions.records import Decisions


def learn(files: Iterable[list[ReviewedDocument]]) -> UserDictionary:
    """Return the confusions that the proofreader confirmed, and the words that they settled as terms."""
    by_document = defaultdict(list)
    for documents in files:
        for _, source, decisions in documents:
            by_document[source, decisions.digests].append(decisions)
    pairs = []
    terms: Counter[str] = Counter()
    for parts in by_document.values():
        lines = list(_first_and_settled(merged(parts)))
        pairs += [(first.text, settled.text) for first, settled in lines]
        if profile := detect_language("".join(settled.text for _, settled in lines)):
            terms.update(word for _, settled in lines for word in _settled_words(settled, profile))
    entries = tuple(Entry(term, count) for term, count in sorted(terms.items()))
    return replace(confusions_from_pairs(pairs), entries=entries)


def _first_and_settled(decisions: Decisions) -> Iterator[tuple[Line, Line]]:
    """Yield each decided line as the OCR first read it, and as the proofreader left it."""
    by_line = defaultdict(list)
    for choice in decisions.choices:
        by_line[choice.page, choice.line, choice.line_text].append(choice)
    for (_, _, text), choices in by_line.items():
        shown = Line(plain_characters(text))
        first = edited(shown, [choice._replace(chosen=choice.original) for choice in choices]).line
        settled = edited(shown, choices).line
        if settled.text.strip():  # A deleted line says nothing of which character is read for which.
            yield first, settled


def _settled_words(line: Line, profile: Profile) -> Iterator[str]:
    """Yield each CJK word in which one of the line's corrections starts, unless it is a single character."""
    text = searchable(line.text)
    _, parsed = lexicon(profile).parse(text)
    starts = [len(searchable(line.text[: change.start])) for change in line.corrections]
    for word in (word for group in bunsetsu.group(parsed) for word in group):
        spelling = text[word.start : word.end]
        if any(word.start <= start < word.end for start in starts) and len(spelling) > 1 and is_cjk_letter(spelling):
            yield spelling
