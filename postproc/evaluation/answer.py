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
_ENOUGH_OCCURRENCES = round(1 / _TOLERATED_FAULTS)
"""With fewer, a single fault is more than is tolerated."""
_FAULTS_BY_CHANCE = 4
"""By a sign test, one method must have five faults more than another before that is unlikely to be chance."""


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


class Answer(NamedTuple):
    text: str
    method: str | None = None
    """The one to use."""
    too_few: bool = False
    """Whether the true texts hold too few occurrences of the keywords to judge by."""


def answer(all_results: list[Result], conditions: int = 1) -> Answer:
    """Say which way finds most, which is cheapest, and what to use. Each condition of wear repeats the pages."""
    if not all_results:
        return Answer("No page could be compared.")
    # A method that takes only some of the keywords has had an easier task.
    keywords = max(result.keywords for result in all_results)
    rivals = [result for result in all_results if result.keywords == keywords]
    by_method = {result.method: result for result in rivals}
    usable = [by_method[method] for method in _COMMANDS if method in by_method]
    rivals = usable + [result for result in rivals if result not in usable]  # Ties go to the first.

    cheapest = min(rivals, key=lambda result: result.seconds_per_page)
    cost = f"`{cheapest.method}` is cheapest ({cheapest.seconds_per_page:.2f} CPU s a page)"
    if not any(result.hits for result in rivals):
        return Answer(f"No method finds a keyword on these pages, and {cost}: check the keywords and the language.")
    if not rivals[0].tally.true:
        most = max(rivals, key=lambda result: result.hits)
        return Answer(
            f"On these pages `{most.method}` has most hits ({most.hits:,}) and {cost}, but no true text holds a "
            f"keyword to check them by: use {_COMMANDS['auto']} unless the report's pictures speak against it.",
            "auto",
            too_few=True,
        )
    most = max(rivals, key=lambda result: (result.tally.right, -result.tally.found))
    found = f"On these pages `{most.method}` finds most ({_share(most.tally)}) and {cost}"
    occurrences = most.tally.true // conditions
    too_few = occurrences < _ENOUGH_OCCURRENCES
    chosen = _most_dependable(usable, conditions) if too_few else _recommended(usable)
    advice = f"use {_COMMANDS[chosen.method]}" + ("" if chosen is most else f" ({_share(chosen.tally)})")
    if not too_few:
        return Answer(f"{found}: {advice}.", chosen.method)
    warning = f"too few occurrences to judge ({occurrences}): add pages or keywords to reach {_ENOUGH_OCCURRENCES}"
    return Answer(f"{found}, but there are {warning}. Until then, {advice}.", chosen.method, too_few)


def _most_dependable(usable: list[Result], conditions: int) -> Result:
    """Return the first that is not plainly worse than the best."""
    fewest = min(result.faults for result in usable)
    return next(result for result in usable if result.faults <= fewest + _FAULTS_BY_CHANCE * conditions)


def _recommended(usable: list[Result]) -> Result:
    fewest = min(result.faults for result in usable)
    good = [result for result in usable if result.faults <= fewest + _TOLERATED_FAULTS * result.tally.true]
    least_s = min(result.seconds_per_page for result in good)
    return next(result for result in good if result.seconds_per_page <= _WORTHWHILE_SAVING * least_s)


def _share(tally: Tally) -> str:
    return f"{tally.right:,} of {tally.true:,}, and {tally.found - tally.right:,} false"
