"""Lists how a line that was read from an image differs from its first reading, and why."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from dictionaries.language.scripts import compose, fold
from postproc.correction.decisions import Decision
from postproc.document import Character, Correction, Line


class _Difference(NamedTuple):
    old: slice
    new: slice


def corrections(old_text: str, characters: list[Character], sources: list[Decision | None]) -> Iterator[Correction]:
    """`sources` holds the decision behind each character."""
    new_text = "".join([char.text for char in characters])
    for difference in _differences(old_text, new_text) if old_text != new_text else ():
        old, new, start = old_text[difference.old], new_text[difference.new], difference.new.start
        # Where something was only taken away, its neighbours speak for it.
        near = difference.new if new.strip() else slice(max(0, start - 1), difference.new.stop + 1)
        confidence = min((char.confidence or 1.0 for char in characters[near]), default=1.0)
        if old.strip() == new.strip():
            yield Correction(start, old, new, "spacing", confidence)
        elif compose(fold(old)) == compose(fold(new)):
            yield Correction(start, old, new, "width", confidence)
        else:
            evidence = _summed_evidence(sources[near])
            reason = max(evidence, key=evidence.__getitem__, default="glyph")
            yield Correction(start, old, new, reason, confidence, evidence)


def respaced(line: Line, characters: list[Character]) -> tuple[Correction, ...]:
    """Return the corrections of a line whose spaces alone have changed, with the reasons that they had."""
    reasons = {(change.old.strip(), change.new.strip()): change for change in line.corrections if change.evidence}
    return tuple(
        replace(change, reason=known.reason, evidence=known.evidence)
        if (known := reasons.get((change.old.strip(), change.new.strip())))
        else change
        for change in corrections(line.original, characters, [None] * len(characters))
    )


def _summed_evidence(sources: list[Decision | None]) -> dict[str, float]:
    evidence: dict[str, float] = {}
    for decision in {source.site.start: source for source in sources if source}.values():
        for kind, value in decision.evidence.items():
            evidence[kind] = round(evidence.get(kind, 0.0) + value, 2)
    return evidence


def _differences(old: str, new: str) -> Iterator[_Difference]:
    """Yield each stretch that differs. Spaces and widths take no part in the alignment, and differ on their own."""
    old_places, new_places = ([place for place, char in enumerate(text) if char != " "] for text in (old, new))
    old_end = new_end = 0
    for block in Levenshtein.opcodes(fold(old.replace(" ", "")), fold(new.replace(" ", ""))).as_matching_blocks():
        pairs = zip(old_places[block.a : block.a + block.size], new_places[block.b : block.b + block.size], strict=True)
        for old_place, new_place in pairs if block.size else [(len(old), len(new))]:  # The last block is empty.
            if old[old_end:old_place] != new[new_end:new_place]:
                yield _Difference(slice(old_end, old_place), slice(new_end, new_place))
            old_end, new_end = old_place + 1, new_place + 1
            if old[old_place:old_end] != new[new_place:new_end]:
                yield _Difference(slice(old_place, old_end), slice(new_place, new_end))
