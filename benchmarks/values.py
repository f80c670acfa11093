"""Values against a master list: real names, synthetic lists and a million names. `python -m benchmarks.values`."""

from __future__ import annotations

import tempfile
from collections import Counter
from pathlib import Path
from random import Random

from benchmarks.measuring import CJKPOST, measure, percent, table
from benchmarks.samples import SHARED
from dictionaries.language.profiles import PROFILES
from postproc.evaluation.errors import comparable
from postproc.values.correcting import correct_values
from training.synthesis.values import KINDS, ValueFile, makers, value_file

_HEADS = ("values", "% exact as read", "% exact", "changed", "changed wrongly", "right ones broken", "% of the right")
_MILLION, _VALUES = 1_000_000, 10_000


def _counts(file: ValueFile, texts: list[str]) -> Counter[str]:
    counts = Counter[str]()
    for read, text, truth in zip(*(map(comparable, side) for side in (file.readings, texts, file.truths)), strict=True):
        counts.update(values=1, as_read=read == truth, exact=text == truth, changed=text != read)
        counts.update(wrongly=read != text != truth, broken=read == truth != text)
    return counts


def _corrected(file: ValueFile) -> Counter[str]:
    return _counts(file, [result.text for result in correct_values(file.readings, [file.listed])])


def _row(counts: Counter[str]) -> list[object]:
    shares = (percent(counts[name], counts["values"], 1) for name in ("as_read", "exact"))
    changes = (counts[name] for name in ("changed", "wrongly", "broken"))
    return [counts["values"], *shares, *changes, percent(counts["broken"], counts["as_read"], 1)]


def _names(name: str) -> list[str]:
    return (SHARED / "names" / f"{name}.txt").read_text(encoding="utf-8").splitlines()


def real_names() -> None:
    rows = []
    for engine in ("vision", "robota"):
        file = ValueFile(_names("train_vision.gt"), _names(f"val_{engine}.ocr"), _names(f"val_{engine}.gt"))
        rows.append([engine, *_row(_corrected(file))])
    table("Company names under seals", ["engine", *_HEADS], rows)


def synthetic_lists() -> None:
    """The generator is the one that training uses, with another seed."""
    rng, rows = Random(1), []
    for lang in PROFILES:
        files = [
            value_file(lang, kind, rng, list_size=3000, size=500, listed_share=0.8, error_rate=0.25) for kind in KINDS
        ]
        rows.append([lang, *_row(sum(map(_corrected, files), Counter[str]()))])
    table("Synthetic companies, people, places and products, a fifth of them not listed", ["language", *_HEADS], rows)


def million_names() -> None:
    (names, misreader), rng, distinct = makers("jpn"), Random(1), dict[str, None]()
    while len(distinct) < _MILLION + _VALUES // 10:
        distinct["".join(names.draw("company", rng))] = None
    everyone = list(distinct)
    listed = everyone[:_MILLION]
    truths = rng.sample(listed, _VALUES - _VALUES // 10) + everyone[_MILLION:]
    # Listed values cost nothing, so nearly all are misread.
    readings = [misreader.misread(truth, 0.5, rng) if rng.random() < 0.9 else truth for truth in truths]
    with tempfile.TemporaryDirectory() as folder:
        list_file, values_file = Path(folder, "list.txt"), Path(folder, "values.txt")
        for path, lines in ((list_file, listed), (values_file, readings)):
            path.write_text("".join(line + "\n" for line in lines), encoding="utf-8")
        printed, cost = measure([*CJKPOST, "correct", values_file, "--dict", list_file, "--values"])
    counts = _counts(ValueFile(listed, readings, truths), printed.splitlines())
    row = [f"{cost.cpu_s:.0f}", f"{cost.peak_mb:.0f}", *_row(counts)]
    table("Against a million synthetic names, with start-up", ["CPU s", "MB", *_HEADS], [row])


if __name__ == "__main__":
    real_names()
    synthetic_lists()
    million_names()
