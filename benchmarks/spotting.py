"""Recall, precision and cost of spotting on the samples: `python -m benchmarks.spotting`."""

from __future__ import annotations

import json
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import CJKPOST, Cost, measure, table
from benchmarks.samples import FOLDERS, SAMPLES, Sample, keywords, keywords_file, samples
from dictionaries.user.terms import searchable
from postproc.evaluation.searching import Tally, true_counts


def _spot(folder: str, *arguments: object) -> tuple[dict[Path, Counter[str]], Cost]:
    output, cost = measure([*CJKPOST, "spot", "--json", "-j", 1, *arguments])
    found: dict[Path, Counter[str]] = {sample.image.resolve(): Counter() for sample in samples(folder)}
    for hit in map(json.loads, output.splitlines()):
        found[Path(hit["file"]).resolve()][searchable(hit["keyword"])] += 1
    return found, cost


def _tally(pages: list[Sample], found: dict[Path, Counter[str]]) -> Tally:
    words = list(map(searchable, keywords(pages[0].folder)))
    return Tally.total(Tally.of(found[own.image.resolve()], true_counts(searchable(own.truth), words)) for own in pages)


def _row(folder: str, costs: list[tuple[float, float]]) -> list[object]:
    pages, lang = samples(folder), folder.removesuffix("_vert")
    copies, words = [own for own in pages if own.group.endswith("_copy")], list(map(searchable, keywords(folder)))
    found, cost = _spot(folder, SAMPLES / folder, "-l", lang, "--keywords", keywords_file(folder))
    in_text = {own.image.resolve(): true_counts(searchable(own.baseline), words) for own in pages}
    costs.append((cost.cpu_s, Cost.total(measure(own.tesseract_command)[1] for own in pages).cpu_s))
    with tempfile.TemporaryDirectory() as scratch:
        measure([*CJKPOST, "index", SAMPLES / folder, "-l", lang, "-o", f"{scratch}/index"])
        indexed = _tally(pages, _spot(folder, "--index", f"{scratch}/index", "--keywords", keywords_file(folder))[0])
    direct = _tally(pages, found)
    recalls = _tally(pages, in_text).recall, _tally(copies, found).recall, _tally(copies, in_text).recall
    share = f"{costs[-1][0] / costs[-1][1]:.2f}"
    return [folder, direct.recall, direct.precision, *recalls, indexed.recall, indexed.precision, share]


def _growth() -> Iterator[list[object]]:
    every = [word for folder in FOLDERS[:-1] for word in keywords(folder)]
    for words in (keywords("jpn")[:1], keywords("jpn"), every):
        options = [f"--keyword={word}" for word in words]
        yield [len(words), f"{_spot('jpn', SAMPLES / 'jpn', '-l', 'jpn', *options)[1].cpu_s:.1f}"]


def main() -> None:
    costs: list[tuple[float, float]] = []
    heads = ["pages", "recall", "precision", "recall in Tesseract's text", "recall on copies", "in Tesseract's text"]
    heads += ["index recall", "index precision", "CPU × Tesseract"]
    table("`auto` with 128 keywords", heads, (_row(folder, costs) for folder in FOLDERS))
    ours, theirs = map(sum, zip(*costs, strict=True))
    print(f"\nOver all pages, with start-up: {ours:.0f} CPU s, {ours / theirs:.2f} times Tesseract's.")
    table("The Japanese pages", ["keywords", "CPU s"], _growth())


if __name__ == "__main__":
    main()
