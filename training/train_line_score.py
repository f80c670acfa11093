"""Fits the score of proposed lines on worn sheets: `python -m training.train_line_score SHEETS`.

The reader proposes as it does for users, led by the truth on half of the sheets and by the shipped score on the rest.
What it proposed is kept in the work folder, so a longer run goes on from a shorter one.
"""

from __future__ import annotations

import sys
from random import Random

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

from dictionaries.language.profiles import PROFILES, LanguageChoice
from spotter.arrays import Numbers
from spotter.glyphs.alphabet import alphabet
from spotter.glyphs.glyph_line import GlyphLine
from spotter.layout.strips import Canvas
from spotter.reader.first_reading import first_reading
from spotter.reader.line_measures import PageContext, measures
from spotter.reader.proposals import scored_proposals
from spotter.reader.selection import LEAST_ACCURACY
from spotter.reader.text_score import MODEL, ScoredLine, fitted_score
from training.paths import WORK
from training.perceptrons import trained
from training.synthesis.scanned_sheets import ScannedSheet, scanned_sheet
from training.synthesis.strips import class_text

_FOLDER = WORK / "proposals"
_ALIKE = {
    char: group[0]
    for group in ("一ー—–-_ㅡ", "〇○O0oㅇ", "1lI|Ⅰ丨", "·・ㆍ•.●", "口□ロ", "×xX", "√✓", ",、", "二ニ=")
    for char in group
}
"""The lattice chooses among these later."""
_BENEFIT_OF_THE_DOUBT = 0.7
"""In glyphs. A table's cell of one character is worth keeping with a low confidence, even if it is often misread."""
_CROSSWISE_SHARE = 0.5
"""Glyphs that are read across their lines count this much: enough to be kept only where nothing else reads them."""
_OTHER_LANGUAGE_SHARE = 0.1
"""Classical text, lists of names and pages in the wrong language make no sense to the n-grams, and are still text."""
_EXPLORING_SHARE = 0.06
"""So many good lines are passed off as poor, so that the model also sees their rivals."""
_HELD_OUT_EVERY, _EPOCHS = 8, 25


def truth_of(line: GlyphLine, sheet: ScannedSheet) -> tuple[float, float]:
    """Return the share of the line that lies on text, and its accuracy."""
    track, centres = line.strip.track, line.points_at(line.cuts.centres[line.sure_path])
    reach = line.strip.track.box.widened(round(2 * track.thickness))
    near = np.flatnonzero(((sheet.centres > reach[:2]) & (sheet.centres < reach[2:])).all(axis=1))
    near = near[abs(np.log(sheet.thicknesses[near] / track.thickness)) < 1]
    if not len(near):
        return 0, 0
    distances = np.linalg.norm(centres[:, None] - sheet.centres[near], axis=2) / sheet.thicknesses[near]
    on_text = float((distances.min(axis=1) < 0.55).mean())
    places = np.arange(-2, track.characters + 2, 0.05) * track.thickness
    aside = np.linalg.norm(track.points_at(places)[:, None] - sheet.centres[near], axis=2)
    along, ends = places[aside.argmin(axis=0)], line.strip.distances(line.cuts.spans[line.sure_path].ravel())
    is_held = (
        (aside.min(axis=0) < 0.35 * track.thickness) & (along > min(0, ends[0])) & (along < max(track.length, ends[-1]))
    )
    held = near[is_held][np.argsort(along[is_held])]
    read, true = (
        [_ALIKE.get(char, char) for char in text]
        for text in (line.text, "".join(class_text(sheet.texts[glyph]) for glyph in held))
    )
    doubt = _BENEFIT_OF_THE_DOUBT * on_text * bool(len(held))
    accuracy = (Levenshtein.similarity(read, true) + doubt) / (max(len(read), len(true)) + _BENEFIT_OF_THE_DOUBT)
    is_crosswise = len(line.sure_path) > 1 and len(held) and np.mean(sheet.runs_upright[held] != track.vertical) > 0.5
    return on_text, accuracy * (_CROSSWISE_SHARE if is_crosswise else 1)


def _examples(seed: int) -> Numbers:
    """Return a row for each proposal on one sheet: its measures, and then its truth."""
    sheet, rng, rows = scanned_sheet(seed), Random(seed), []
    profile = rng.choice(list(PROFILES.values())) if rng.random() < _OTHER_LANGUAGE_SHARE else PROFILES[sheet.lang]

    def true_score(lines: list[GlyphLine], page: PageContext) -> list[ScoredLine]:
        scored = []
        for line, row in zip(lines, measures(lines, page) if lines else (), strict=True):
            on_text, accuracy = truth_of(line, sheet)
            left, top, right, bottom = line.strip.track.box
            if not (unknown := sheet.unlabelled[top : bottom + 1, left : right + 1]).size or unknown.mean() < 0.2:
                rows.append([*row, on_text, accuracy])
            scored.append(ScoredLine(line, *((1, 0) if rng.random() < _EXPLORING_SHARE else (on_text, accuracy))))
        # Led by the truth alone, the model would learn that whatever gets a second reading is text.
        return fitted_score(lines, page) if seed % 2 and MODEL.exists() else scored

    pixels = (
        sheet.pixels if np.ptp(sheet.pixels[::7, ::7], axis=2).any() else np.ascontiguousarray(sheet.pixels[..., 0])
    )
    scored_proposals(
        first_reading(Canvas(pixels), LanguageChoice(profile)), alphabet(profile), profile, None, true_score
    )
    return np.array(rows, np.float32)


def _stored_examples(seed: int) -> Numbers:
    if not (path := _FOLDER / f"{seed}.npy").exists():
        _FOLDER.mkdir(exist_ok=True)
        np.save(path, _examples(seed))
    return np.asarray(np.load(path))


def main(count: int) -> None:
    cv2.setNumThreads(1)
    sheets = [rows for seed in range(count) if len(rows := _stored_examples(seed))]
    examples, held_out = np.concatenate(sheets), np.concatenate(sheets[::_HELD_OUT_EVERY])
    rest = np.concatenate([rows for number, rows in enumerate(sheets) if number % _HELD_OUT_EVERY])
    accuracy = 1 / (1 + np.exp(-trained(rest[:, :-2], rest[:, -2:], _EPOCHS).outputs(held_out[:, :-2])[:, 1]))
    is_good, is_junk = held_out[:, -1] > 0.8, held_out[:, -2] < 0.2
    print(f"{len(examples)} proposals. Held out: {np.sum(accuracy[is_good] <= LEAST_ACCURACY)} of {is_good.sum()} good")
    print(
        f"lines are dropped, and {np.sum(accuracy[is_junk] > LEAST_ACCURACY)} of {is_junk.sum()} without text are kept"
    )
    np.savez(MODEL, *trained(examples[:, :-2], examples[:, -2:], _EPOCHS).layers)


if __name__ == "__main__":
    main(int(sys.argv[1]))
