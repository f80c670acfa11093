"""What a comparison finds on one file: each method's tally and faults, or where the methods disagree."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from postproc.evaluation.comparison import Comparison, words_for
from postproc.evaluation.searching import Occurrence, Tally, locate_truth, same_place
from postproc.html_pages import data_url
from spotter.boxes import Box
from spotter.hits import Match
from spotter.images.pages import PageImage

_CROPS_A_PAGE = 24
"""For each method and kind of fault. The report holds its pictures, and must stay small."""
_CROP_PX = 220
_ROUGH_BOXES = ("tesseract", "top-1", "top-5", "top-10", "whd")

FaultKind = Literal["miss", "false hit"]


@dataclass(frozen=True)
class Fault:
    kind: FaultKind
    keyword: str
    page: int
    """Counted from 1."""
    boxes: tuple[Box, ...]
    """Empty if the word could not be placed on the page."""
    true_text: str
    """Around a missed word."""
    crop: str | None
    """A data URL."""


@dataclass(frozen=True)
class Disagreement:
    keyword: str
    page: int
    """Counted from 1."""
    boxes: tuple[Box, ...]
    found_by: list[str]
    missed_by: list[str]
    crop: str | None


@dataclass
class MethodFindings:
    hits: int = 0
    seconds: float = 0.0
    tally: Tally = field(default_factory=Tally)
    """Over the pages that have a true text."""
    faults: list[Fault] = field(default_factory=list)


@dataclass
class Findings:
    """For one file in one condition of wear."""

    file: str
    condition: str
    pages: int = 0
    methods: dict[str, MethodFindings] = field(default_factory=dict)
    disagreements: list[Disagreement] = field(default_factory=list)
    tesseract_model: str = ""

    def add_page(self, image: PageImage, comparison: Comparison, words: tuple[str, ...], truth: str | None) -> None:
        """`truth` is in searchable form."""
        self.pages += 1
        if truth is None:
            self.disagreements += _disagreements(image, self.pages, comparison, words)
        self.tesseract_model = self.tesseract_model or comparison.tesseract_model
        located = [] if truth is None else list(locate_truth(comparison.corrected, truth, words, comparison.forms))
        for method, (matches, seconds) in comparison.outcomes.items():
            findings = self.methods.setdefault(method, MethodFindings())
            findings.hits += len(matches)
            findings.seconds += seconds
            if truth is not None:
                taken = set(words_for(method, words))
                true = [occurrence for occurrence in located if occurrence.match.word in taken]
                found = [Occurrence(match, "") for match in matches]
                findings.tally = Tally.total([findings.tally, Tally.of(_counts(found), _counts(true))])
                findings.faults += _faults(image, self.pages, "miss", true, found)
                findings.faults += _faults(image, self.pages, "false hit", found, true)


def _counts(occurrences: list[Occurrence]) -> Counter[str]:
    return Counter(match.word for match, _ in occurrences)


def _faults(
    image: PageImage, page: int, kind: FaultKind, suspects: list[Occurrence], partners: list[Occurrence]
) -> list[Fault]:
    """Counts tell how often each word is at fault. The places are those of the suspects that have no partner."""
    faults: list[Fault] = []
    for word, surplus in (_counts(suspects) - _counts(partners)).items():
        free = [match for match, _ in partners if match.word == word]
        alone = []
        for suspect in (suspect for suspect in suspects if suspect.match.word == word):
            if partner := next((match for match in free if same_place(suspect.match, match)), None):
                free.remove(partner)
            else:
                alone.append(suspect)
        # A word that could not be placed may well be one of the partners that are left over.
        for match, true_text in sorted(alone, key=lambda suspect: not suspect.match.boxes)[:surplus]:
            crop = _crop(image, match) if len(faults) < _CROPS_A_PAGE else None
            faults.append(Fault(kind, word, page, tuple(map(image.to_original, match.boxes)), true_text, crop))
    return faults


def _disagreements(
    image: PageImage, page: int, comparison: Comparison, words: tuple[str, ...]
) -> Iterator[Disagreement]:
    """Yield each place where some methods find a word and others do not, those with most finders first."""
    outcomes = comparison.outcomes
    places: list[tuple[Match, list[str]]] = []
    # A place keeps the boxes of its first finder.
    for method in sorted(outcomes, key=lambda method: method in _ROUGH_BOXES):
        for match in outcomes[method].matches:
            finders = next((names for first, names in places if same_place(first, match) and method not in names), None)
            if finders is None:
                places.append((match, finders := []))
            finders.append(method)
    taken = {method: words_for(method, words) for method in outcomes}
    for match, finders in sorted(places, key=lambda place: -len(place[1])):
        if missed_by := [method for method in outcomes if method not in finders and match.word in taken[method]]:
            found_by = [method for method in outcomes if method in finders]
            boxes = tuple(map(image.to_original, match.boxes))
            yield Disagreement(match.word, page, boxes, found_by, missed_by, _crop(image, match))


def _crop(image: PageImage, match: Match) -> str | None:
    if not match.boxes:
        return None
    left, top, right, bottom = box = match.boxes[0]
    margin = min(box.width, box.height) // 2 + 1
    window = image.grey[max(0, top - margin // 2) : bottom + margin // 2, max(0, left - margin) : right + margin]
    return data_url(window, _CROP_PX) if window.size else None
