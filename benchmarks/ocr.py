"""Errors and cost of Tesseract, cjkpost and RapidOCR: `python -m benchmarks.ocr [RAPIDOCR_PYTHON]`."""

from __future__ import annotations

import json
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks.measuring import CJKPOST, Cost, measure, percent, table
from benchmarks.samples import FOLDERS, SAMPLES, Sample, samples
from postproc.evaluation.errors import Score, score_text

Readings = dict[Sample, str]


def read_with_cjkpost(folder: str) -> tuple[Readings, Cost]:
    """One batch on two workers, given only the language."""
    with tempfile.TemporaryDirectory() as output:
        lang = folder.removesuffix("_vert")
        _, cost = measure([*CJKPOST, "ocr", SAMPLES / folder, "-l", lang, "-j", 2, "-o", f"{output}/"])
        paths = {own: Path(output, own.group, f"{own.image.stem}.txt") for own in samples(folder)}
        return {own: path.read_text(encoding="utf-8") for own, path in paths.items()}, cost


def read_with_rapidocr(python: str, folder: str) -> tuple[Readings, Cost]:
    script = Path(__file__).with_name("rapidocr_peer.py")
    output, cost = measure([python, "-P", script, *(own.image for own in samples(folder))])
    return dict(zip(samples(folder), map(json.loads, output.splitlines()), strict=True)), cost


def _row(name: str, belongs: Callable[[Sample], bool], ours: Readings, peers: Readings) -> list[object]:
    chosen = list(filter(belongs, ours))
    score = sum((score_text(ours[own], own.truth, own.baseline) for own in chosen), Score())
    peer = sum((score_text(peers[own], own.truth) for own in chosen if own in peers), Score())
    return [
        name,
        score.characters,
        percent(score.first_errors, score.characters),
        percent(peer.errors, peer.characters * (peer.characters == score.characters)),
        percent(score.errors, score.characters),
        f"{score.errors / max(score.first_errors, 1):.2f}",
        score.fixed,
        score.broken,
    ]


def report_errors(ours: Readings, peers: Readings) -> None:
    heads = ["pages", "characters", "Tesseract %", "RapidOCR %", "cjkpost %", "× Tesseract", "fixed", "broken"]
    totals: dict[str, Callable[[Sample], bool]] = {
        "horizontal Chinese and Japanese": lambda own: not own.vertical and own.lang != "kor",
        "vertical": lambda own: own.vertical,
        "all": lambda own: True,
    }

    def under(name: str) -> Callable[[Sample], bool]:
        return lambda own: name in (own.folder, f"{own.folder} {own.group}")

    selections = {folder: under(folder) for folder in FOLDERS} | totals
    table("Errors by language", heads, (_row(name, test, ours, peers) for name, test in selections.items()))
    groups = dict.fromkeys(f"{own.folder} {own.group}" for own in ours)
    table("Errors by group", heads, (_row(name, under(name), ours, peers) for name in groups))


def main(rapidocr_python: str | None) -> None:
    ours: Readings = {}
    peers: Readings = {}
    costs: dict[str, dict[str, Cost]] = {"Tesseract": {}, "cjkpost": {}}
    for folder in FOLDERS:
        costs["Tesseract"][folder] = Cost.total(measure(own.tesseract_command)[1] for own in samples(folder))
        texts, costs["cjkpost"][folder] = read_with_cjkpost(folder)
        ours |= texts
        if rapidocr_python and folder != "kor":
            texts, costs.setdefault("RapidOCR", {})[folder] = read_with_rapidocr(rapidocr_python, folder)
            peers |= texts
    report_errors(ours, peers)
    rows = []
    for name, own in costs.items():
        cost, base = Cost.total(own.values()), Cost.total(costs["Tesseract"][folder] for folder in own)
        ratios = f"{cost.cpu_s / base.cpu_s:.2f}", f"{cost.wall_s / base.wall_s:.2f}"
        rows.append([name, round(cost.cpu_s), *ratios, round(cost.peak_mb)])
    table("Cost", ["program", "CPU s", "CPU × Tesseract", "wall × Tesseract", "largest process MB"], rows)
    shares = (costs["cjkpost"][folder].cpu_s / costs["Tesseract"][folder].cpu_s for folder in FOLDERS)
    table("CPU × Tesseract by language", FOLDERS, [[f"{share:.2f}" for share in shares]])


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else None)
