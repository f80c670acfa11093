"""Whole real pages, beside Tesseract and RapidOCR: `python -m benchmarks.pages [RAPIDOCR_PYTHON]`."""

from __future__ import annotations

import json
import sys
import tempfile
from collections import defaultdict
from itertools import groupby
from pathlib import Path

from benchmarks.documents import exact_amounts
from benchmarks.measuring import CJKPOST, Cost, measure, percent, table
from benchmarks.real_pages import PAGES, Faults, RealPage, real_pages

Readings = dict[RealPage, str]


def _tesseract(pages: list[RealPage]) -> tuple[Readings, Cost]:
    """A page that it cannot open stops the run, since that says nothing of how well it reads."""
    runs = [measure(page.tesseract_command) for page in pages]
    return dict(zip(pages, (text for text, _ in runs), strict=True)), Cost.total(cost for _, cost in runs)


def _cjkpost(pages: list[RealPage], *options: str) -> tuple[Readings, Cost]:
    """One batch on one worker, given only the language."""
    folder = PAGES / pages[0].folder
    with tempfile.TemporaryDirectory() as output:
        _, cost = measure([*CJKPOST, "ocr", folder, "-l", pages[0].lang, "-j", 1, "-o", f"{output}/", *options])
        paths = (Path(output) / page.image.relative_to(folder).with_suffix(".txt") for page in pages)
        return dict(zip(pages, (path.read_text(encoding="utf-8") for path in paths), strict=True)), cost


def _rapidocr(python: str, pages: list[RealPage]) -> tuple[Readings, Cost]:
    script = Path(__file__).with_name("rapidocr_peer.py")
    output, cost = measure([python, "-P", script, *(page.image for page in pages)])
    return dict(zip(pages, map(json.loads, output.splitlines()), strict=True)), cost


def main(rapidocr_python: str | None) -> None:
    readings: dict[str, Readings] = defaultdict(dict)
    costs: dict[str, dict[str, Cost]] = defaultdict(dict)
    # The programs take turns, so that a drift in the machine's speed falls on all alike.
    for folder, group in groupby(real_pages(), lambda page: page.folder):
        pages = list(group)
        runs = {"Tesseract": _tesseract(pages)}
        if rapidocr_python and folder != "kor":  # Its Korean model is a download of its own.
            runs["RapidOCR"] = _rapidocr(rapidocr_python, pages)
        runs |= {"cjkpost": _cjkpost(pages), "cjkpost --fast": _cjkpost(pages, "--fast")}
        for name, (texts, cost) in runs.items():
            readings[name] |= texts
            costs[name][folder] = cost
    rows = []
    for name, group in groupby(real_pages(), lambda page: page.group):
        pages = list(group)
        means = (
            Faults.mean([page.faults(texts[page]) for page in pages]) if pages[0] in texts else None
            for texts in readings.values()
        )
        rows.append([name, len(pages), *means])
    table("Per cent missed / extra / ordered", ["group", "pages", *readings], rows)
    rows = []
    for name, texts in readings.items():
        exact, amounts = map(sum, zip(*(exact_amounts(text, page.truth) for page, text in texts.items()), strict=True))
        rows.append([name, len(texts), amounts, percent(exact, amounts, 1)])
    table("Amounts", ["program", "pages", "amounts", "% exact"], rows)
    worse = [
        page.image.name
        for page in real_pages()
        if page.faults(readings["cjkpost"][page]).missed > page.faults(readings["Tesseract"][page]).missed
    ]
    print("\nPages that miss more than Tesseract does:", ", ".join(worse) or "none")
    rows = []
    for name, by_folder in costs.items():
        cost, base = Cost.total(by_folder.values()), Cost.total(costs["Tesseract"][folder] for folder in by_folder)
        rows.append([name, round(cost.cpu_s), f"{cost.cpu_s / base.cpu_s:.2f}", round(cost.peak_mb)])
    table("Cost", ["program", "CPU s", "CPU × Tesseract", "largest process MB"], rows)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else None)
