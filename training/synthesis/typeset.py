"""Sets a line of text from atlas glyphs, along axis 1 whatever its direction."""

from __future__ import annotations

import re
from dataclasses import dataclass
from random import Random

import cv2
import numpy as np
from numpy.typing import NDArray

from dictionaries.language.scripts import fold, is_cjk_letter, is_latin_or_digit, widen
from training.charsets import LIGATURES, LOWERED, RAISED
from training.synthesis.atlas import BASELINE_EM, EM_PX, Atlas, Glyph, atlas
from training.synthesis.faces import CJK_FACES, LATIN_FACES

ACROSS_PX = 80
_EM_TOP = (ACROSS_PX - EM_PX) // 2
BAND_LOW_PX, BAND_HIGH_PX = _EM_TOP + 1, _EM_TOP + EM_PX - 2
"""The rows that the ink of a CJK line fills."""
_TURNED = set("ー—–…‥〜~-=()[]{}<>「」『』【】〔〕〈〉《》〖〗")
_CORNERED = set("、。,.")
_SET_ASIDE = set(":;!?")
_OPENING, _CLOSING = set("（「『【〔〈《〖"), set("）」』】〕〉》〗")
BLANK = "\ue000"
"""Stands in a text for one em of a form's underlined blank, which is no character."""
_SHAPES = set("□■○●◆◇")
"""Latin faces have these at the height of a small letter."""
_SMALL_KANA = set("ぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮヵヶ")
_SQUEEZABLE = set("、。，．：；！？（）「」『』【】〔〕〈〉《》“”‘’・")
_TOKENS = re.compile("[ｦ-ﾝ][ﾞﾟ]|.")
_TOKENS_WITH_LIGATURES = re.compile("|".join([*LIGATURES, _TOKENS.pattern]))
_TOKENS_ACROSS = re.compile("(?<![0-9A-Za-z.,])(?:[1-9]?[0-9]{2}|[0-9])(?![0-9A-Za-z.,])|.")
_SCRIPTS = {small: (plain, True) for plain, small in RAISED.items()} | {
    small: (plain, False) for plain, small in LOWERED.items()
}
_LONG_NUMBERS = re.compile("[0-9]{3,}")
_NOTE_MARKS = re.compile(r"\[[0-9]{1,2}\]|[※*注][0-9]|[①-⑨*†]")


@dataclass(frozen=True)
class Style:
    face: Atlas
    latin: Atlas
    fallbacks: tuple[Atlas, ...]
    vertical: bool
    tracking_px: float
    space_px: float
    latin_gap_px: float
    """Room that typesetters put between Han and Latin without a space in the text."""
    squeeze: float
    """The share of a full-width punctuation mark's blank that is removed."""
    wide_latin: bool
    numbers_across: bool
    turn_colons: bool
    script_size: float
    """Of superscripts, subscripts and note marks, as a share of the type."""
    raise_note_marks: bool
    marks_aside: bool
    """Whether a column has : ; ! ? at its right, as in mainland China."""
    bracket_depth: float
    """Against the face's own. Some publishers' brackets are far flatter."""
    comb_px: int
    """If not 0, each digit of a long number stands in a box this wide, as on a form."""
    half_width: bool
    """Whether all of ASCII takes half a square, with commas and points at its left, as in Song and Mincho faces."""

    @property
    def tokens(self) -> re.Pattern[str]:
        """Matches what is printed as one glyph."""
        if self.numbers_across:
            return _TOKENS_ACROSS
        is_roman = not (self.vertical or self.wide_latin or self.half_width or self.tracking_px)
        has_ligatures = all(glyph in self.latin for glyph in LIGATURES.values())
        return _TOKENS_WITH_LIGATURES if is_roman and has_ligatures and self.squeeze else _TOKENS


@dataclass(frozen=True)
class SetLine:
    ink: NDArray[np.uint8]
    texts: list[str]
    """The printed form of each glyph."""
    boxes: NDArray[np.float32]
    """Start and end along the line, then low and high across it."""
    spaced: list[bool]
    """Whether a real space stands before each glyph."""
    consumed: int

    @property
    def text(self) -> str:
        return "".join(" " * spaced + text for text, spaced in zip(self.texts, self.spaced, strict=True))


def draw_style(lang: str, vertical: bool, rng: Random, held_out_weight: float = 0.0) -> Style:
    faces = [face for face in CJK_FACES if lang in face.langs]
    weights = [face.weight * (held_out_weight if face.held_out else 1) for face in faces]
    face, *others = (atlas(face) for face in rng.choices(faces, weights, k=4))
    tracking = rng.choice([0, 0, 0, 0, rng.uniform(-0.07, 0.03), rng.uniform(0, 0.2), rng.uniform(0, 0.55)])
    half_width = rng.random() < (0.35 if lang == "chi_sim" else 0.18)
    return Style(
        face=face,
        latin=atlas(rng.choice(LATIN_FACES)) if rng.random() < 0.45 else face,
        fallbacks=(*others, atlas(faces[rng.choice([1, 4])])),
        vertical=vertical,
        tracking_px=tracking * EM_PX * (0.3 if lang == "kor" and tracking > 0 else 1),
        space_px=(0.5 if half_width else rng.uniform(0.21, 0.55)) * EM_PX,
        latin_gap_px=rng.choice([0, 0, 0.25 * EM_PX]) * (lang != "kor"),
        squeeze=rng.choice([0, 0, rng.random() ** 0.5]),
        wide_latin=rng.random() < (0.6 if vertical else 0.2 if lang == "jpn" else 0.04),
        numbers_across=vertical and rng.random() < 0.4,
        turn_colons=lang == "jpn",
        script_size=rng.uniform(0.55, 0.7),
        raise_note_marks=not vertical and rng.random() < 0.4,
        marks_aside=lang != "jpn" and rng.random() < 0.5,
        bracket_depth=rng.choice([1, 1, rng.uniform(0.55, 1)]),
        comb_px=rng.randint(36, 76) if not vertical and rng.random() < 0.06 else 0,
        half_width=half_width,
    )


def set_line(text: str, style: Style, length_px: int) -> SetLine:
    """Set as much of the text as fits. Characters that no face of the style has are left out."""
    ink = np.zeros((ACROSS_PX, length_px + 2 * EM_PX), np.uint8)
    texts: list[str] = []
    boxes, spaced = [], []
    pen, consumed, space, previous = EM_PX / 2, 0, False, ""
    notes = {place for mark in _NOTE_MARKS.finditer(text) for place in range(*mark.span()) if style.raise_note_marks}
    in_numbers = {place for number in _LONG_NUMBERS.finditer(text) for place in range(*number.span())}
    for token in style.tokens.findall(text):
        if token in " \u3000":
            space = bool(texts)
            pen += (style.space_px if token == " " else EM_PX) + style.tracking_px
            consumed += 1
            continue
        if token == BLANK:
            row = BAND_HIGH_PX - 5 + len(text) % 9
            ink[row : row + 2 + len(text) % 2, int(pen) : int(pen) + EM_PX + 1] = 255 * (not style.vertical)
            pen, consumed, space = min(pen + EM_PX, length_px + EM_PX), consumed + 1, bool(texts)
            continue
        printed = widen(token) if style.wide_latin and len(token) == 1 and token.isalnum() else token
        glyph = _glyph(printed, style)
        if token == "☑" and not style.vertical and (box := _glyph("□", style)) and (consumed + len(text)) % 4:
            glyph = _ticked(box, _glyph("√", style), Random(text))
        if glyph is None:
            consumed += len(token)
            continue
        if token in _SHAPES and not style.vertical and (consumed + len(text)) % 4 == 0:
            glyph = _resized(glyph, 0.55 + len(text) % 4 / 10, BASELINE_EM)
        if consumed in notes:
            glyph = _as_script(glyph, style.script_size, raised=True)
        if is_boxed := bool(style.comb_px and consumed in in_numbers):
            glyph = glyph._replace(left=(style.comb_px - glyph.ink.shape[1]) // 2, advance=style.comb_px)
        if not space and _is_script_change(previous, printed):
            pen += style.latin_gap_px
        if style.squeeze:  # Letter spacing then stops at the inside of a bracket.
            pen -= max(style.tracking_px, 0) * (previous in _OPENING or token in _CLOSING)
        if pen + glyph.advance > length_px + EM_PX / 2:
            break
        if is_boxed:
            _draw_box(ink, round(pen), style)
        height, width = glyph.ink.shape
        start = max(0, round(pen + glyph.left))
        low = min(max(0, _EM_TOP + glyph.top), max(0, ACROSS_PX - height))
        target = ink[low : low + height, start : start + width]
        np.maximum(target, glyph.ink[: target.shape[0], : target.shape[1]], out=target)
        texts.append(printed)
        boxes.append((start, start + width, low, low + height))
        spaced.append(space)
        pen += glyph.advance + style.tracking_px * (0 if is_boxed else 0.3 if printed.isascii() else 1)
        consumed, space, previous = consumed + len(token), False, printed
    used = ink[:, : int(min(pen, length_px + EM_PX)) + EM_PX // 2]
    return SetLine(used, texts, np.array(boxes, np.float32).reshape(-1, 4), spaced, consumed)


def _is_script_change(left: str, right: str) -> bool:
    latin, other = (left, right) if left.isascii() else (right, left)
    return latin.isascii() and bool(is_latin_or_digit(latin) and is_cjk_letter(other))


def _glyph(token: str, style: Style) -> Glyph | None:
    if token in LIGATURES:
        return style.latin[LIGATURES[token]]
    if len(token) > 1 or (style.numbers_across and token in "0123456789"):
        return _number_across(token, style.latin) if token.isascii() else _voiced_kana(token, style)
    if token in _SCRIPTS and not style.vertical:
        plain, raised = _SCRIPTS[token]
        full_size = _glyph(plain, style)
        return full_size and _as_script(full_size, style.script_size, raised)
    # Quotation marks, dashes and signs come from the Latin face in some documents.
    is_latin = token < "\u0500" or (token < "\u2300" and style.space_px < 0.33 * EM_PX)
    faces = (style.latin, style.face) if is_latin else (style.face,)
    source = next((face for face in (*faces, *style.fallbacks) if token in face), None)
    if source is None:
        return None
    glyph = source[token]
    if style.half_width and token.isascii():
        glyph = _in_half_square(glyph, at_left=token in ",.:;")
    if token == "ㆍ" and style.marks_aside and "、" in source:  # Brush-like faces draw it as a short stroke.
        stroke = source["、"].ink
        glyph = Glyph(stroke, round((glyph.advance - stroke.shape[1]) / 2), (EM_PX - len(stroke)) // 2, glyph.advance)
    if style.vertical:
        glyph = _stand_in_column(token, glyph, style)
    if style.bracket_depth < 1 and token in _OPENING | _CLOSING:
        height, width = glyph.ink.shape
        size = max(3, round(width * style.bracket_depth)), height
        glyph = glyph._replace(ink=cv2.resize(np.ascontiguousarray(glyph.ink), size).astype(np.uint8))
    if style.squeeze and token in _SQUEEZABLE:
        width = glyph.ink.shape[1]
        keep = 1 - 0.85 * style.squeeze
        glyph = glyph._replace(left=round(glyph.left * keep), advance=width + (glyph.advance - width) * keep)
    return glyph


def _stand_in_column(char: str, glyph: Glyph, style: Style) -> Glyph:
    height, width = glyph.ink.shape
    folded = fold(char)
    if folded in _TURNED or char < "\u0500" or "ｦ" <= char <= "ﾟ" or (style.turn_colons and folded == ":"):
        # A quarter turn clockwise, transposed into the strip, is a flip across the line.
        return Glyph(glyph.ink[::-1], glyph.left, EM_PX - glyph.top - height, glyph.advance)
    along, across = glyph.top, glyph.left + round((EM_PX - glyph.advance) / 2)
    if folded in _CORNERED and glyph.left + width / 2 < 0.4 * EM_PX:
        along, across = max(2, along - round(0.58 * EM_PX)), across + round(0.58 * EM_PX)
    elif style.marks_aside and folded in _SET_ASIDE | _CORNERED:
        across = EM_PX - 5 - width
    elif char in _SMALL_KANA:
        along, across = along - 5, across + 5
    return Glyph(glyph.ink.T, along, across, EM_PX)


def _as_script(glyph: Glyph, size: float, raised: bool) -> Glyph:
    return _resized(glyph, size, BASELINE_EM - 0.36 if raised else BASELINE_EM + 0.12)


def _resized(glyph: Glyph, size: float, baseline_em: float) -> Glyph:
    height, width = (max(1, round(length * size)) for length in glyph.ink.shape)
    top = round(EM_PX * baseline_em - (BASELINE_EM * EM_PX - glyph.top) * size)
    ink = cv2.resize(glyph.ink, (width, height), interpolation=cv2.INTER_AREA).astype(np.uint8)
    return Glyph(ink, round(glyph.left * size), top, glyph.advance * size)


def _ticked(box: Glyph, root: Glyph | None, rng: Random) -> Glyph:
    """On forms a box is mostly ticked with a pen, or with a √ that is typed over it."""
    height, width = box.ink.shape
    ink = np.pad(box.ink, ((8, 12), (0, 10)))
    if root and rng.random() < 0.5:
        size = round(width * rng.uniform(0.5, 0.9)), min(len(ink), round(height * rng.uniform(0.75, 1.25)))
        top, left = rng.randint(0, len(ink) - size[1]), rng.randint(2, ink.shape[1] - size[0])
        ink[top : top + size[1], left : left + size[0]] |= cv2.resize(root.ink, size).astype(np.uint8)
    else:
        low = rng.uniform(0.35, 0.8) * width, 8 + rng.uniform(0.7, 1.25) * height
        start = low[0] - rng.uniform(0.15, 0.4) * width, low[1] - rng.uniform(0.2, 0.5) * height
        end = low[0] + rng.uniform(0.3, 0.7) * width, 8 + rng.uniform(-0.25, 0.3) * height
        cv2.polylines(ink, [np.array([start, low, end], np.int32)], False, 255, rng.randint(1, 4), cv2.LINE_AA)
    _, top, width, height = cv2.boundingRect(ink)
    return Glyph(ink[top : top + height, :width], box.left, box.top - 8 + top, box.advance)


def _draw_box(ink: NDArray[np.uint8], left: int, style: Style) -> None:
    """Draw one box of a comb field. In some, neighbours share no wall, or there are only teeth on a line."""
    inset, reach = 4 * (style.comb_px % 4 == 0), max(25, min(38, style.comb_px // 2))
    top = ACROSS_PX // 2 + (reach // 3 if style.comb_px % 7 == 0 else -reach)
    corners = (left + inset, top), (left + style.comb_px - inset, ACROSS_PX // 2 + reach)
    walls = cv2.rectangle(np.zeros_like(ink), *corners, 255, 1 + style.comb_px % 3)
    first_row = top + 3 * (top > ACROSS_PX // 2)
    np.maximum(ink[first_row:], walls[first_row:], out=ink[first_row:])


def _in_half_square(glyph: Glyph, at_left: bool) -> Glyph:
    height, width = glyph.ink.shape
    width = min(width, EM_PX // 2 - 2)
    ink = cv2.resize(glyph.ink, (width, height), interpolation=cv2.INTER_AREA).astype(np.uint8)
    return Glyph(ink, 2 + height % 3 if at_left else (EM_PX // 2 - width) // 2, glyph.top, EM_PX / 2)


def _voiced_kana(pair: str, style: Style) -> Glyph | None:
    """A half-width kana and its voicing mark are one segment, as their full-width form is."""
    kana, mark = (_glyph(char, style) for char in pair)
    if kana is None or mark is None or style.vertical:
        return None
    top, mark_left = min(kana.top, mark.top), max(0, round(kana.advance) + mark.left - kana.left)
    ink = np.zeros((2 * EM_PX, 3 * EM_PX), np.uint8)
    for part, left in ((kana, 0), (mark, mark_left)):
        ink[part.top - top :, left:][: part.ink.shape[0], : part.ink.shape[1]] |= part.ink
    _, _, width, height = cv2.boundingRect(ink)
    return Glyph(ink[:height, :width], kana.left, top, kana.advance + mark.advance)


def _number_across(digits: str, face: Atlas) -> Glyph | None:
    if not all(digit in face for digit in digits):
        return None
    height, widest = face[digits[0]].ink.shape[0], 15 if len(digits) == 3 else 21
    parts = [cv2.resize(face[digit].ink, (min(widest, face[digit].ink.shape[1]), height)) for digit in digits]
    ink = np.hstack([np.pad(part, ((0, 0), (0, 3))) for part in parts])[:, :-3].astype(np.uint8)
    return Glyph(ink.T, (EM_PX - height) // 2, (EM_PX - ink.shape[1]) // 2, EM_PX)
