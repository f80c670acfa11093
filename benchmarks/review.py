"""The share of the errors that a proofreader finds among the least sure characters and amounts.

`python -m benchmarks.review [--fast] [PART_OF_A_PATH...]`. Characters are ranked over a whole set, as one threshold
would mark them. An error counts as found if she looks at its character, or for a lost one at either neighbour.
"""

from __future__ import annotations

import argparse
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

import postproc
from benchmarks.documents import amounts, parts
from benchmarks.measuring import percent, table
from benchmarks.real_pages import comparable, real_pages
from benchmarks.samples import SHARED
from benchmarks.tables import clean_and_worn, html_tables
from dictionaries.language.profiles import parse_language
from postproc.document import Document, Line
from postproc.pipeline.from_file import read_any
from postproc.pipeline.from_image import Settings

_SHARES = (0.01, 0.03)
_DOUBT_BELOW = 0.9
"""The default of `cjkpost review`."""
_FIGURE = re.compile(r"\(?-?\d(?:[\dA-Za-z]|[,.] ?(?=\d))*\)?")
"""An amount, or what misreading may have made of one."""
_LEAST_LIKENESS = 0.6
_NEVER = float("inf")
"""The confidence of what was lost without a trace, which no threshold leads her to."""


class _Letter(NamedTuple):
    text: str
    confidence: float


@dataclass
class _Confidences:
    """Each error and each amount has the confidence of the least sure character that leads to it."""

    characters: list[float] = field(default_factory=list)
    errors: list[float] = field(default_factory=list)
    amounts: list[float] = field(default_factory=list)
    wrong_amounts: list[float] = field(default_factory=list)


def _letters(line: Line) -> list[_Letter]:
    return [
        _Letter(text, 1.0 if char.confidence is None else char.confidence)
        for char in line.characters
        for text in unicodedata.normalize("NFKC", char.text)
    ]


def _compared(line: Line, han_only: bool) -> list[_Letter]:
    """Return the letters that `comparable` keeps."""
    letters = _letters(line)
    steps = Levenshtein.opcodes("".join(letter.text for letter in letters), comparable(line.text, han_only))
    return [letter for block in steps.as_matching_blocks() for letter in letters[block.a : block.a + block.size]]


def _error_confidences(lines: Sequence[list[_Letter]], truth: str) -> list[float]:
    """Each line is aligned with its likest stretch of the truth, so the order of the lines does not count.

    An error must also show in the page's counts of characters, which keeps a wrong alignment from making any.
    """
    read = Counter(letter.text for line in lines for letter in line)
    extra, missed = read - Counter(truth), Counter(truth) - read
    found = []
    for line in filter(None, lines):
        text = "".join(letter.text for letter in line)
        place = fuzz.partial_ratio_alignment(text, truth)
        true = truth[place.dest_start : place.dest_end] if place else ""
        for step in Levenshtein.editops(text, true):
            tag, index, true_index = step.tag, step.src_pos, step.dest_pos
            is_extra = tag != "insert" and _take(extra, text[index])
            is_missed = tag != "delete" and _take(missed, true[true_index])
            if is_extra or is_missed:
                near = line[max(0, index - 1) : index + 1] if tag == "insert" else [line[index]]
                found.append(min(letter.confidence for letter in near))
    # What is left over could not be placed, and counts as not found.
    return found + [_NEVER] * max(extra.total(), missed.total())


def _take(counts: Counter[str], key: str) -> bool:
    if is_there := counts[key] > 0:
        counts[key] -= 1
    return is_there


def _figures(document: Document) -> Iterator[_Letter]:
    for letters in map(_letters, document.lines):
        for match in _FIGURE.finditer("".join(letter.text for letter in letters)):
            yield _Letter(match[0], min(letter.confidence for letter in letters[match.start() : match.end()]))


def _add_amounts(tally: _Confidences, document: Document, truth: str) -> None:
    """A true amount that the Markdown lacks is traced to the likest figure that is no true amount."""
    true, figures = amounts(truth), list(_figures(document))
    tally.amounts += [figure.confidence for figure in figures if re.search("[,.]", figure.text)]
    strays = [figure for figure in figures if figure.text not in true]
    for lost in (true - amounts(parts(postproc.dumps(document, "md")).text)).elements():
        likeness = [Levenshtein.normalized_similarity(lost, stray.text) for stray in strays]
        is_traced = max(likeness, default=0) >= _LEAST_LIKENESS
        tally.wrong_amounts.append(strays.pop(likeness.index(max(likeness))).confidence if is_traced else _NEVER)


def _found_share(errors: list[float], checked_from: list[float], share: float) -> str:
    """Where the limit falls among equal confidences, each of them has the same chance of being checked."""
    ranked, count = sorted(checked_from), share * len(checked_from)
    if not ranked:
        return "-"
    limit = ranked[int(count)]
    chance = (count - ranked.index(limit)) / ranked.count(limit)
    return percent(sum(error < limit for error in errors) + chance * errors.count(limit), len(errors), 0)


def _doubtful_share(confidences: list[float]) -> str:
    return percent(sum(confidence < _DOUBT_BELOW for confidence in confidences), len(confidences), 1)


def _measured(wanted: list[str], fast: bool) -> dict[str, _Confidences]:
    def is_wanted(path: object) -> bool:
        return not wanted or any(part in str(path) for part in wanted)

    sets: dict[str, _Confidences] = defaultdict(_Confidences)
    for page in (page for page in real_pages() if is_wanted(page.image)):
        document = read_any(page.image, Settings(parse_language(page.lang), fast=fast), correct=True)
        han_only = page.image.parent.name == "old"
        lines = [_compared(line, han_only) for line in document.lines]
        for tally in (sets[f"pages/{page.group}"], sets["all pages"]):
            tally.characters += [letter.confidence for line in lines for letter in line]
            tally.errors += _error_confidences(lines, comparable(page.truth, han_only))
            _add_amounts(tally, document, page.truth)
    for path in filter(is_wanted, sorted(SHARED.glob("documents/*/*.pdf"))):
        # Their truth leaves out running heads, so only their amounts are measured.
        document = read_any(path, Settings(parse_language(path.parent.name), fast=fast), correct=True)
        for tally in (sets[f"documents/{path.stem}"], sets["all documents"]):
            tally.characters += [letter.confidence for line in document.lines for letter in _compared(line, False)]
            _add_amounts(tally, document, parts(path.with_suffix(".gt.md").read_text(encoding="utf-8")).text)
    for path in filter(is_wanted, sorted(SHARED.glob("tables/*/*.tables.html"))):
        document = postproc.ocr(clean_and_worn(path)[1], path.parent.name, fast=fast)
        tally, true_tables = sets["tables, worn"], html_tables(path.read_text(encoding="utf-8"))
        tally.characters += [letter.confidence for line in document.lines for letter in _compared(line, False)]
        _add_amounts(tally, document, "\n".join(cell.text for true in true_tables for cell in true.cells))
    return dict(sorted(sets.items(), key=lambda item: item[0].startswith("all")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fast", action="store_true")
    parser.add_argument("wanted", nargs="*", help="measure only the files whose paths hold one of these")
    options = parser.parse_args()
    sets = _measured(options.wanted, options.fast)
    shares = [f"{share:.0%}" for share in _SHARES]
    table(
        "Per cent of the errors found among the least sure characters",
        ["set", "characters", "errors", *(f"in {share}" for share in shares), "in the doubtful", "% doubtful"],
        (
            [
                name,
                len(each.characters),
                len(each.errors),
                *(_found_share(each.errors, each.characters, share) for share in _SHARES),
                *map(_doubtful_share, (each.errors, each.characters)),
            ]
            for name, each in sets.items()
            if each.errors
        ),
    )
    heads = [f"in {share} of {what}" for what in ("characters", "amounts") for share in shares]
    table(
        "Per cent of the wrong amounts found among the least sure characters, and among the least sure amounts",
        ["set", "amounts", "wrong", *heads, "in the doubtful", "% doubtful"],
        (
            [
                name,
                len(each.amounts),
                len(each.wrong_amounts),
                *(
                    _found_share(each.wrong_amounts, all_, share)
                    for all_ in (each.characters, each.amounts)
                    for share in _SHARES
                ),
                *map(_doubtful_share, (each.wrong_amounts, each.amounts)),
            ]
            for name, each in sets.items()
            if each.wrong_amounts
        ),
    )


if __name__ == "__main__":
    main()
