"""Correction without an image: errors, dictionaries and speed. `python -m benchmarks.text`."""

from __future__ import annotations

import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from random import Random

from rapidfuzz.distance import Levenshtein

import postproc
from benchmarks.measuring import CJKPOST, Cost, measure, percent, table
from benchmarks.samples import FOLDERS, samples
from dictionaries.language.shapes import shapes
from dictionaries.user.terms import searchable
from postproc.candidates.terms.near_misses import LOOKS_ALIKE
from postproc.evaluation.errors import Score, comparable, score_text
from postproc.formats import registry
from postproc.pipeline.from_text import MIN_CONFIDENCE, correct_document
from training.synthesis.pages import draw_text
from training.synthesis.plain import wrap
from training.synthesis.terms import among_others, terms_of


def _errors(folders: tuple[str, ...], confidence: float) -> list[object]:
    score, changed = Score(), 0
    for sample in samples(*folders):
        read, true = (
            postproc.correct(text, sample.lang, min_confidence=confidence).text
            for text in (sample.baseline, sample.truth)
        )
        score += score_text(read, sample.truth, sample.baseline)
        changed += score_text(true, sample.truth).errors
    fewer = percent(score.first_errors - score.errors, score.first_errors, 1)
    return [score.characters, score.first_errors, fewer, score.fixed, score.broken, changed]


def _misread_terms(text: str, truth: str, terms: list[str], tag: str = "replace") -> Iterator[tuple[int, int]]:
    """Yield the place, in the text and in the truth, of a term's one misread or, with `insert`, lost character."""
    operations = Levenshtein.editops(text, truth)
    for term in terms:
        start = truth.find(term)
        while start >= 0:
            inside = [step for step in operations if start <= step.dest_pos < start + len(term)]
            if len(inside) == 1 and inside[0].tag == tag:
                yield inside[0].src_pos, inside[0].dest_pos
            start = truth.find(term, start + 1)


def _replacements(document: postproc.Document, wrong: set[int]) -> Iterator[bool]:
    """Yield for each change that a term caused whether it is wrong."""
    offset = 0
    for line in document.lines:
        for change in line.corrections:
            if change.reason == "dictionary":
                yield offset + len(searchable(line.text[: change.start])) in wrong
        offset += len(searchable(line.text))


def _with_dictionary(folder: str) -> Counter[str]:
    pages = samples(folder)
    terms = terms_of((sample.truth for sample in pages), pages[0].profile)
    dictionary, counts = among_others(terms, pages[0].profile), Counter[str]()
    for sample in pages:
        text, truth = searchable(sample.baseline), searchable(sample.truth)
        corrected = correct_document(registry.parse(sample.baseline, "").document, sample.profile, dictionary)
        operations = Levenshtein.editops(searchable(corrected.text), truth)
        left = {step.dest_pos for step in operations if step.tag != "delete"}
        for place, true_place in set(_misread_terms(text, truth, terms)):
            alike, restored = shapes().likeness(text[place], truth[true_place]) > LOOKS_ALIKE, true_place not in left
            counts.update(misread=1, restored=restored, alike=alike, alike_restored=alike and restored)
        for _, true_place in set(_misread_terms(text, truth, terms, "insert")):
            counts.update(lost=1, lost_restored=true_place not in left)
        wrong = list(_replacements(corrected, {step.src_pos for step in operations if step.tag != "insert"}))
        counts.update(replacements=len(wrong), wrong=sum(wrong))
    return counts


def _speed() -> Iterator[list[object]]:
    pages, rng = samples("jpn"), Random(0)
    characters = sum(len(comparable(sample.truth)) for sample in pages)
    cost = Cost.total(measure(sample.tesseract_command)[1] for sample in pages)
    yield ["Tesseract on the Japanese pages", characters, f"{cost.cpu_s:.1f}", round(characters / cost.cpu_s)]
    with tempfile.TemporaryDirectory() as folder:
        path, read = Path(folder, "text.txt"), "".join(sample.baseline for sample in pages)
        for name, size in (("one line", 0), ("1 MB", 10**6), ("10 MB", 10**7)):
            # Tesseract's text, repeated between stretches of other text so that no cache does the work.
            parts = [read.partition("\n")[0]]
            while sum(len(part.encode()) for part in parts) < size:
                parts += [read, *wrap(draw_text("jpn", rng, len(read)), 40)]
            path.write_text(text := "\n".join(parts), encoding="utf-8")
            cost = measure([*CJKPOST, "correct", path, "-l", "jpn", "-j", 1])[1]
            yield [f"cjkpost correct, {name}", len(text), f"{cost.cpu_s:.1f}", round(len(text) / cost.cpu_s)]


def accuracy() -> None:
    heads = ["text", "characters", "errors", "% fewer", "fixed", "broken", "changes to the true text"]
    rows = [[folder, *_errors((folder,), MIN_CONFIDENCE)] for folder in FOLDERS]
    rows += [[f"all, at {level}", *_errors(FOLDERS, level)] for level in (MIN_CONFIDENCE, 0.7, 0.9)]
    table("Tesseract's text, corrected", heads, rows)


def dictionaries() -> None:
    counts = {folder: _with_dictionary(folder) for folder in FOLDERS}
    counts["all"] = sum(counts.values(), Counter())
    heads = ["text", "terms with one misread character", "% restored", "misread as a look-alike", "% restored"]
    table(
        "With the pages' terms among 100,000 others",
        [*heads, "with one lost character", "% restored", "replacements", "wrong"],
        map(_row, counts, counts.values()),
    )


def _row(name: str, counts: Counter[str]) -> list[object]:
    restored = percent(counts["restored"], counts["misread"], 1)
    alike_restored = percent(counts["alike_restored"], counts["alike"], 1)
    lost = [counts["lost"], percent(counts["lost_restored"], counts["lost"], 1)]
    misread = [counts["misread"], restored, counts["alike"], alike_restored]
    return [name, *misread, *lost, counts["replacements"], counts["wrong"]]


if __name__ == "__main__":
    accuracy()
    dictionaries()
    table("Speed on one core, with start-up", ["run", "characters", "CPU s", "characters a second"], _speed())
