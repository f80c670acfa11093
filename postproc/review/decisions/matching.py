"""Finds the input file that each reviewed document stands for."""

from __future__ import annotations

import logging
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path, PurePosixPath

from dictionaries.errors import InputError
from postproc.formats.registry import read_source
from postproc.review.decisions.files import ReviewedDocument, read_decisions
from postproc.review.decisions.merging import merged
from postproc.review.decisions.records import Decisions, text_digest

_Stem = tuple[str, ...]
"""A path's parts, without the ending in which the formats of one document differ."""

log = logging.getLogger(__name__)


def decisions_by_input(files: Sequence[Path], inputs: Iterable[Path]) -> dict[Path, Decisions]:
    """Read and merge the files of decisions.

    An input that was not reviewed is left out. Decisions that fit no input are never dropped in silence.
    """
    formats = defaultdict(list)
    for path in inputs:
        formats[_stem(path.absolute().as_posix())].append(path)

    @cache
    def digests(stem: _Stem) -> set[str]:
        return {_digest(path) for path in formats[stem]}

    parts = defaultdict(list)
    for file in files:
        documents = read_decisions(file)
        # One document's decisions may be given for any one input, such as the same text under another name.
        is_plain = len(documents) == len(formats) == 1
        stems = dict(enumerate(formats)) if is_plain else _paired(documents, list(formats), digests)
        if not stems:
            raise InputError(f"{file}: these decisions were made on none of the inputs")
        for index, (name, _, decisions) in enumerate(documents):
            if index in stems:
                parts[stems[index]].append(decisions)
            elif decisions.choices or decisions.additions:
                log.warning("%s: the decisions on %s are not used, since it is not an input", file, name)
    by_stem = {stem: merged(decisions) for stem, decisions in parts.items()}
    return {path: decisions for stem, decisions in by_stem.items() for path in formats[stem]}


def _stem(name: str) -> _Stem:
    path = PurePosixPath(name)
    return (*path.parts[:-1], path.stem)


def _digest(path: Path) -> str:
    try:
        return text_digest(read_source(path).document)
    except InputError:  # The command reports it, when it comes to that file.
        return ""


def _paired(
    documents: Sequence[ReviewedDocument], inputs: Sequence[_Stem], digests: Callable[[_Stem], set[str]]
) -> dict[int, _Stem]:
    """Pair them off by how their paths end. The text decides between namesakes, and finds what was renamed."""

    def has_text(index: int, stem: _Stem) -> bool:
        return not digests(stem).isdisjoint(documents[index].decisions.digests)

    by_ending = defaultdict(list)
    for stem in inputs:
        for start in range(len(stem)):
            by_ending[stem[start:]].append(stem)
    # Version 1 names the scan only, and a result is named after its scan.
    endings = [_stem(each.name) if each.name else _stem(each.source)[-1:] for each in documents]
    pairs = [(index, stem) for index, ending in enumerate(endings) for stem in by_ending[ending]]
    uses = Counter(side for pair in pairs for side in pair)

    def merit(pair: tuple[int, _Stem]) -> tuple[bool, int, int]:
        index, stem = pair
        return uses[index] == uses[stem] == 1 or has_text(index, stem), len(endings[index]), -len(stem)

    found: dict[int, _Stem] = {}
    free = dict.fromkeys(inputs)
    for index, stem in sorted(pairs, key=merit, reverse=True):
        if index not in found and stem in free:
            found[index] = stem
            del free[stem]
    for index in set(range(len(documents))) - set(found):
        if len(same_text := [stem for stem in free if has_text(index, stem)]) == 1:
            found[index] = same_text[0]
            del free[same_text[0]]
    return found
