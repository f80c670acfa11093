"""Sums up a comparison as JSON, and as one self-contained HTML page."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, NamedTuple

from postproc.evaluation.answer import Result, answer, results
from postproc.evaluation.commands import Commands
from postproc.evaluation.comparison import METHODS
from postproc.evaluation.degradation import CONDITIONS
from postproc.evaluation.findings import Disagreement, Fault, FaultKind, Findings
from postproc.html_pages import render
from spotter.hits import Query

FORMAT, VERSION = "cjkpost-comparison", 1
_COLOURS = ("#444444", "#b8b8b8", "#9a8f6a", "#8c6d31", "#0072b2", "#009e73", "#e69f00", "#cc79a7", "#d55e00")
"""Greys and browns for searching text, then Okabe and Ito's colours, which colour-blind readers tell apart."""
_MOST_CROPS = 200
"""For each method and kind of fault, and for the disagreements. The rest are listed without a picture."""
_AXES = {
    "resolution": {f"{wear.ppi} ppi": wear for wear in CONDITIONS if not wear.noise},
    "noise at 300 ppi": {str(wear.noise): wear for wear in CONDITIONS if wear.ppi == 300},
    "noise at 200 ppi": {str(wear.noise): wear for wear in CONDITIONS if wear.ppi == 200},
}
"""For each plot, its ticks and their conditions."""


class Plot(NamedTuple):
    title: str
    ticks: list[str]
    lines: dict[str, list[tuple[int, float]]]
    """For each method its points: the number of a tick, and a share."""


@dataclass(frozen=True)
class Report:
    files: list[Findings]
    """One for each file and condition."""
    query: Query
    failures: list[str]
    """Each names a file and the cause."""
    commands: Commands

    @cached_property
    def by_condition(self) -> dict[str, list[Result]]:
        conditions = dict.fromkeys(file.condition for file in self.files)
        return {
            condition: results([file for file in self.files if file.condition == condition], self.query.words)
            for condition in conditions
        }

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The content of the JSON file. Crops stay out of it."""
        text, method, too_few = answer(results(self.files, self.query.words), max(1, len(self.by_condition)))
        return {
            "format": FORMAT,
            "version": VERSION,
            "answer": text,
            "too_few": too_few,
            "command": method and self.commands.for_method(method, self.files),
            "files": sorted({file.file for file in self.files}),
            "failures": self.failures,
            "keywords": list(self.query.keywords),
            "results": [_row(condition, result) for condition, rows in self.by_condition.items() for result in rows],
            "faults": [
                {"method": method} | _listed(file, fault)
                for (method, _), faults in self._faults.items()
                for file, fault in faults
            ],
            "disagreements": [_listed(file, place) for file in self.files for place in file.disagreements],
        }

    def html(self) -> str:
        return render(
            "evaluation/report.html",
            summary=self.summary,
            word_count=len(self.query.words),
            plots=list(self._plots()),
            colours=dict(zip(METHODS, _COLOURS, strict=True)),
            faults=self._faults,
            disagreements=[(file, place) for file in self.files for place in file.disagreements],
            most_crops=_MOST_CROPS,
        )

    @cached_property
    def _faults(self) -> dict[tuple[str, FaultKind], list[tuple[Findings, Fault]]]:
        faults = defaultdict(list)
        for method in METHODS:
            for file in self.files:
                for fault in file.methods[method].faults if method in file.methods else ():
                    faults[method, fault.kind].append((file, fault))
        return faults

    def _plots(self) -> Iterator[Plot]:
        for measure in ("recall", "precision"):
            for axis, ticks in _AXES.items():
                lines: dict[str, list[tuple[int, float]]] = {method: [] for method in METHODS}
                for tick, condition in enumerate(ticks.values()):
                    for result in self.by_condition.get(condition.label, ()):
                        if (share := getattr(result.tally, measure)) is not None:
                            lines[result.method].append((tick, share))
                if any(lines.values()):
                    yield Plot(f"{measure.capitalize()} against {axis}", list(ticks), lines)


def _listed(file: Findings, place: Fault | Disagreement) -> dict[str, Any]:
    fields = {name: value for name, value in asdict(place).items() if name != "crop"}
    return fields | {"file": file.file, "condition": file.condition}


def _row(condition: str, result: Result) -> dict[str, Any]:
    return {
        "condition": condition,
        "method": result.method,
        "keywords": result.keywords,
        "hits": result.hits,
        "true": result.tally.true,
        "right": result.tally.right,
        "recall": result.tally.recall,
        "precision": result.tally.precision,
        "seconds_per_page": round(result.seconds_per_page, 3),
    }
