"""Fits the models of margins, breaks and headings on composed documents and on labelled published pages."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import NamedTuple

import numpy as np

from dictionaries.language.profiles import PROFILES
from postproc.document import Line
from postproc.structure.breaks import InColumn, break_measures
from postproc.structure.headings import heading_measures
from postproc.structure.margins import margin_measures
from postproc.structure.markers import CAPTION
from postproc.structure.models import FITTED, Measures
from postproc.structure.page_roles import gaps, passages, running_text
from postproc.structure.roles import in_document
from postproc.structure.shapes import usual_type
from spotter.boxes import Box
from training.perceptrons import trained
from training.structure.composed import composed_document
from training.structure.labels import GOES_ON, HEADING, MARGIN, OTHER, LabelledPage
from training.structure.published import labelled_pages

_COMPOSED_DOCUMENTS = 300
"""In each language."""
_PUBLISHED_REPEATS = 3
_SHARE_WITHOUT_STYLE = 0.2
_SHARE_AS_COLUMN_BREAK = 0.15
_EPOCHS = {"margin": 25, "break": 8, "heading": 15}


class Example(NamedTuple):
    model: str
    measures: Measures
    is_so: bool


def examples(document: list[LabelledPage], lang: str, random: Random | None = None) -> Iterator[Example]:
    """With `random`, some neighbouring lines are also shown as if a column ended between them."""
    last: InColumn | None = None
    for each, (page, labels) in zip(in_document(each.page for each in document), document, strict=True):
        body = usual_type(each.page, each.nearby.values())
        at_edges = margin_measures(each.page, each.edge_lines, each.neighbours, body)
        for line, measures in zip(each.edge_lines, at_edges, strict=True):
            if line.place in labels:
                yield Example("margin", measures, labels[line.place] == MARGIN)
        lines = running_text(each.page, {place for place, label in labels.items() if label == MARGIN})
        between = gaps(lines, page)
        pairs = [(gap.first, gap.second) for gap in between if not gap.holds_table]
        if random:
            chosen = (pair for pair in pairs if random.random() < _SHARE_AS_COLUMN_BREAK)
            pairs += [(one._replace(below=None), two._replace(above=None)) for one, two in chosen]
        for one, two in [*pairs, *([(last, lines[0])] if last and lines else [])]:
            if labels.get(one.shape.place, OTHER) != OTHER != labels.get(two.shape.place, OTHER):
                yield Example(
                    "break", break_measures(one, two, body, PROFILES[lang]), labels[two.shape.place] != GOES_ON
                )
        texts = passages(lines, [labels.get(gap.second.shape.place) != GOES_ON for gap in between], page)
        for passage, measures in zip(texts, heading_measures(texts, each.page, body), strict=True):
            if (label := labels.get(passage.first.place, GOES_ON)) != GOES_ON and not CAPTION.match(passage.text):
                yield Example("heading", measures, label == HEADING)
        last = lines[-1] if lines else None


def without_style(document: list[LabelledPage], random: Random) -> list[LabelledPage]:
    """Return it as another program's file has it: with no sizes or weights, and rougher boxes."""

    def rough(line: Line) -> Line:
        left, top, right, bottom = line.box or Box(0, 0, 0, 0)
        more = round(random.gauss(0, 0.06) * (line.type_size or 0))
        box = Box(left - more, top, right, bottom) if line.vertical else Box(left, top, right, bottom + more)
        return replace(line, box=box, type_size=None, stroke_weight=None, baseline=())

    return [LabelledPage(replace(page, lines=tuple(map(rough, page.lines))), labels) for page, labels in document]


def _training_examples(random: Random) -> Iterator[Example]:
    for lang in PROFILES:
        for _ in range(_COMPOSED_DOCUMENTS):
            document = composed_document(lang, random)
            yield from examples(
                without_style(document, random) if random.random() < _SHARE_WITHOUT_STYLE else document, lang
            )
    for lang, page in labelled_pages(held_out=False):
        yield from list(examples([page], lang, random)) * _PUBLISHED_REPEATS
        yield from examples(without_style([page], random), lang, random)


def _arrays(found: Iterator[Example]) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    rows: dict[str, list[np.ndarray]] = {model: [] for model in _EPOCHS}
    for model, measures, is_so in found:
        rows[model].append(np.array([*measures.values(), is_so], np.float32))
    return {model: (table[:, :-1], table[:, -1] > 0) for model, each in rows.items() if (table := np.array(each)).size}


def main() -> None:
    held_out = _arrays(example for lang, page in labelled_pages(held_out=True) for example in examples([page], lang))
    FITTED.mkdir(exist_ok=True)
    for model, (measures, truth) in _arrays(_training_examples(Random(0))).items():
        fitted = trained(measures, truth, _EPOCHS[model])
        np.savez(FITTED / f"{model}_model.npz", *fitted.layers)
        for name, (shown, true) in {
            "training": (measures, truth),
            **({"held-out": held_out[model]} if held_out else {}),
        }.items():
            said = fitted.log_odds(shown) > 0
            counts = f"{(true & ~said).sum()} of {true.sum()} missed, {(said & ~true).sum()} of {(~true).sum()} false"
            print(f"{model}, {name}: {counts}", flush=True)


if __name__ == "__main__":
    main()
