"""What each stage of `ocr` adds, and Niwa's experiment: `python -m benchmarks.stages [N]`.

N limits the pages of each group.
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from benchmarks.measuring import percent, table
from benchmarks.samples import FOLDERS, Sample, samples
from dictionaries.language.confusions import confusion_table
from dictionaries.language.profiles import LanguageChoice, Profile
from dictionaries.user.terms import UserDictionary
from postproc.batch.process import limit_threads
from postproc.candidates.text.slots import TextSlots
from postproc.candidates.text_lattice import TextEdges
from postproc.correction.search import Scorer
from postproc.correction.weights import fitted
from postproc.document import Character, Document, Line, Page
from postproc.evaluation.errors import comparable, score_document, score_text
from postproc.pipeline.from_image import Settings, draft_from, finish_page, first_readings, printable, whole_document
from postproc.pipeline.from_text import TextPart, apply_decisions
from postproc.pipeline.passes import SecondPass
from spotter.boxes import Box
from spotter.images.pages import load_page
from spotter.reader.page import read_page

STAGES = ("Tesseract alone", "on our lines", "+ lattice", "+ glyphs", "+ keywords")
_GOOD_PAGE = 0.1
"""Niwa's restoration rate is for pages whose first reading has a lower error rate."""
_CHECKED_SHARE = 0.03
_EVEN_ODDS = 0.5
"""The paper has no threshold of confidence: the better reading wins."""


class Judged(NamedTuple):
    """A character of the result."""

    confidence: float
    is_wrong: bool


class Stages(NamedTuple):
    errors: Counter[str]
    judged: list[Judged]


def _as_from_a_file(char: Character) -> Character:
    return replace(char, candidates=tuple(replace(rival, source="file") for rival in char.candidates))


def _reranked(readings: list[list[Character]], profile: Profile) -> Iterator[str]:
    """Choose among Tesseract's own candidates, as Niwa does: with the lattice, then with keywords too."""
    # These candidates have the probabilities of the network, unlike the lists that Tesseract writes into hOCR.
    slots = TextSlots([Line(tuple(map(_as_from_a_file, reading)), Box(0, 0, 0, 0)) for reading in readings])
    candidates = TextEdges(slots, profile, UserDictionary(), confusion_table(profile))
    scorer = Scorer(profile, fitted("top_n"))
    part = TextPart.searched(slots, candidates, list(candidates.from_candidates()), scorer)
    for second_pass in (SecondPass([]), SecondPass([part.tally])):
        decisions = second_pass.decisions(part, scorer)
        yield "\n".join(line.text for line in apply_decisions(slots, decisions, profile, _EVEN_ODDS))


def read_in_stages(sample: Sample) -> Stages:
    image, settings = load_page(sample.image), Settings(LanguageChoice(sample.profile))
    glyph_page = read_page(image, settings.language)
    readings = first_readings(glyph_page, settings)
    draft = draft_from(image, glyph_page, readings, printable(glyph_page, settings), settings)
    document = whole_document([draft], "", settings)
    top_n = Document((Page(tuple(Line(tuple(reading)) for reading in readings)),))
    one_pass, two_passes = _reranked(readings, sample.profile)
    without_keywords = finish_page(draft, SecondPass([]), settings).text
    texts = sample.baseline, top_n.text, one_pass, without_keywords, document.text
    errors = Counter({stage: score_text(text, sample.truth).errors for stage, text in zip(STAGES, texts, strict=True)})
    first = score_document(top_n, sample.truth)
    errors.update(characters=first.characters, ceiling=first.ceiling_errors)
    errors.update(two_passes=score_text(two_passes, sample.truth).errors)
    return Stages(errors, _judged(document, sample.truth))


def _judged(document: Document, truth: str) -> list[Judged]:
    parts = [(part, char) for line in document.lines for char in line.characters for part in comparable(char.text)]
    operations = Levenshtein.editops("".join(part for part, _ in parts), comparable(truth))
    wrong = {place for tag, place, _ in operations if tag != "insert"}
    return [Judged(char.confidence or 0.0, place in wrong) for place, (_, char) in enumerate(parts)]


def _stages_row(name: str, pages: list[Stages]) -> list[object]:
    errors = sum((page.errors for page in pages), Counter[str]())
    ranked = [wrong for _, wrong in sorted(char for page in pages for char in page.judged)]
    found = percent(sum(ranked[: round(_CHECKED_SHARE * len(ranked))]), sum(ranked), 0)
    return [name, *(percent(errors[stage], errors["characters"]) for stage in STAGES), found]


def _niwa_row(name: str, pages: list[Stages]) -> list[object]:
    """The columns of the paper's Table 2."""
    errors = sum((page.errors for page in pages), Counter[str]())
    first, *_, ceiling = counts = [errors[key] for key in ("on our lines", "+ lattice", "two_passes", "ceiling")]
    rates = (percent(errors["characters"] - count, errors["characters"]) for count in counts)
    return [name, *rates, percent(first - errors["two_passes"], first - ceiling, 0)]


def _first_of_each_group(folder: str, limit: int | None) -> Iterator[Sample]:
    for _, group in groupby(samples(folder), lambda sample: sample.group):
        yield from list(group)[:limit]


def main(limit: int | None) -> None:
    limit_threads()
    groups = {folder: list(map(read_in_stages, _first_of_each_group(folder, limit))) for folder in FOLDERS}
    groups["all"] = [page for pages in groups.values() for page in pages]
    table("Errors, %", ["pages", *STAGES, "errors in the least sure 3%, %"], map(_stages_row, groups, groups.values()))
    groups["over 90% right at first"] = [
        page for page in groups["all"] if page.errors["on our lines"] < _GOOD_PAGE * page.errors["characters"]
    ]
    heads = ["pages", "first candidate", "pass 1", "pass 2", "ceiling", "restoration"]
    table("Tesseract's top-n alone, % right", heads, map(_niwa_row, groups, groups.values()))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else None)
