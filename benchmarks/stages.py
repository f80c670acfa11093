"""What each stage of `ocr` adds, and what confidence is worth: `python -m benchmarks.stages`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from rapidfuzz.distance import Levenshtein

from benchmarks.measuring import percent, table
from benchmarks.samples import FOLDERS, Sample, samples
from dictionaries.language.confusions import confusion_table
from dictionaries.language.profiles import LanguageChoice, Profile
from dictionaries.user.terms import UserDictionary
from postproc.batch.process import limit_threads
from postproc.candidates.text_lattice import TextEdges, TextSlots
from postproc.correction.search import Scorer
from postproc.correction.weights import fitted
from postproc.document import Character, Document, Line
from postproc.evaluation.errors import Score, comparable, score_document, score_text
from postproc.pipeline.from_image import Settings, draft_from, finish_page, first_readings, printable, whole_document
from postproc.pipeline.from_text import TextPart, apply_decisions
from postproc.pipeline.passes import SecondPass
from spotter.boxes import Box
from spotter.glyphs.page import read_page
from spotter.images.pages import load_page

STAGES = ("Tesseract alone", "on our lines", "+ lattice", "+ glyphs", "+ keywords", "keywords without glyphs")
_CHECKED_SHARE = 0.03


def _reranked(readings: list[list[Character]], profile: Profile) -> Iterator[str]:
    """Choose among Tesseract's own candidates, as Niwa does: with the lattice, then with keywords too."""
    slots = TextSlots([Line(tuple(reading), Box(0, 0, 0, 0)) for reading in readings])
    candidates, scorer = (
        TextEdges(slots, profile, UserDictionary(), confusion_table(profile)),
        Scorer(profile, fitted("text")),
    )
    part = TextPart.searched(slots, candidates, list(candidates.from_candidates()), scorer)
    for second_pass in (SecondPass([]), SecondPass([part.tally])):
        decisions = second_pass.decisions(part, scorer)
        yield "\n".join(line.text for line in apply_decisions(slots, decisions, profile, 0.5))


def read_in_stages(sample: Sample) -> tuple[list[str], Document]:
    image, settings = load_page(sample.image), Settings(LanguageChoice(sample.profile))
    cells = read_page(image.grey, settings.language)
    readings = first_readings(cells, settings)
    draft = draft_from(image, cells, readings, printable(cells, settings), settings)
    document = whole_document([draft], "", settings)
    first = "\n".join(line.first_reading for line in draft.lines)
    without_keywords = finish_page(draft, SecondPass([]), settings).text
    lattice, without_glyphs = _reranked(readings, sample.profile)
    return [sample.baseline, first, lattice, without_keywords, document.text, without_glyphs], document


def _judged(document: Document, truth: str) -> list[tuple[float, bool]]:
    """Return each character's confidence, and whether it is wrong."""
    parts = [(own, char) for line in document.lines for char in line.characters for own in comparable(char.text)]
    operations = Levenshtein.editops("".join(own for own, _ in parts), comparable(truth))
    wrong = {place for tag, place, _ in operations if tag != "insert"}
    return [(char.confidence or 0.0, place in wrong) for place, (_, char) in enumerate(parts)]


def _row(name: str, errors: Counter[str], good: Score, judged: list[tuple[float, bool]]) -> list[object]:
    ranked = [wrong for _, wrong in sorted(judged)]
    return [
        name,
        *(percent(errors[stage], errors["characters"]) for stage in STAGES),
        percent(good.restoration_rate or 0, 1, 0),
        percent(sum(ranked[: round(_CHECKED_SHARE * len(ranked))]), sum(ranked), 0),
    ]


def main() -> None:
    limit_threads()
    errors: dict[str, Counter[str]] = {name: Counter() for name in (*FOLDERS, "all")}
    good = dict.fromkeys(errors, Score())
    judged: dict[str, list[tuple[float, bool]]] = {name: [] for name in errors}
    for sample in samples():
        texts, document = read_in_stages(sample)
        score = score_document(document, sample.truth)
        for name in (sample.folder, "all"):
            errors[name].update({s: score_text(t, sample.truth).errors for s, t in zip(STAGES, texts, strict=True)})
            errors[name]["characters"] += score.characters
            # Niwa's figure is for pages whose first reading is over 90% right.
            good[name] += score if score.rate(score.first_errors) < 0.1 else Score()
            judged[name] += _judged(document, sample.truth)
    heads = ["pages", *STAGES, "restoration %", "errors in the least sure 3%, %"]
    table("Errors, %", heads, (_row(name, errors[name], good[name], judged[name]) for name in errors))


if __name__ == "__main__":
    main()
