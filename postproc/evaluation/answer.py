"""A comparison's figures for each method, and its answer in a sentence."""

from __future__ import annotations

from typing import NamedTuple

from postproc.evaluation.comparison import METHODS, words_for
from postproc.evaluation.findings import Findings
from postproc.evaluation.searching import Tally

_COMMANDS = {
    "auto": "`cjkpost spot`",
    "corrected": "`cjkpost ocr` and search its text",
    "tesseract": "plain Tesseract and search its text",
    "confusion": "`cjkpost spot --method confusion`",
    "whd": "`cjkpost spot --method whd`",
    "hmm": "`cjkpost spot --method hmm`",
}
"""What can be recommended, the most dependable first. The top-n searches exist only for comparison."""
_TOLERATED_FAULTS = 0.01
"""A method with so many more misses and false hits than the best, as a share of the occurrences, is as good."""
_WORTHWHILE_SAVING = 1.5
"""A less dependable method is recommended only if it is this many times as fast. Timings vary from run to run."""


class Result(NamedTuple):
    """One method over some files."""

    method: str
    keywords: int
    """How many of them it takes."""
    hits: int
    tally: Tally
    seconds_per_page: float

    @property
    def faults(self) -> int:
        return self.tally.true + self.tally.found - 2 * self.tally.right


def results(files: list[Findings], words: tuple[str, ...]) -> list[Result]:
    pages, found = sum(file.pages for file in files), []
    for method in METHODS:
        if parts := [file.methods[method] for file in files if method in file.methods]:
            hits, seconds = sum(part.hits for part in parts), sum(part.seconds for part in parts)
            tally = Tally.total(part.tally for part in parts)
            found.append(Result(method, len(words_for(method, words)), hits, tally, seconds / pages))
    return found


def answer(all_results: list[Result]) -> str:
    """Say which way finds most, which is cheapest, and what to use."""
    if not all_results:
        return "No page could be compared."
    # A method that takes only some of the keywords has had an easier task.
    keywords = max(result.keywords for result in all_results)
    rivals = [result for result in all_results if result.keywords == keywords]
    by_method = {result.method: result for result in rivals}
    usable = [by_method[method] for method in _COMMANDS if method in by_method]
    rivals = usable + [result for result in rivals if result not in usable]  # Ties go to the first.

    cheapest = min(rivals, key=lambda result: result.seconds_per_page)
    cost = f"`{cheapest.method}` is cheapest ({cheapest.seconds_per_page:.2f} CPU s a page)"
    if not any(result.hits for result in rivals):
        return f"No method finds a keyword on these pages, and {cost}: check the keywords and the language."
    if not rivals[0].tally.true:
        most = max(rivals, key=lambda result: result.hits)
        return (
            f"On these pages `{most.method}` has most hits ({most.hits:,}) and {cost}, but no true text holds a "
            f"keyword to check them by: use {_COMMANDS['auto']} unless the report's pictures speak against it."
        )
    most = max(rivals, key=lambda result: (result.tally.right, -result.tally.found))
    chosen = _recommended(usable)
    share = "" if chosen is most else f" ({_share(chosen.tally)})"
    return (
        f"On these pages `{most.method}` finds most ({_share(most.tally)}) and {cost}: "
        f"use {_COMMANDS[chosen.method]}{share}."
    )


def _recommended(usable: list[Result]) -> Result:
    fewest = min(result.faults for result in usable)
    good = [result for result in usable if result.faults <= fewest + _TOLERATED_FAULTS * result.tally.true]
    least_s = min(result.seconds_per_page for result in good)
    return next(result for result in good if result.seconds_per_page <= _WORTHWHILE_SAVING * least_s)


def _share(tally: Tally) -> str:
    return f"{tally.right:,} of {tally.true:,}, and {tally.found - tally.right:,} false"
