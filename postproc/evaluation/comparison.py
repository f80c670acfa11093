"""Runs every way of finding keywords on one page: in Tesseract's text, in ours, and in the image."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from dictionaries.language.scripts import is_hangul
from postproc.document import Line
from postproc.evaluation.searching import Slot, Tally, locate_truth, same_place, search, slots_of, true_counts
from postproc.formats import tsv
from postproc.pipeline.from_image import Settings, draft_from, first_readings, printable, whole_document
from postproc.templates import data_url
from postproc.tesseract.runner import read_whole_page
from spotter.glyphs.page import read_page
from spotter.hits import Match, Query
from spotter.images.pages import PageImage
from spotter.matchers.zhu.confusion import LENGTHS
from spotter.spotting import matcher

METHODS = ("tesseract", "top-1", "top-5", "top-10", "corrected", "auto", "confusion", "whd", "hmm")
_CROPS_A_PAGE = 3


class Outcome(NamedTuple):
    matches: list[Match]
    seconds: float
    words: tuple[str, ...]
    """The keywords that the method can take."""


def cpu_seconds() -> float:
    """Return the processor time of this process and its finished children."""
    return sum(os.times()[:4])


def run_methods(image: PageImage, query: Query, settings: Settings) -> tuple[dict[str, Outcome], list[Slot]]:
    """Return what each method finds, and the characters of the corrected text."""
    words, start = query.words, cpu_seconds()
    cells = read_page(image, settings.language)
    readings = first_readings(cells, settings)
    read_s = cpu_seconds() - start
    # All methods are compared in the pixels that they read.
    draft = draft_from(replace(image, original=None), cells, readings, printable(cells, settings), settings)
    document = whole_document([draft], "", settings)
    corrected = slots_of(document.lines)
    outcomes = {"corrected": Outcome(list(search(corrected, words)), cpu_seconds() - start, words)}
    if cells.profile is None:
        return dict.fromkeys(METHODS[:-1], outcomes["corrected"]), corrected
    lines = []
    for line, reading in zip(cells.lines, readings, strict=True):
        (whole,) = line.strip.boxes(line.cuts.spans[line.path].ravel()[None, [0, -1]])
        lines.append(
            Line(
                tuple(
                    replace(char, box=box)
                    for char, box in zip(reading, whole.split(len(reading), line.strip.vertical), strict=True)
                )
            )
        )
    for top in (1, 5, 10):
        outcomes[f"top-{top}"] = Outcome(list(search(slots_of(lines, top), words, may_miss_one=True)), read_s, words)
    start, vertical = cpu_seconds(), 2 * sum(line.strip.vertical for line in cells.lines) > len(cells.lines)
    plain = tsv.read(read_whole_page(image.grey, cells.profile.name, vertical, settings.tesseract), "").document
    outcomes["tesseract"] = Outcome(list(search(slots_of(plain.lines), words)), cpu_seconds() - start, words)
    fitting = {
        "auto": words,
        "confusion": tuple(word for word in words if len(word) in LENGTHS),
        "whd": words,
        "hmm": tuple(word for word in words if all(map(is_hangul, word))),
    }
    for method, usable_words in fitting.items():
        if usable_words:
            ready = matcher(Query(usable_words, method, None, query.fonts), cells.profile)
            start = cpu_seconds()
            outcomes[method] = Outcome(
                ready.find(image, replace(settings.language, profile=cells.profile)),
                cpu_seconds() - start,
                usable_words,
            )
    return {method: outcomes[method] for method in METHODS if method in outcomes}, corrected


def _crop(image: PageImage, match: Match) -> str | None:
    if not match.boxes:
        return None
    left, top, right, bottom = box = match.boxes[0]
    margin = min(box.width, box.height) // 2 + 1
    window = image.grey[max(0, top - margin // 2) : bottom + margin // 2, max(0, left - margin) : right + margin]
    return data_url(window, 220) if window.size else None


def against_truth(
    image: PageImage, outcome: Outcome, corrected: list[Slot], truth: str
) -> tuple[Tally, list[dict[str, Any]]]:
    """Return the method's tally on the page, with crops of a few misses and false hits."""
    found, true = Counter(match.word for match in outcome.matches), true_counts(truth, outcome.words)
    located = list(locate_truth(corrected, truth, outcome.words))
    faults = []
    for kind, surplus, suspects, others in (
        ("miss", true - found, located, outcome.matches),
        ("false hit", found - true, outcome.matches, located),
    ):
        alone = [
            match
            for match in suspects
            if match.word in surplus and not any(same_place(match, other) for other in others)
        ]
        faults += [
            {"kind": kind, "keyword": match.word, "crop": _crop(image, match)} for match in alone[:_CROPS_A_PAGE]
        ]
    return Tally.of(found, true), faults


def disagreements(image: PageImage, outcomes: dict[str, Outcome]) -> Iterator[dict[str, Any]]:
    """Yield each place where some methods find a word and others do not, those with most finders first."""
    places: list[tuple[Match, list[str]]] = []
    for method in sorted(outcomes, key=lambda name: name.startswith(("t", "w"))):  # Those with exact boxes first.
        for match in outcomes[method].matches:
            finders = next((names for first, names in places if same_place(first, match) and method not in names), None)
            if finders is None:
                places.append((match, finders := []))
            finders.append(method)
    for match, finders in sorted(places, key=lambda place: -len(place[1])):
        if missing := [
            method for method, outcome in outcomes.items() if method not in finders and match.word in outcome.words
        ]:
            found_by = [method for method in outcomes if method in finders]
            yield {
                "keyword": match.word,
                "boxes": tuple(map(image.to_original, match.boxes)),
                "found_by": found_by,
                "missed_by": missing,
                "crop": _crop(image, match),
            }
