"""Where the time goes, and what the worst pages cost: `python -m benchmarks.speed`."""

from __future__ import annotations

import os
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from statistics import median

from PIL import Image

from benchmarks.measuring import CJKPOST, measure, table
from benchmarks.real_pages import RealPage, real_pages
from benchmarks.samples import SHARED, samples
from dictionaries.language.profiles import PROFILES, LanguageChoice
from postproc.batch.process import limit_threads
from postproc.pipeline.from_image import Settings, draft_from, first_readings, printable, whole_document
from postproc.pipeline.unread_areas import read_unread_areas
from spotter.images.pages import load_page
from spotter.layout.finder import find_lines
from spotter.reader.page import read_page

_EVERY = 3
"""One real page in so many is profiled."""
_REPEATS = 3
_A3_AT_600_PPI = (7016, 9921)


class Stopwatch:
    """Adds up CPU seconds by stage, those of child processes included."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = defaultdict(float)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        start = _cpu_s()
        yield
        self.seconds[name] += _cpu_s() - start


def _cpu_s() -> float:
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system


def _profile(page: RealPage, default: Stopwatch, fast: Stopwatch) -> None:
    """The stages that both modes share are run once, and counted in the default's."""
    settings = Settings(LanguageChoice(PROFILES[page.lang]))
    with default.stage("decoding the image"):
        image = load_page(page.image)
    with default.stage("finding lines"):
        find_lines(image.grey if image.colour is None else image.colour, None)
    with default.stage("lines, glyphs and order"):
        glyph_page = read_page(image, settings.language)
    for watch, mode in ((default, settings), (fast, replace(settings, fast=True))):
        with watch.stage("Tesseract and its candidates"):
            readings = first_readings(glyph_page, mode)
            read_unread_areas(image, glyph_page, mode.tesseract)
        with watch.stage("pass 1"):
            draft = draft_from(image, glyph_page, readings, printable(glyph_page, mode), mode)
        with watch.stage("pass 2 and the lines"):
            whole_document([draft], "", mode)


def stages() -> None:
    pages = real_pages()[::_EVERY]
    for page in {page.lang: page for page in pages}.values():  # Loads the models.
        _profile(page, Stopwatch(), Stopwatch())
    default, fast, tesseract_s = Stopwatch(), Stopwatch(), 0.0
    for page in pages:
        tesseract_s += measure(page.tesseract_command)[1].cpu_s
        _profile(page, default, fast)
    shared = default.seconds
    seconds = {"decoding the image": shared["decoding the image"], "finding lines": shared["finding lines"]}
    seconds["glyphs and order"] = shared["lines, glyphs and order"] - shared["finding lines"]
    columns = seconds | {name: shared[name] for name in fast.seconds}, seconds | fast.seconds
    rows = [[name, *(f"{column[name] / tesseract_s:.2f}" for column in columns)] for name in columns[0]]
    rows.append(["all", *(f"{sum(column.values()) / tesseract_s:.2f}" for column in columns)])
    table(f"CPU × Tesseract on {len(pages)} real pages, without start-up", ["stage", "`ocr`", "`--fast`"], rows)


def _sample(group: str) -> Path:
    return next(sample.image for sample in samples("chi_sim") if sample.group == group)


def one_page() -> None:
    """The programs take turns, so that a drift in the machine's speed falls on all alike."""
    page = _sample("published_clean")
    commands = {
        "Tesseract": ["tesseract", page, "-", "-l", "chi_sim"],
        "`ocr`": [*CJKPOST, "ocr", page, "-l", "chi_sim"],
        "`ocr --fast`": [*CJKPOST, "ocr", page, "-l", "chi_sim", "--fast"],
    }
    rounds = [{name: measure(command)[1] for name, command in commands.items()} for _ in range(_REPEATS)]
    rows = (
        [name, f"{median(run[name].wall_s for run in rounds):.1f}", f"{median(run[name].cpu_s for run in rounds):.1f}"]
        for name in commands
    )
    table("One published page, with start-up", ["program", "wall s", "CPU s"], rows)


def worst_pages() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        dense, large = _sample("published_clean"), Path(scratch, "a3.png")
        Image.open(dense).convert("RGB").resize(_A3_AT_600_PPI).save(large, dpi=(600, 600), compress_level=1)
        pages = {
            "a published page": dense,
            "the same as A3 in colour at 600 ppi": large,
            "noise": SHARED / "cases/files/noise.png",
            "a page of dot leaders": SHARED / "cases/chi_sim/dot-leaders-a4-page.png",
        }
        costs = {name: measure([*CJKPOST, "ocr", page, "-l", "chi_sim", "-j", 1])[1] for name, page in pages.items()}
    rows = ([name, f"{cost.cpu_s:.1f}", round(cost.peak_mb)] for name, cost in costs.items())
    table("`ocr`, with start-up", ["page", "CPU s", "largest process MB"], rows)


if __name__ == "__main__":
    limit_threads()
    stages()
    one_page()
    worst_pages()
