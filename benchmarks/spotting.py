"""Spotting against post-processing: `python -m benchmarks.spotting [samples|pages|comparison]...`."""

from __future__ import annotations

import json
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from benchmarks.keywords import page_keywords, searchable_truth, searched_pages
from benchmarks.measuring import CJKPOST, Cost, measure, table
from benchmarks.samples import FOLDERS, Sample, keywords, samples
from dictionaries.user.terms import searchable
from postproc.evaluation.searching import Tally, true_counts

Found = dict[Path, Counter[str]]
"""For each image, the number of hits of each word."""


class Run(NamedTuple):
    found: Found
    cpu_s: float


def _asking_for(words: Iterable[str]) -> list[str]:
    return [f"--keyword={word}" for word in words]


def _spot(words: Iterable[str], *arguments: object) -> Run:
    output, cost = measure([*CJKPOST, "spot", "--json", "-j", 1, *_asking_for(words), *arguments])
    found: Found = defaultdict(Counter)
    for hit in map(json.loads, output.splitlines()):
        found[Path(hit["file"]).resolve()][searchable(hit["keyword"])] += 1
    return Run(found, cost.cpu_s)


def _index(words: Iterable[str], *arguments: object) -> Run:
    """Return what a new index finds, and the cost of making it."""
    with tempfile.TemporaryDirectory() as scratch:
        _, cost = measure([*CJKPOST, "index", "-j", 1, "-o", f"{scratch}/index", *arguments])
        return Run(_spot(words, "--index", f"{scratch}/index").found, cost.cpu_s)


def _tally(found: Found, truths: dict[Path, str], words: Iterable[str]) -> Tally:
    searched = list(map(searchable, words))
    return Tally.total(Tally.of(found[path.resolve()], true_counts(truth, searched)) for path, truth in truths.items())


def _sample_row(folder: str) -> list[object]:
    words, pages = keywords(folder), samples(folder)
    copies = [page for page in pages if page.group.endswith("_copy")]
    spotted = _spot(words, *(page.image for page in pages), "-l", folder.removesuffix("_vert")).found
    in_text = {page.image.resolve(): true_counts(searchable(page.baseline), map(searchable, words)) for page in pages}

    def tally(found: Found, part: list[Sample]) -> Tally:
        return _tally(found, {page.image: searchable(page.truth) for page in part}, words)

    whole, others = tally(spotted, pages), (tally(in_text, pages), tally(spotted, copies), tally(in_text, copies))
    return [folder, whole.recall, whole.precision, *(other.recall for other in others)]


def _growth() -> Iterator[list[object]]:
    every_word = [word for folder in FOLDERS if folder != "kor" for word in keywords(folder)]
    for words in (keywords("jpn")[:1], every_word):
        yield [len(words), f"{_spot(words, *(page.image for page in samples('jpn')), '-l', 'jpn').cpu_s:.1f}"]


def on_samples() -> None:
    heads = ["pages", "recall", "precision", "recall in Tesseract's text", "recall on copies", "in Tesseract's text"]
    table("`auto` on the samples, with 128 keywords", heads, map(_sample_row, FOLDERS))
    table("The Japanese samples", ["keywords", "CPU s"], _growth())


class PagesResult(NamedTuple):
    spotted: Tally
    indexed: Tally
    spot_s: float
    index_s: float
    tesseract_s: float

    def row(self, name: str) -> list[object]:
        shares = [share for tally in (self.spotted, self.indexed) for share in (tally.recall, tally.precision)]
        ratios = [f"{cpu_s / self.tesseract_s:.2f}" for cpu_s in (self.spot_s, self.index_s)]
        return [name, self.spotted.true, *shares, *ratios]


def _page_rows() -> Iterator[list[object]]:
    results = []
    # The programs take turns, so that a drift in the machine's speed falls on all alike.
    for lang, pages in searched_pages().items():
        words, truths = page_keywords(pages), {page.image: searchable_truth(page) for page in pages}
        spot, index = _spot(words, *truths, "-l", lang), _index(words, *truths, "-l", lang)
        tesseract = Cost.total(measure(page.tesseract_command)[1] for page in pages)
        spotted, indexed = _tally(spot.found, truths, words), _tally(index.found, truths, words)
        results.append(PagesResult(spotted, indexed, spot.cpu_s, index.cpu_s, tesseract.cpu_s))
        yield results[-1].row(lang)
    all_spotted, all_indexed, *costs = zip(*results, strict=True)
    yield PagesResult(Tally.total(all_spotted), Tally.total(all_indexed), *map(sum, costs)).row("all")


def on_pages() -> None:
    heads = ["pages", "occurrences", "recall", "precision", "index recall", "precision"]
    table("`auto` on real scans and published pages", [*heads, "`spot` CPU × Tesseract", "`index`"], _page_rows())


def comparison() -> None:
    """Run `cjkpost compare` on every third page of each language, since it costs about four times Tesseract."""
    tallies: dict[str, list[Tally]] = defaultdict(list)
    seconds: dict[str, list[float]] = defaultdict(list)
    for lang, all_pages in searched_pages().items():
        pages = all_pages[::3]
        with tempfile.TemporaryDirectory() as scratch:
            options = ["-l", lang, "-j", 1, "-o", f"{scratch}/", *_asking_for(page_keywords(pages))]
            output, _ = measure([*CJKPOST, "compare", *(page.image for page in pages), *options])
            results = json.loads(Path(scratch, "comparison.json").read_bytes())["results"]
        print(f"\n{lang}: {output}", flush=True)
        for result in results:
            tallies[result["method"]].append(Tally(result["true"], result["hits"], result["right"]))
            seconds[result["method"]] += [result["seconds_per_page"]] * len(pages)
    totals = {method: Tally.total(parts) for method, parts in tallies.items()}
    table(
        "All methods on real scans and published pages",
        ["method", "pages", "occurrences", "recall", "precision", "CPU s a page"],
        (
            [method, len(seconds[method]), tally.true, tally.recall, tally.precision, f"{mean(seconds[method]):.2f}"]
            for method, tally in totals.items()
        ),
    )


PARTS = {"samples": on_samples, "pages": on_pages, "comparison": comparison}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
