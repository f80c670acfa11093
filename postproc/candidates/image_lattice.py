"""Builds a page's lattice from the glyph model's cells and Tesseract's candidates."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice, pairwise, product

import numpy as np

from dictionaries.language.latin_words import familiarity
from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import fold, is_cjk_letter
from postproc.candidates.alignment import PRINTED_AS, Slot, align
from postproc.candidates.hearing import is_heard, latin_cells
from postproc.correction.lattice import Edge, Glyph, Lattice
from postproc.correction.search import Scorer
from postproc.correction.weights import Features, combine
from postproc.document import Candidate, Character
from spotter.boxes import union
from spotter.glyphs.alphabet import alphabet
from spotter.glyphs.cells import CellLine
from spotter.glyphs.templates import Templates
from spotter.layout.strips import BAND_PX

_LEAST_LOG_P = -10.0
_LEAST_LOG_P_IF_AGREED = -7.0
_LEAST_SCORE = -9.0
_SOUND_ENOUGH = 3.3
_CERTAIN = 2.5
_SUPPORT_FLOOR = 0.01
_MOST_SEGMENTATIONS = 6
_QUOTATION_REACH = 7
_WORD_CANDIDATES = 3


@dataclass(frozen=True)
class PageLattice:
    lattice: Lattice
    glyphs: list[Glyph | None]
    """One for each slot; None at a paragraph's end."""
    line_ends: list[int]


def _kind(text: str) -> str:
    return "letter" if is_cjk_letter(text) else "latin" if text.isascii() and text.isalnum() else "mark"


def _support(text: str, witnesses: list[Character]) -> tuple[float, bool]:
    """Return Tesseract's probability for the text, and whether it is what Tesseract printed."""
    forms = (text[0], PRINTED_AS.get(text))
    found = [option.probability for char in witnesses for option in char.candidates if fold(option.text) in forms]
    return max(found, default=0.0), any(fold(char.text) in forms for char in witnesses if is_heard(char))


def _tesseract_features(text: str, witnesses: list[Character], is_english: bool = False) -> Features:
    if witnesses and not any(map(is_heard, witnesses)):
        return {f"glyph_alone_{_kind(text)}": 1.0}
    probability, printed = _support(text, witnesses)
    kind = "english" if is_english else _kind(text)
    return {f"tesseract_{kind}": math.log1p(probability / _SUPPORT_FLOOR), f"tesseract_printed_{kind}": printed}


def _foreign_nearby(line: CellLine) -> list[float]:
    """Return for each cell how surely it stands in a quotation: among letters that its language does not use."""
    best = line.ranking.ids[:, 0]
    is_sure = (line.ranking.log_p[:, 0] > -0.1) & (line.soundness > _CERTAIN)
    foreign = (~line.alphabet.is_native[best] & is_sure).astype(float)
    near = np.convolve(foreign, np.ones(2 * _QUOTATION_REACH + 1))[_QUOTATION_REACH:-_QUOTATION_REACH]
    return list((np.minimum(near - foreign, 2) / 2).tolist())


class _LineBuilder:
    def __init__(
        self, line: CellLine, reading: list[Character], offset: int, known: frozenset[str], profile: Profile, top_n: int
    ) -> None:
        self.line, self._known, self._profile, self._top_n = line, known, profile, top_n
        self.slots = [Slot(cell, line.best_text(cell)) for cell in line.path]
        for slot in self.slots:
            slot.start, offset = offset, offset + len(slot.text)
        self._boxes = line.strip.boxes(line.cuts.spans)
        self._after_space = {id(char) for gap, char in pairwise(reading) if gap.text == " "}
        self._disputes = list(align(self.slots, [char for char in reading if char.text != " "]))
        spans = line.cuts.spans[line.path]
        self._usual_gap_px = float(np.median(spans[1:, 0] - spans[:-1, 1])) if len(spans) > 3 else 4.0
        self.templates = Templates([])
        self._english = latin_cells(line)
        # Tesseract reads the two sides of these cells apart, and so has no word on a space there.
        self._seams = {cell for last, cell in pairwise(line.path) if (last in self._english) != (cell in self._english)}
        self._foreign_nearby = _foreign_nearby(line)

    def _oddity(self, text: str) -> float:
        """Return how far the n-gram model holds the character's rarity alone against it."""
        return max(0.0, -ngram_model(self._profile).step((), text[0])[0] - 11)

    def features(self, cell: int, text: str, log_p: float, witnesses: list[Character]) -> Features:
        line, kind = self.line, _kind(text)
        start, end = line.spans[cell]
        features = _tesseract_features(text, witnesses, cell in self._english) | {
            f"glyph_{kind}": max(log_p, -16.0),
            f"glyph_count_{kind}": 1.0,
            "glyph_rarity": -float(line.alphabet.log_prior[line.alphabet.ids[text]]),
            "glyph_cut": float(line.cuts.odds[cell]),
            "glyph_sound": max(float(line.ranking.log_sound[cell]), -10.0),
            "glyph_certain": float(line.soundness[cell] > _CERTAIN),
            "glyph_oddity": self._oddity(text),
            "glyph_root": -math.sqrt(-min(log_p, 0)),
            "glyph_capital": float(text.isupper()),
            "glyph_width": (end - start) / BAND_PX,
        }
        if any(map(is_heard, witnesses)):
            features[f"tesseract_unknown_{kind}"] = PRINTED_AS.get(text, text[0]) not in self._known
        if kind == "letter" and not line.alphabet.is_native[line.alphabet.ids[text]]:
            index, nearby = line.alphabet.ids[text], self._foreign_nearby[cell]
            # In a quotation a letter is as common as it is at home.
            at_home = float(alphabet().log_prior[index] - line.alphabet.log_prior[index])
            features |= {"glyph_foreign": 1.0, "glyph_foreign_nearby": nearby, "glyph_foreign_common": nearby * at_home}
        if (likeness := self.templates.likeness(text, line.vectors[cell])) is not None:
            features |= {"template_seen": 1.0, "template": likeness}
        return features

    def glyphs(self, cell: int, text: str, log_p: float, witnesses: list[Character]) -> tuple[Glyph, ...]:
        line, kind = self.line, _kind(text)
        probability, printed = _support(text, witnesses)
        signs = (max(log_p, -8), max(line.ranking.log_sound[cell], -8), line.cuts.odds[cell], probability, printed)
        ranked = list(line.candidates(cell, _LEAST_LOG_P).items())[: self._top_n]
        candidates = [Candidate(own, round(math.exp(value), 4), "glyph") for own, value in ranked]
        own = next((char for char in witnesses if len(witnesses) == 1 or fold(char.text) == text), None)
        blank_px = line.spans[cell][0] - max(
            (line.spans[other][1] for other in range(max(0, cell - 3), cell) if line.soundness[other] > 0),
            default=math.inf,
        )
        glyph = Glyph(
            self._boxes[cell],
            round(float(line.cuts.space[cell]), 2),
            0 if own is None or not is_heard(own) or cell in self._seams else 1 if id(own) in self._after_space else -1,
            round(float(line.cuts.wide[cell]), 2),
            round(max(blank_px - self._usual_gap_px, 0) / BAND_PX, 2),
            (
                *(round(float(value), 3) for value in signs),
                float(kind == "letter"),
                float(kind == "latin"),
                float(not any(map(is_heard, witnesses))),
                round(line.strangeness(cell), 3),
            ),
            (*(own.candidates if own else ()), *candidates),
        )
        if len(text) == 1:
            return (glyph,)
        return tuple(glyph._replace(box=box, space=-9.0, wide=-9.0) for box in glyph.box.split(len(text), False))

    def _edge(self, slots: list[Slot], parts: list[tuple[int, str, float]], incumbent: bool = False) -> Edge:
        witnesses = list({id(char): char for slot in slots for char in slot.witnesses}.values())
        witnesses_of = {slot.cell: slot.witnesses for slot in slots}
        old = (self.features(slot.cell, slot.text, self.top_log_p(slot), slot.witnesses) for slot in slots)
        features = combine((self.features(*part, witnesses_of.get(part[0], witnesses)) for part in parts), old)
        glyphs = tuple(glyph for part in parts for glyph in self.glyphs(*part, witnesses_of.get(part[0], witnesses)))
        return Edge(slots[0].start, slots[-1].end, "".join(part[1] for part in parts), features, glyphs, incumbent)

    def top_log_p(self, slot: Slot) -> float:
        return float(self.line.ranking.log_p[slot.cell, 0])

    def substitution(self, slot: Slot, text: str) -> Edge:
        """Read the slot's cell as any character. One without a class gets a fixed, low probability."""
        log_p = self.line.log_p(slot.cell, text)
        if log_p is None:
            return self._edge([slot], [(slot.cell, slot.text, self.top_log_p(slot) - 6)])._replace(text=text)
        return self._edge([slot], [(slot.cell, text, log_p)])

    def edges(self) -> Iterator[Edge]:
        line = self.line
        for slot in self.slots:
            options = set(line.candidates(slot.cell, _LEAST_LOG_P_IF_AGREED if slot.agreed else _LEAST_LOG_P))
            options |= {fold(own.text) for char in slot.witnesses for own in char.candidates if own.probability > 0.03}
            for text in sorted(options - {slot.text}):
                if (log_p := line.log_p(slot.cell, text)) is not None and log_p > 2 * _LEAST_LOG_P:
                    yield self._edge([slot], [(slot.cell, text, log_p)])
            if not slot.agreed or line.soundness[slot.cell] < _SOUND_ENOUGH:
                yield self._edge([slot], [])
        yield from self._other_segmentations()
        for first, last, chars in self._disputes:
            yield self._own_path(self.slots[first:last], chars)
        yield from self._latin_words()

    def _latin_words(self) -> Iterator[Edge]:
        """Offer each Latin word as the more familiar ones that one or two other candidates would make."""
        for slots in self._runs_of_latin():
            parts = [(slot.cell, slot.text, self.top_log_p(slot)) for slot in slots]
            known = familiarity("".join(slot.text for slot in slots))
            swaps = [
                (place, (slot.cell, text, log_p))
                for place, slot in enumerate(slots)
                for text, log_p in islice(self.line.candidates(slot.cell, -7).items(), 1, _WORD_CANDIDATES + 1)
                if text.isascii() and text.isalpha()
            ]
            likeliest = sorted(swaps, key=lambda swap: -swap[1][2])[:6]
            for chosen in [*([swap] for swap in swaps), *combinations(likeliest, 2)]:
                word = [dict(chosen).get(place, part) for place, part in enumerate(parts)]
                if (gain := familiarity("".join(text for _, text, _ in word)) - known) > 0:
                    changed = sorted(dict(chosen))
                    edge = self._edge(slots[changed[0] : changed[-1] + 1], word[changed[0] : changed[-1] + 1])
                    yield edge._replace(features=edge.features | {"words_latin": gain, "words_latin_known": not known})

    def _runs_of_latin(self) -> Iterator[list[Slot]]:
        run: list[Slot] = []
        for slot in [*self.slots, Slot(0, "")]:
            is_latin = _kind(slot.text) == "latin" and len(slot.text) == 1
            if not is_latin or self.line.cuts.space[slot.cell] > 0:
                if 1 < len(run) < 20 and any(member.text.isalpha() for member in run):
                    yield run
                run = []
            run += [slot] * is_latin

    def _other_segmentations(self) -> Iterator[Edge]:
        line, on_path = self.line, {slot.cell for slot in self.slots}
        spare = [cell for cell in range(len(line.spans)) if cell not in on_path and line.soundness[cell] > -9]

        def clash(one: int, other: int) -> bool:
            return not line.follows(*sorted((one, other)))

        for leader in spare:
            hit = [slot for slot in self.slots if abs(slot.cell - leader) < 6 and clash(slot.cell, leader)]
            near = min(self.slots, key=lambda slot: abs(slot.cell - leader))
            slots = self.slots[self.slots.index(hit[0]) : self.slots.index(hit[-1]) + 1] if hit else [near]
            kept = [] if hit else [near.cell]
            outside = [cell for cell in on_path - {slot.cell for slot in slots} if abs(cell - leader) < 8]
            partners = [
                [cell] for cell in spare
                if hit and leader < cell < leader + 5 and line.follows(leader, cell)
                and any(clash(cell, slot.cell) for slot in slots) and not any(clash(cell, other) for other in outside)
            ]  # fmt: skip
            for others in [kept, *partners]:
                choices = [
                    [(cell, text, log_p) for text, log_p in islice(line.candidates(cell, -5).items(), 3)]
                    for cell in sorted([leader, *others])
                ]
                for parts in islice(product(*choices), _MOST_SEGMENTATIONS):
                    yield self._edge(slots, list(parts))

    def _own_path(self, slots: list[Slot], chars: list[Character]) -> Edge:
        """Tesseract's reading of the slots, on the cells where it fits them and without any where not."""
        text = fold("".join(char.text for char in chars))
        log_ps = [self.line.log_p(slot.cell, char) for slot, char in zip(slots, text, strict=False)]
        if not text or (len(text) == len(slots) and None not in log_ps):
            parts = [(slot.cell, char, log_p or 0.0) for slot, char, log_p in zip(slots, text, log_ps, strict=False)]
            return self._edge(slots, parts, incumbent=True)
        unseen = [_tesseract_features(char, chars) | {f"glyph_unseen_{_kind(char)}": 1.0} for char in text]
        whole = union(self._boxes[slot.cell] for slot in slots) or self._boxes[0]
        first = self.glyphs(slots[0].cell, slots[0].text, -8, chars)[0]
        glyphs = [
            first._replace(
                box=box, candidates=char.candidates, tesseract_space=1 if id(char) in self._after_space else -1
            )
            for char, box in zip(chars, whole.split(len(chars), self.line.strip.vertical), strict=True)
        ]
        glyphs[1:] = [glyph._replace(space=-2.0, gap_em=0.0) for glyph in glyphs[1:]]
        removal = self._edge(slots, [])
        return Edge(
            removal.start, removal.end, text, combine([removal.features, *unseen]), tuple(glyphs), incumbent=True
        )


def build(
    lines: list[CellLine], readings: list[list[Character]], known: frozenset[str], scorer: Scorer, top_n: int
) -> PageLattice:
    """`readings` holds Tesseract's characters for each line, and `known` all that its model can print."""
    builders, base, line_ends = [], "", []
    glyphs: list[Glyph | None] = []
    owners: dict[int, tuple[_LineBuilder, Slot]] = {}
    for line, reading in zip(lines, readings, strict=True):
        builders.append(builder := _LineBuilder(line, reading, len(base), known, scorer.profile, top_n))
        for slot in builder.slots:
            owners |= {slot.start: (builder, slot)} if len(slot.text) == 1 else {}
            glyphs += builder.glyphs(slot.cell, slot.text, builder.top_log_p(slot), slot.witnesses)
            base += slot.text
        if line.placement.ends_paragraph:
            base += "\n"
            glyphs.append(None)
        line_ends.append(len(base))
    templates = Templates(
        [
            (slot.text, own.line.vectors[slot.cell])
            for own, slot in owners.values()
            if own.line.ranking.log_p[slot.cell, 1] < _LEAST_LOG_P_IF_AGREED
        ]
    )
    edges = []
    for builder in builders:
        builder.templates = templates
        edges += [
            edge for edge in builder.edges() if edge.incumbent or scorer.weights.score(edge.features) > _LEAST_SCORE
        ]
    for miss in scorer.dictionary.near_misses(base):
        for place, char in miss.differences:
            if place in owners:
                edges.append(owners[place][0].substitution(owners[place][1], char))
    return PageLattice(Lattice(base, edges), glyphs, line_ends)
