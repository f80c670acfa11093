"""Turns the decisions on a page image into lines, with confidences and explained corrections."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from dictionaries.language.ngrams import encode, ngram_model
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import compose, fold
from postproc.correction.decisions import Decision
from postproc.correction.lattice import SIGNS, Glyph
from postproc.correction.weights import Features, fitted
from postproc.document import Character, Correction, Line
from postproc.text.typography import printed_widths, spaces
from spotter.boxes import union

_MOST_RIVALS = 10


class Chosen(NamedTuple):
    text: str
    glyph: Glyph
    decision: Decision | None
    doubt_beside: float = 0.0
    """The chance that a character next to it was dropped by mistake."""


def choose(base: str, glyphs: list[Glyph | None], start: int, end: int, decisions: dict[int, Decision]) -> list[Chosen]:
    """Return the characters of the slots from start to end. Decisions are keyed by their first slot."""
    chosen: list[Chosen] = []
    slot, site_end, decision = start, start, None
    while slot < end:
        if slot >= site_end:
            decision = decisions.get(slot)
            site_end = decision.site.end if decision else slot + 1
        edge = next((edge for edge in decision.reading.path if edge.start == slot), None) if decision else None
        if edge:
            chosen += [Chosen(char, glyph, decision) for char, glyph in zip(edge.text, edge.glyphs, strict=True)]
        elif glyph := glyphs[slot]:
            chosen.append(Chosen(base[slot], glyph, decision))
        if decision and not decision.reading.text and chosen:
            chosen[-1] = chosen[-1]._replace(doubt_beside=1 - decision.probability)
        slot = edge.end if edge else slot + 1
    return chosen


def confidence_features(chosen: list[Chosen], profile: Profile) -> list[Features]:
    log_p = ngram_model(profile).score_rows(encode("".join(item.text for item in chosen) + "\n"))[0].tolist()
    found = []
    for index, item in enumerate(chosen):
        doubt = 0.0
        if item.decision:
            rivals = item.decision.candidates
            doubt = 1 - sum(
                rival.probability
                for rival in rivals
                if item.text in rival.text and len(rival.text) <= len(rivals[0].text)
            )
        signs = dict(zip(SIGNS, item.glyph.signs, strict=False))  # Drafts of the first release have fewer.
        found.append(
            signs
            | {
                "constant": 1.0,
                "doubt": math.log(max(doubt, 0) + item.doubt_beside + 1e-3),
                "glyph_doubt": math.log(1.001 - math.exp(signs["glyph"])),
                "ngram": log_p[index],
                "ngram_next": log_p[index + 1] if index + 1 < len(chosen) else log_p[index],
            }
        )
    return found


def assemble(chosen: list[Chosen], first_reading: str, profile: Profile) -> Line:
    chosen = _with_per_mille(chosen)
    printed = printed_widths("".join(item.text for item in chosen), [item.glyph for item in chosen], profile)
    spaced = spaces("".join(form[0] for form in printed), [item.glyph for item in chosen], profile)
    characters: list[Character] = []
    sources: list[Decision | None] = []
    evidence = confidence_features(chosen, profile)
    for index, (form, item, features) in enumerate(zip(printed, chosen, evidence, strict=True)):
        if spaced[index]:
            characters.append(Character(" ", chosen[index - 1].glyph.box.gap_to(item.glyph.box)))
            sources.append(None)
        confidence = round(1 / (1 + math.exp(-fitted("confidence").score(features))), 4)
        ranked = item.decision.candidates if item.decision and len(item.decision.reading.text) == 1 else ()
        candidates = (*(ranked if len(ranked) > 1 else ())[:_MOST_RIVALS], *item.glyph.candidates)
        for char, box in zip(form, item.glyph.box.split(len(form), False), strict=True):
            characters.append(Character(char, box, confidence, candidates))
            sources.append(item.decision)
    whole = union(item.glyph.box for item in chosen)
    return Line(tuple(characters), whole, corrections=tuple(_corrections(first_reading, characters, sources)))


def _with_per_mille(chosen: list[Chosen]) -> list[Chosen]:
    """‰ is wider than any other sign, and is often cut into % and a ring that touches it."""
    found: list[Chosen] = []
    for item, following in zip_longest(chosen, chosen[1:]):
        starts_word = following and following.text.isascii() and following.text.isalnum()
        if found and found[-1].text == "%" and item.text in "₀o" and item.glyph.gap_em < 0.08 and not starts_word:
            glyph = found[-1].glyph
            found[-1] = found[-1]._replace(
                text="‰", glyph=glyph._replace(box=union([glyph.box, item.glyph.box]) or glyph.box)
            )
        else:
            found.append(item)
    return found


def _differences(old: str, new: str) -> Iterator[tuple[int, int, int, int]]:
    """Yield each stretch that differs, as its ends in the old and new text. Spaces differ on their own."""
    old_places, new_places = ([index for index, char in enumerate(text) if char != " "] for text in (old, new))
    old_end = new_end = 0
    for block in Levenshtein.opcodes(fold(old.replace(" ", "")), fold(new.replace(" ", ""))).as_matching_blocks():
        pairs = zip(old_places[block.a : block.a + block.size], new_places[block.b : block.b + block.size], strict=True)
        for old_place, new_place in pairs if block.size else [(len(old), len(new))]:
            if old[old_end:old_place] != new[new_end:new_place]:
                yield old_end, old_place, new_end, new_place
            if old[old_place : old_place + 1] != new[new_place : new_place + 1]:
                yield old_place, old_place + 1, new_place, new_place + 1
            old_end, new_end = old_place + 1, new_place + 1


def _corrections(old_text: str, characters: list[Character], sources: list[Decision | None]) -> Iterator[Correction]:
    new_text = "".join(char.text for char in characters)
    for first, last, start, end in _differences(old_text, new_text):
        old, new = old_text[first:last], new_text[start:end]
        near = range(start, end) if new.strip() else range(max(0, start - 1), min(end + 1, len(characters)))
        confidence = min((characters[index].confidence or 1.0 for index in near), default=1.0)
        if old.strip() == new.strip() or compose(fold(old)) == compose(fold(new)):
            yield Correction(start, old, new, "spacing" if old.strip() == new.strip() else "width", confidence)
            continue
        evidence: dict[str, float] = {}
        for decision in {own.site.start: own for index in near if (own := sources[index])}.values():
            for kind, value in decision.evidence.items():
                evidence[kind] = round(evidence.get(kind, 0.0) + value, 2)
        yield Correction(
            start, old, new, max(evidence, key=evidence.__getitem__, default="glyph"), confidence, evidence
        )
