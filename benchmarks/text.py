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
from dictionaries.terms import UserDictionary, searchable
from postproc.correcting import MIN_CONFIDENCE, correct_document
from postproc.evaluation.errors import Score, comparable, score_text
from postproc.formats import registry
from training.synthesis.pages import draw_text
from training.synthesis.plain import wrap
from training.synthesis.terms import among_others, own_terms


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


def _misread_terms(text: str, truth: str, terms: list[str]) -> Iterator[int]:
    """Yield the place in the truth of each term's one misread character, where the rest was read right."""
    operations = Levenshtein.editops(text, truth)
    for term in terms:
        start = truth.find(term)
        while start >= 0:
            inside = [own for own in operations if start <= own.dest_pos < start + len(term)]
            if len(inside) == 1 and inside[0].tag == "replace":
                yield inside[0].dest_pos
            start = truth.find(term, start + 1)


def _with_dictionary(folder: str) -> Counter[str]:
    pages = samples(folder)
    terms = own_terms((sample.truth for sample in pages), pages[0].profile)
    dictionary, counts = among_others(terms, pages[0].profile), Counter[str]()
    for sample in pages:
        source, truth = registry.parse(sample.baseline, "").document, searchable(sample.truth)
        plain, pulled = (correct_document(source, sample.profile, own).text for own in (UserDictionary(), dictionary))
        misread = set(_misread_terms(searchable(sample.baseline), truth, terms))
        left = {own.dest_pos for own in Levenshtein.editops(searchable(pulled), truth) if own.tag != "delete"}
        counts.update(
            misread=len(misread),
            restored=len(misread - left),
            replacements=Levenshtein.distance(comparable(plain), comparable(pulled)),
            wrong=score_text(pulled, sample.truth, plain).broken,
        )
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
    rows += [[f"all, at {level}", *_errors(FOLDERS, level)] for level in (0.5, MIN_CONFIDENCE, 0.95)]
    table("Tesseract's text, corrected", heads, rows)
    counts = {folder: _with_dictionary(folder) for folder in FOLDERS}
    counts["all"] = sum(counts.values(), Counter())
    table(
        "With the pages' terms among 100,000 others",
        ["text", "terms with one misread character", "% restored", "replacements", "right characters replaced"],
        (
            [name, own["misread"], percent(own["restored"], own["misread"], 1), own["replacements"], own["wrong"]]
            for name, own in counts.items()
        ),
    )


if __name__ == "__main__":
    accuracy()
    table("Speed on one core, with start-up", ["run", "characters", "CPU s", "characters a second"], _speed())
