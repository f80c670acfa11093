"""What the glyph model and Tesseract say for reading a segment as some character.

The features are weighted by `fitted/image.json`. Each is floored, so that no single witness has a veto.
"""

from __future__ import annotations

import math
from functools import cache
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import PROFILES, Profile
from dictionaries.language.scripts import fold, is_cjk_letter, is_han
from dictionaries.language.variants import usual_forms
from postproc.candidates.image.alignment import PRINTED_AS
from postproc.candidates.image.tesseract_readings import is_from_tesseract
from postproc.correction.lattice import Glyph
from postproc.correction.weights import Features
from postproc.document import Candidate, Character
from spotter.glyphs.alphabet import alphabet
from spotter.glyphs.glyph_line import GlyphLine
from spotter.glyphs.page_templates import Templates
from spotter.layout.strips import BAND_PX, STRIP_PX

LEAST_LOG_P = -10.0
"""Of the glyph model's candidates. Results give probabilities to four places, where less is nothing."""
_FLOOR_LOG_P, _FLOOR_LOG_SOUND, _FLOOR_OF_SIGNS = -16.0, -10.0, -8.0
_CERTAIN = 2.5
"""The soundness of a clean, well-cut glyph."""
_SURE_LOG_P = -0.1
_SUPPORT_FLOOR = 0.01
"""Tesseract gives its probabilities in whole per cent."""
_QUOTATION_REACH = 7
"""So many segments on each side can show that a letter stands in a quotation."""
_ODD_NATS = 11
"""The n-gram model's cost of a letter that is rare but still in everyday use."""
_DOT_INK, _LOSS_REACH = 16 * 255, 0.6
"""The ink of a full stop, and how many bands from a glyph a lost neighbour is looked for."""
_USUAL_GAP_PX = 4.0
"""Between the glyphs of a line that is too short to show its own spacing."""


class Naming(NamedTuple):
    """One segment, read as one class."""

    segment: int
    text: str
    log_p: float


class Support(NamedTuple):
    """What Tesseract says for a text."""

    probability: float
    is_printed: bool


class PageFacts(NamedTuple):
    profile: Profile
    printable: frozenset[str]
    """All that Tesseract's model can print."""
    top_n: int
    templates: Templates


@cache
def kind_of(text: str) -> str:
    """The witnesses are trusted differently on a `letter`, on `latin` letters and digits, and on a `mark`."""
    return "letter" if is_cjk_letter(text) else "latin" if text.isascii() and text.isalnum() else "mark"


@cache
def _oddity(profile: Profile, char: str) -> float:
    """Return how far the n-gram model holds the character's rarity alone against it."""
    return max(0.0, -ngram_model(profile).step((), usual_forms(profile).get(char, char))[0] - _ODD_NATS)


class LineEvidence:
    def __init__(self, line: GlyphLine, reading: list[Character], page: PageFacts) -> None:
        self._line, self._page, self._usual_forms = line, page, usual_forms(page.profile)
        self.boxes = line.strip.boxes(line.cuts.spans)
        self._after_space = {id(char) for gap, char in pairwise(reading) if gap.text == " "}
        # Tesseract reads the two sides of these segments apart, and so has no word on a space there.
        latin = line.latin_segments
        self._seams = {segment for last, segment in pairwise(line.path) if (last in latin) != (segment in latin)}
        # Plain lists, since NumPy is slow to give one number at a time.
        self._cut_odds, self._log_sound = line.cuts.odds.tolist(), line.ranking.log_sound.tolist()
        self._soundness, self._strangeness = line.soundness.tolist(), line.strangeness.tolist()
        self._space_odds, self._wide_odds = line.cuts.space.tolist(), line.cuts.wide.tolist()
        if line.strip.vertical and not line.placement.vertical:  # A lone digit, which was read as a column of one.
            self._wide_odds = [-abs(odds) if line.text.isascii() else odds for odds in self._wide_odds]
        self._ink_beside = _unread_ink_beside(line)
        self._in_quotation, self._gaps_em = _in_quotation(line), self._unusual_gaps()

    def features(self, naming: Naming, witnesses: list[Character]) -> Features:
        (segment, text, log_p), kind, known = naming, kind_of(naming.text), self._line.alphabet
        start, end = self._line.spans[segment]
        class_id = known.ids[text]
        log_prior = float(known.log_prior[class_id])
        features = self.tesseract_features(text, witnesses, segment in self._line.latin_segments) | {
            f"glyph_{kind}": max(log_p, _FLOOR_LOG_P),
            f"glyph_count_{kind}": 1.0,
            "glyph_rarity": -log_prior,
            "glyph_cut": self._cut_odds[segment],
            "glyph_sound": max(self._log_sound[segment], _FLOOR_LOG_SOUND),
            "glyph_certain": float(self._soundness[segment] > _CERTAIN),
            "glyph_oddity": _oddity(self._page.profile, text[0]),
            "glyph_root": -math.sqrt(-min(log_p, 0)),  # Lets the fit bend the scale of `log_p`.
            "glyph_capital": float(text.isupper()),
            "glyph_width": (end - start) / BAND_PX,
        }
        if any(map(is_from_tesseract, witnesses)):
            features[f"tesseract_unknown_{kind}"] = self._page.printable.isdisjoint(self._printed_forms(text))
        if text in self._usual_forms:
            features["glyph_variant"] = 1.0
        if text in self._usual_forms or (kind == "letter" and not known.is_native[class_id]):
            nearby = self._in_quotation[segment]
            # In a quotation a letter is as common as it is at home.
            home = alphabet(PROFILES.get(self._page.profile.sister) if is_han(text) else None)
            at_home = float(home.log_prior[class_id]) - log_prior
            features |= {"glyph_foreign": 1.0, "glyph_foreign_nearby": nearby, "glyph_foreign_common": nearby * at_home}
        if (likeness := self._page.templates.likeness(text, self._line.vectors[segment])) is not None:
            features |= {"template_seen": 1.0, "template": likeness}
        return features

    def tesseract_features(self, text: str, witnesses: list[Character], is_english: bool = False) -> Features:
        if witnesses and not any(map(is_from_tesseract, witnesses)):
            return {f"glyph_alone_{kind_of(text)}": 1.0}
        support, kind = self._support(text, witnesses), "english" if is_english else kind_of(text)
        return {
            f"tesseract_{kind}": math.log1p(support.probability / _SUPPORT_FLOOR),
            f"tesseract_printed_{kind}": support.is_printed,
        }

    def glyphs(self, naming: Naming, witnesses: list[Character]) -> tuple[Glyph, ...]:
        """Return what the result keeps of each character of the naming. Digits across a column are several."""
        (segment, text, log_p), kind = naming, kind_of(naming.text)
        ranked = islice(self._line.candidates(segment, LEAST_LOG_P).items(), self._page.top_n)
        candidates = [Candidate(rival, round(math.exp(value), 4), "glyph") for rival, value in ranked]
        witness = next((char for char in witnesses if len(witnesses) == 1 or fold(char.text) == text), None)
        signs = (  # In the order of `lattice.SIGNS`.
            max(log_p, _FLOOR_OF_SIGNS),
            max(self._log_sound[segment], _FLOOR_OF_SIGNS),
            self._cut_odds[segment],
            *self._support(text, witnesses),
            kind == "letter",
            kind == "latin",
            not any(map(is_from_tesseract, witnesses)),
            self._strangeness[segment],
            self._ink_beside[segment],
        )
        glyph = Glyph(
            box=self.boxes[segment],
            space=round(self._space_odds[segment], 2),
            tesseract_space=self.space_vote(witness) if witness and segment not in self._seams else 0,
            wide=round(self._wide_odds[segment], 2),
            gap_em=self._gaps_em[segment],
            signs=tuple([round(float(value), 3) for value in signs]),
            candidates=(*(witness.candidates if witness else ()), *candidates),
        )
        if len(text) == 1:
            return (glyph,)
        return tuple(glyph._replace(box=box, space=-9.0, wide=-9.0) for box in glyph.box.split(len(text), False))

    def space_vote(self, char: Character) -> int:
        """Return a value for `Glyph.tesseract_space`."""
        return 0 if not is_from_tesseract(char) else 1 if id(char) in self._after_space else -1

    def _printed_forms(self, text: str) -> tuple[str, str]:
        """Return what Tesseract may print for the text. It cannot tell a character's variants apart."""
        return text[0], PRINTED_AS.get(text) or self._usual_forms.get(text, "")

    def _support(self, text: str, witnesses: list[Character]) -> Support:
        forms, probability, is_printed = self._printed_forms(text), 0.0, False
        for char in filter(is_from_tesseract, witnesses):
            is_printed = is_printed or fold(char.text) in forms
            for option in char.candidates:
                if option.probability > probability and fold(option.text) in forms:
                    probability = option.probability
        return Support(probability, is_printed)

    def _unusual_gaps(self) -> list[float]:
        """Return the blank before each segment, beyond what is usual on the line, in ems."""
        spans, path = self._line.cuts.spans, self._line.path
        usual_px = np.median(spans[path[1:], 0] - spans[path[:-1], 1]) if len(path) > 3 else _USUAL_GAP_PX
        ends = np.where(self._line.soundness > 0, spans[:, 1], -np.inf)
        ink_before = np.append(-np.inf, np.maximum.accumulate(ends)[:-1])
        blanks_px = np.where(np.isfinite(ink_before), spans[:, 0] - ink_before - usual_px, 0)
        return list((blanks_px.clip(0).astype(float) / BAND_PX).round(2).tolist())


def _unread_ink_beside(line: GlyphLine) -> list[float]:
    """Return for each segment how much ink near it belongs to no glyph, which may be a character that was lost."""
    margin = (STRIP_PX - BAND_PX) // 2
    unread = line.strip.ink[margin:-margin].sum(axis=0, dtype=np.int32)
    for segment in line.sure_path:
        unread[max(0, int(line.spans[segment].start) - 1) : int(line.spans[segment].end) + 2] = 0
    totals = np.append(0, np.cumsum(unread))
    starts, ends = (line.cuts.spans + np.array([-BAND_PX, BAND_PX]) * _LOSS_REACH).astype(int).clip(0, len(unread)).T
    return list(np.log1p((totals[ends] - totals[starts]) / _DOT_INK).tolist())


def _in_quotation(line: GlyphLine) -> list[float]:
    """Return for each segment how surely it stands among letters that its language does not use, from 0 to 1."""
    is_sure = (line.ranking.log_p[:, 0] > _SURE_LOG_P) & (line.soundness > _CERTAIN)
    foreign = (~line.alphabet.is_native[line.ranking.ids[:, 0]] & is_sure).astype(float)
    nearby = np.convolve(foreign, np.ones(2 * _QUOTATION_REACH + 1))[_QUOTATION_REACH:-_QUOTATION_REACH]
    return list((np.minimum(nearby - foreign, 2) / 2).tolist())
