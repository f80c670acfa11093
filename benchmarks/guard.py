"""Holds some real pages to the limits in `guard.json`: `python -m benchmarks.guard [--record]`.

The tests draw their own pages, so without this a retrained model could get worse on real ones unnoticed.
"""

from __future__ import annotations

import json
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import postproc
from benchmarks.documents import exact_amounts
from benchmarks.measuring import table
from benchmarks.real_pages import RealPage
from benchmarks.samples import SHARED
from benchmarks.tables import html_tables, table_f1
from postproc.batch.process import limit_threads

_LIMITS = Path(__file__).with_name("guard.json")
_SLACK, _SLACK_POINTS = 1.15, 0.3
"""A recorded limit is this much above the measure, since processors round the 8-bit networks differently."""


def faults(name: str) -> dict[str, float]:
    """Return the page's measures in per cent, each of them the worse the higher it is."""
    image = SHARED / name
    if (tables := image.with_suffix(".tables.html")).exists():
        found = (block.table for block in postproc.ocr(image, image.parent.name).blocks if block.table)
        return {"tables": 100 - table_f1(found, html_tables(tables.read_text(encoding="utf-8")))}
    page = RealPage(image)
    text = postproc.ocr(image, page.lang).text
    (missed, extra, _), (exact, amounts) = page.faults(text), exact_amounts(text, page.truth)
    return {"missed": missed, "extra": extra} | ({"amounts": 100 - 100 * exact / amounts} if amounts else {})


def main(record: bool) -> None:
    if not (SHARED / "pages").is_dir():
        print(f"No real pages in {SHARED}, so none are checked. CJKPOST_SHARED names their folder.")
        return
    limits = json.loads(_LIMITS.read_bytes())
    with ProcessPoolExecutor(2, initializer=limit_threads) as pool:
        measured = dict(zip(limits, pool.map(faults, limits), strict=True))
    if record:
        limits = {
            name: {kind: round(_SLACK * value + _SLACK_POINTS, 1) for kind, value in values.items()}
            for name, values in measured.items()
        }
        _LIMITS.write_text(json.dumps(limits, indent=1) + "\n")
    if unlimited := [name for name in limits if measured[name].keys() - limits[name].keys()]:
        raise SystemExit(f"no limit is recorded for {', '.join(unlimited)}: run with --record")
    rows = [(name, kind, measured[name][kind], limit) for name in limits for kind, limit in limits[name].items()]
    table("Per cent wrong", ["page", "measure", "now", "limit"], rows)
    if worse := [f"{name} ({kind})" for name, kind, value, limit in rows if value > limit]:
        raise SystemExit(f"worse than the limit: {', '.join(worse)}")


if __name__ == "__main__":
    main("--record" in sys.argv)
