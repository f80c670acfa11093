"""Scaling, formats, resuming and the index: `python -m benchmarks.batches [scaling] [formats] [resuming] [index]`."""

from __future__ import annotations

import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import cycle, islice
from pathlib import Path
from random import Random

from PIL import Image

from benchmarks.measuring import CJKPOST, Cost, measure, table
from benchmarks.samples import keywords, samples
from dictionaries.language.profiles import LanguageChoice
from spotter.images.pages import load_page
from spotter.index.building import index_page
from spotter.index.store import NewPage, open_index

_KILLS = 20
_EARLIEST_KILL, _LATEST_KILL = 0.01, 0.16
"""As shares of an undisturbed run's time, so that one batch is killed many times."""
_INDEXED_PAGES = 1000
_FORMAT_PAGES = 8


def _book(path: Path, count: int) -> Path:
    """Write one TIFF of so many pages, repeating the same four."""
    sheets = [Image.open(sample.image).convert("1") for sample in samples("jpn") if sample.group == "rendered_copy"]
    first, *others = (sheet.copy() for sheet in islice(cycle(sheets), count))
    path.parent.mkdir(exist_ok=True)
    first.save(path, save_all=True, append_images=others, compression="group4")
    return path


def _read(book: Path, workers: int) -> Cost:
    with tempfile.TemporaryDirectory() as output:
        return measure([*CJKPOST, "ocr", book, "-l", "jpn", "-j", workers, "-o", f"{output}/"])[1]


def _row(name: str, book_pages: int, runs: list[Cost]) -> list[object]:
    cost, pages = Cost.total(runs), book_pages * len(runs)
    return [name, cost.wall_s / pages, cost.cpu_s / pages, round(cost.peak_mb)]


def scaling(scratch: Path) -> None:
    """A shared machine's speed drifts, so the two sides of a ratio run at the same time or in turns."""
    short, middle, long = (_book(scratch / f"{count}.tif", count) for count in (20, 40, 200))
    with ThreadPoolExecutor(1) as other_core:
        beside = other_core.submit(_read, long, 1)
        rows = [_row("20 pages", 20, [_read(short, 1) for _ in range(10)]), _row("200 pages", 200, [beside.result()])]
    turns = [(workers, _read(middle, workers)) for workers in (1, 2, 2, 1) * 2]
    for count, name in ((1, "40 pages, one worker"), (2, "40 pages, two workers")):
        rows.append(_row(name, 40, [cost for workers, cost in turns if workers == count]))
    table("One document", ["job", "wall s a page", "CPU s a page", "largest process MB"], rows)


def formats(scratch: Path) -> None:
    read = [*CJKPOST, "ocr", _book(scratch / "book.tif", _FORMAT_PAGES), "-l", "jpn", "--fast", "-j", 1]
    commands = {
        "ocr -f txt": [*read, "-f", "txt", "-o", f"{scratch}/one/"],
        "ocr -f txt,md,pdf,json": [*read, "-f", "txt,md,pdf,json", "-o", f"{scratch}/four/"],
        "correct book.json -o book.pdf": [*CJKPOST, "correct", scratch / "four/book.json", "-o", scratch / "book.pdf"],
    }
    costs = {name: measure(command)[1].cpu_s for name, command in commands.items()}
    rows = ([name, cpu_s, cpu_s / costs["ocr -f txt"]] for name, cpu_s in costs.items())
    table(f"The formats of {_FORMAT_PAGES} pages", ["command", "CPU s", "against plain text"], rows)


def _contents(folder: Path) -> dict[Path, bytes]:
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def resuming(scratch: Path) -> None:
    for number in range(8):
        _book(scratch / "shelf" / f"{number}.tif", 5)
    command = [*CJKPOST, "ocr", str(scratch / "shelf"), "-l", "jpn", "-f", "json", "-j", "2", "-o"]
    _, calm = measure([*command, f"{scratch}/calm/"])
    rng = Random(0)
    kills = batches = unharmed = 0
    while kills < _KILLS:
        # One batch is started and killed until it gets to its end, or the kills are used up.
        while kills < _KILLS:
            with suppress(subprocess.TimeoutExpired):  # At its time limit, `run` sends SIGKILL.
                limit_s = rng.uniform(_EARLIEST_KILL, _LATEST_KILL) * calm.wall_s
                subprocess.run([*command, f"{scratch}/killed/"], stderr=subprocess.DEVNULL, timeout=limit_s, check=True)
                break
            kills += 1
        measure([*command, f"{scratch}/killed/"])
        batches += 1
        unharmed += _contents(scratch / "killed") == _contents(scratch / "calm")
        shutil.rmtree(scratch / "killed")
    headings = ["kills", "batches", "with the same bytes"]
    table("40 pages, killed at random and resumed", headings, [[kills, batches, unharmed]])


def index(scratch: Path) -> None:
    pages, path = samples("jpn"), scratch / "index"
    entries = [index_page(load_page(sample.image), LanguageChoice(sample.profile))[0].dumps() for sample in pages]
    with open_index(path, create=True) as opened:
        for number, entry in enumerate(islice(cycle(entries), _INDEXED_PAGES)):
            opened.store(f"{number}.png", "", [NewPage(0, "jpn", entry)], lambda: None)
    answers = [measure([*CJKPOST, "spot", "--index", path, "-k", word]) for word in keywords("jpn")[:10]]
    kilobytes_a_page = path.stat().st_size / 1000 / _INDEXED_PAGES
    hits = sum(output.count("\n") for output, _ in answers)
    table(
        f"An index of the {len(pages)} Japanese pages, repeated",
        ["pages", "KB a page", "hits for 10 keywords", "slowest answer with start-up, s"],
        [[_INDEXED_PAGES, f"{kilobytes_a_page:.1f}", hits, max(cost.wall_s for _, cost in answers)]],
    )


if __name__ == "__main__":
    parts = {"scaling": scaling, "formats": formats, "resuming": resuming, "index": index}
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as temporary:
            parts[name](Path(temporary))
