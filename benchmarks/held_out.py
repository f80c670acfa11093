"""Published documents that training never saw: `python -m benchmarks.held_out [LANG...]`.

It needs `training.labelled.extract` to have run.
"""

from __future__ import annotations

import json
import sys
import tempfile
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from random import Random
from statistics import fmean
from typing import Any, NamedTuple

import cv2
import numpy as np
import pypdfium2
from PIL import Image
from rapidfuzz.distance import Levenshtein

from benchmarks.measuring import CJKPOST, measure, percent, table
from benchmarks.real_pages import comparable, faults
from dictionaries.language.scripts import fold, is_cjk_letter
from training.corpus import FOLDERS
from training.labelled.store import PublishedPage, published_pages
from training.paths import PDFS
from training.published import CLEAN, Wear
from training.synthesis import capture
from training.synthesis.figures import picture
from training.synthesis.strips import LEADERS
from training.synthesis.wear import jpeg

_DOCUMENTS = 5
_CHARACTERS = 900
"""Each document gives the page that is nearest to this length."""
_CONDITIONS = ("clean", "copy", "photo")
_LISTED_ERRORS = 25
_PHOTO_REACH = 0.68
"""The camera sees so far from the page's middle, in page sizes: some desk shows on every side."""
Result = dict[str, Any]


class Outcome(NamedTuple):
    """One character of a reading, or one of the truth that it lacks."""

    true: str
    read: str
    confidence: float | None
    in_new_face: bool


class Scores(NamedTuple):
    clean: list[Outcome]
    copy: list[Outcome]
    missed: list[float]
    """Per cent of the whole page's text, in each of `_CONDITIONS`."""


def _chosen(lang: str, known_faces: set[str]) -> list[PublishedPage]:
    documents = defaultdict(list)
    for page in published_pages(lang, held_out=True):
        is_level = 2 * sum(line.vertical for line in page.lines) < len(page.lines)
        if page.lines and not page.has_reserved_face and (is_level or lang == "jpn"):
            documents[page.document].append(page)
    best = [
        min(pages, key=lambda page: abs(sum(len(line.texts) for line in page.lines) - _CHARACTERS))
        for pages in documents.values()
    ]
    chosen = {page.document: page for page in Random(0).sample(best, min(_DOCUMENTS, len(best)))}

    def in_new_faces(page: PublishedPage) -> int:
        return sum(len(line.texts) for line in page.lines if line.font and line.font not in known_faces)

    # Publishers share their typefaces, so a page in a new one is too rare to be left to chance.
    newest = max((page for pages in documents.values() for page in pages), key=in_new_faces)
    return list((chosen | {newest.document: newest} if in_new_faces(newest) else chosen).values())


def _worn(page: PublishedPage, condition: str) -> np.ndarray:
    source = pypdfium2.PdfDocument(PDFS / "train" / page.lang / f"{page.document}.pdf")[page.number]
    source.set_rotation(0)
    rgb, rng = np.array(source.render(CLEAN.ppi / 72, draw_annots=False).to_pil().convert("RGB")), Random(page.document)
    if condition == "clean":
        return rgb
    wear = Wear()
    rgb = cv2.resize(rgb, None, fx=wear.ppi / CLEAN.ppi, fy=wear.ppi / CLEAN.ppi, interpolation=cv2.INTER_AREA)
    height, width = rgb.shape[:2]
    if condition == "copy":
        grey = cv2.GaussianBlur(cv2.cvtColor(rgb, cv2.COLOR_RGB2GRAY), (0, 0), wear.blur_px)
        return np.where(
            grey + np.random.default_rng(0).normal(0, wear.noise, grey.shape) < (wear.threshold or 0), 0, 255
        ).astype(np.uint8)
    xs, ys = (np.linspace(-_PHOTO_REACH, _PHOTO_REACH, length, dtype=np.float32) * length for length in (width, height))
    columns, rows = capture.View.draw(rng, True, height).source(xs[None], ys[:, None])
    desk = cv2.resize(picture(height // 4, width // 4, rng), (width, height))
    taken = cv2.remap(rgb, columns + width / 2, rows + height / 2, cv2.INTER_LINEAR, desk, cv2.BORDER_TRANSPARENT)
    return jpeg(cv2.GaussianBlur(capture.lit(taken, rng), (0, 0), 0.8), 75)


def _outcomes(page: PublishedPage, result: Result, known_faces: set[str]) -> Iterator[Outcome]:
    """Compare each true line with the characters that were read in its place, so that order plays no part."""
    scale = np.asarray(cv2.imread(str(page.file("rules.png")), 0)).shape[1] / result["width"]
    chars = [char for line in result["lines"] for char in line["characters"] if char["text"].strip() and char["box"]]
    centres = np.array([char["box"] for char in chars], float).reshape(-1, 2, 2).mean(axis=1) * scale
    for line in page.lines:
        if not line.strip_boxes or LEADERS.search(line.text):
            continue
        along, across = centres.T[:: -1 if line.vertical else 1]
        slack, (start, end) = 0.2 * line.thickness, (line.boxes[0][0], line.boxes[-1][1])
        inside = np.flatnonzero(
            (abs(across - line.middle) < 0.45 * line.thickness) & (along > start - slack) & (along < end + slack)
        )
        read = [
            (part, chars[place]["confidence"])
            for place in inside[along[inside].argsort(kind="stable")]
            for part in comparable(fold(chars[place]["text"]))
        ]
        truth, is_new = (
            "".join(comparable(fold(text)) for text in line.texts),
            bool(line.font) and line.font not in known_faces,
        )
        for tag, first, last, read_first, read_last in Levenshtein.opcodes(
            truth, "".join(text for text, _ in read)
        ).as_list():
            for step in range(max(last - first, read_last - read_first)):
                text, confidence = ("", None) if tag == "delete" else read[read_first + step]
                yield Outcome("" if tag == "insert" else truth[first + step], text, confidence, is_new)


def _missed(page: PublishedPage, result: Result) -> float:
    return faults("".join(line["text"] for line in result["lines"]), "".join(line.text for line in page.lines)).missed


def _kind(outcome: Outcome) -> str:
    char = outcome.true or outcome.read
    kind = "letter" if is_cjk_letter(char) else "Latin or digit" if unicodedata.category(char)[0] in "LN" else "sign"
    return f"{kind} {'lost' if not outcome.read else 'added' if not outcome.true else 'misread'}"


def _error_rate(outcomes: list[Outcome]) -> str:
    return percent(sum(one.true != one.read for one in outcomes), sum(bool(one.true) for one in outcomes))


def _report_confidence(outcomes: list[Outcome]) -> None:
    ranked = sorted((one.confidence, one.true == one.read) for one in outcomes if one.confidence is not None)
    sure = [right for confidence, right in ranked if confidence >= 0.99]
    caught = sum(not right for _, right in ranked[: len(ranked) * 3 // 100])
    row = [
        percent(len(sure), len(ranked)),
        percent(sum(sure), len(sure)),
        percent(caught, sum(not right for _, right in ranked)),
    ]
    table("Confidence, per cent", ["given 0.99 or more", "of those, right", "errors in the least sure 3%"], [row])


def _read(scans: Path, lang: str) -> dict[str, Result]:
    """Return each scan's page of the result JSON, by the scan's name."""
    with tempfile.TemporaryDirectory() as output:
        measure([*CJKPOST, "ocr", scans, "-l", lang, "-f", "json", "-o", f"{output}/"])
        return {path.stem: json.loads(path.read_bytes())["pages"][0] for path in Path(output).glob("*.json")}


def _score(pages: list[PublishedPage], results: dict[str, Result], known_faces: set[str]) -> Scores:
    clean, copy = (
        [one for page in pages for one in _outcomes(page, results[f"{page.document}.{condition}"], known_faces)]
        for condition in ("clean", "copy")
    )
    missed = [fmean(_missed(page, results[f"{page.document}.{kind}"]) for page in pages) for kind in _CONDITIONS]
    return Scores(clean, copy, missed)


def _row(scores: Scores) -> list[object]:
    new_faces = [one for one in scores.clean + scores.copy if one.in_new_face]
    return [
        sum(bool(one.true) for one in scores.clean),
        _error_rate(scores.clean),
        _error_rate(scores.copy),
        f"{_error_rate(new_faces)} of {len(new_faces)}",
        " / ".join(f"{share:.1f}" for share in scores.missed),
    ]


def main(langs: list[str]) -> None:
    rows, ours = [], list[Outcome]()
    for lang in langs:
        known_faces = {line.font for page in published_pages(lang) for line in page.lines}
        pages = _chosen(lang, known_faces)
        with tempfile.TemporaryDirectory() as scans:
            for page, condition in product(pages, _CONDITIONS):
                Image.fromarray(_worn(page, condition)).save(Path(scans, f"{page.document}.{condition}.png"))
            scores = _score(pages, _read(Path(scans), lang), known_faces)
        rows.append([lang, *_row(scores)])
        ours += scores.clean + scores.copy
    heads = ["language", "characters", "clean", "copy", "in unseen faces", "missed: clean / copy / photo"]
    table("Errors, per cent", heads, rows)
    wrong = [one for one in ours if one.true != one.read]
    table("Errors by kind", ["kind", "count"], Counter(map(_kind, wrong)).most_common())
    pairs = Counter(f"{one.true} → {one.read}" for one in wrong)
    table("Commonest errors", ["true → read", "count"], pairs.most_common(_LISTED_ERRORS))
    _report_confidence(ours)


if __name__ == "__main__":
    main(sys.argv[1:] or list(FOLDERS))
