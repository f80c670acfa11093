"""Sums up a comparison as JSON, and as one self-contained HTML page."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from postproc.evaluation.comparison import METHODS
from postproc.evaluation.searching import Tally
from postproc.evaluation.wear import CONDITIONS
from postproc.templates import render

FORMAT, VERSION = "cjkpost-comparison", 1
_COLOURS = ("#444444", "#b8b8b8", "#9a8f6a", "#8c6d31", "#0072b2", "#009e73", "#e69f00", "#cc79a7", "#d55e00")
"""Greys and browns for searching text, then Okabe and Ito's colours, which colour-blind readers tell apart."""
_CROPS_SHOWN = 24
_DISAGREEMENTS_SHOWN = 200
_AXES = {
    "resolution": [(f"{wear.ppi} ppi", wear.label) for wear in CONDITIONS if not wear.noise],
    **{
        f"noise at {ppi} ppi": [(str(wear.noise), wear.label) for wear in CONDITIONS if wear.ppi == ppi]
        for ppi in (300, 200)
    },
}

Record = dict[str, Any]


def summarise(records: list[Record], keywords: Iterable[str]) -> Record:
    """`records` has one entry for each file and condition. Crops stay out of the summary."""
    rows = []
    for condition in dict.fromkeys(record["condition"] for record in records):
        for method in METHODS:
            matching = [
                record for record in records if record["condition"] == condition and method in record["methods"]
            ]
            if matching:
                runs = [record["methods"][method] for record in matching]
                tally = Tally.total(run["tally"] for run in runs if run["tally"])
                seconds = sum(run["seconds"] for run in runs) / sum(record["pages"] for record in matching)
                counts = {"hits": sum(run["hits"] for run in runs), "true": tally.true, "right": tally.right}
                shares = {"recall": tally.recall, "precision": tally.precision, "seconds_per_page": round(seconds, 3)}
                rows.append({"condition": condition, "method": method} | counts | shares)
    disputed = [{name: value for name, value in place.items() if name != "crop"} for place in _disagreements(records)]
    files = sorted({record["file"] for record in records})
    return {
        "format": FORMAT,
        "version": VERSION,
        "files": files,
        "keywords": list(keywords),
        "results": rows,
        "disagreements": disputed,
    }


def _disagreements(records: list[Record]) -> list[Record]:
    return [
        place | {"file": record["file"], "condition": record["condition"]}
        for record in records
        for place in record["disagreements"]
    ]


def _plots(rows: list[Record]) -> list[Record]:
    by_key = {(row["condition"], row["method"]): row for row in rows}
    plots = []
    for measure in ("recall", "precision"):
        for axis, steps in _AXES.items():
            lines = {
                method: [
                    (index, value)
                    for index, (_, label) in enumerate(steps)
                    if (value := by_key.get((label, method), {}).get(measure)) is not None
                ]
                for method in METHODS
            }
            if any(lines.values()):
                plots.append(
                    {
                        "title": f"{measure.capitalize()} against {axis}",
                        "ticks": [tick for tick, _ in steps],
                        "lines": lines,
                    }
                )
    return plots


def html_report(summary: Record, records: list[Record]) -> str:
    faults: dict[tuple[str, str], list[Record]] = {}
    for method in METHODS:
        for record in records:
            for fault in record["methods"].get(method, {}).get("faults", ()):
                shown = faults.setdefault((method, fault["kind"]), [])
                if len(shown) < _CROPS_SHOWN:
                    shown.append(fault | {"file": record["file"], "condition": record["condition"]})
    return render(
        "evaluation/report.html",
        summary=summary,
        plots=_plots(summary["results"]),
        colours=dict(zip(METHODS, _COLOURS, strict=True)),
        faults=faults,
        disagreements=_disagreements(records)[:_DISAGREEMENTS_SHOWN],
    )
