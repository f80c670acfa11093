"""Composes pages of the kinds that the training PDFs are short of: columns, colour, ruby, leaders and seals."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple

import cv2
import numpy as np

from dictionaries.language.scripts import is_cjk_letter
from spotter.boxes import Box
from training.corpus import FOLDERS
from training.synthesis import ornaments, wording
from training.synthesis.atlas import EM_PX
from training.synthesis.figures import Colour, any_colour, draw_figure, picture, seal
from training.synthesis.sheets import Sheet
from training.synthesis.typeset import ACROSS_PX, BAND_HIGH_PX, BAND_LOW_PX, Style, draw_style, set_line
from training.synthesis.wear import Ink

_SIDE_PX = 900
_LONE_SHARE, _SHOW_THROUGH_SHARE, _SOLID_SHARE = 0.1, 0.2, 0.2
_LUMA = np.array([0.299, 0.587, 0.114])
_MID_GREY, _LEAST_CONTRAST = 125, 45
# The other shares and sizes are guesses at what real pages hold. They only need to be varied enough.


class _Extent(NamedTuple):
    """Where a printed line starts and ends, along its direction."""

    start: int
    end: int


@dataclass(frozen=True)
class _Type:
    """How one block is set."""

    style: Style
    em_px: int
    pitch_px: int
    colour: Colour
    ground: Colour
    outline: Colour | None = None
    """The colour of a rim around the letters, as subtitles have."""


class _Composer:
    def __init__(self, rng: Random) -> None:
        self.rng, self.lang = rng, rng.choice(list(FOLDERS))
        self.vertical = rng.random() < (0.55 if self.lang in ("chi_tra", "jpn") else 0.15)
        self.colourful, self.em_px = rng.random() < 0.4, rng.randint(17, 26)
        self.paper = any_colour(rng) if self.colourful and rng.random() < 0.4 else (255, 255, 255)
        self.sheet = Sheet(
            np.full((_SIDE_PX, _SIDE_PX, 3), self.paper, np.uint8), np.zeros((_SIDE_PX, _SIDE_PX), np.uint8), self.lang
        )
        self.sparse = rng.random() < 0.15

    def compose(self) -> Sheet:
        rng, margin = self.rng, self.rng.choice([4, 20, 50, 90])
        if rng.random() < _LONE_SHARE:
            return self._lone_things()
        if rng.random() < 0.2:
            margin = self._border()
        self._divide(Box(margin, margin, _SIDE_PX - margin, _SIDE_PX - margin), rng.randint(1, 4))
        if rng.random() < 0.3:
            self.overprint()
        return self.sheet

    def back(self) -> Ink:
        """Return a plain page of prose."""
        self.sheet.rgb[:], self.sparse, self.colourful = 255, False, False
        style, pitch_px = draw_style(self.lang, self.vertical, self.rng), round(self.em_px * self.rng.uniform(1.3, 2))
        self._prose(
            Box(30, 30, _SIDE_PX - 30, _SIDE_PX - 30), _Type(style, self.em_px, pitch_px, (0, 0, 0), (255,) * 3)
        )
        return self.sheet.rgb

    def _border(self) -> int:
        """Draw a certificate's border, and return the margin inside it."""
        rng, margin = self.rng, self.rng.randint(4, 50)
        for _ in range(rng.choice([1, 1, 2])):
            thickness = round(self.em_px * rng.uniform(0.5, 2.4))
            colour = rng.choice([self._pen(self.paper), any_colour(rng, 40, 210)])
            self._print(ornaments.border(_SIDE_PX - 2 * margin, thickness, rng), margin, margin, colour)
            margin += thickness + rng.randint(2, 9)
        return margin + rng.randint(8, 50)

    def _ornaments(self, box: Box, kind: _Type) -> None:
        """Set bands of ornaments and bar codes between some lines."""
        rng, (start, end, middles) = self.rng, self._rows(box, kind)
        for middle in middles[::2]:
            if rng.random() < 0.4:
                self._line(self._words(14), kind, start, end, middle)
                continue
            thickness = max(6, round(kind.em_px * rng.uniform(0.6, 1.6)))
            ink = ornaments.band(thickness, rng.randint((end - start) // 3 + 1, end - start), rng)
            place = start, middle - thickness // 2
            self._print(ink.T if kind.style.vertical else ink, *place[:: -1 if kind.style.vertical else 1], kind.colour)

    def _subtitles(self, box: Box, kind: _Type) -> None:
        rng = self.rng
        self.sheet.rgb[box.top : box.bottom, box.left : box.right] = picture(box.height, box.width, rng)
        fill, rim = rng.choice([(255, 255, 255)] * 3 + [any_colour(rng, 170)]), any_colour(rng, 0, rng.choice([0, 90]))
        fill, rim = (rim, fill) if rng.random() < 0.25 else (fill, rim)
        em = round(kind.em_px * rng.uniform(1.1, 2))
        kind = _Type(replace(kind.style, tracking_px=0), em, round(em * rng.uniform(1.2, 2.5)), fill, rim, rim)
        start, end, middles = self._rows(box, kind)
        for middle in middles[:3]:
            self._line(self._words(rng.randint(4, 14)), kind, start, end, middle, 0.5)

    def _primer(self, box: Box, kind: _Type) -> None:
        """Set widely spaced characters, each with its pinyin above it."""
        rng, em = self.rng, round(kind.em_px * self.rng.uniform(1, 1.7))
        style, step = replace(draw_style("chi_sim", False, rng), tracking_px=0), em * rng.uniform(1.25, 1.7)
        style = replace(style, wide_latin=False, half_width=False)
        small = replace(kind, style=style, em_px=round(em * rng.uniform(0.42, 0.55)))
        large = replace(kind, style=replace(style, tracking_px=(step / em - 1) * EM_PX), em_px=em)
        for middle in range(box.top + round(1.3 * em), box.bottom - em // 2, round(em * rng.uniform(1.9, 2.6))):
            text = "".join(filter(is_cjk_letter, wording.prose("chi_sim", rng, rng.randint(4, 30))))
            first, last = self._line(text, large, box.left + em // 3, box.right, middle)
            for centre in np.arange(first + em / 2, last, step).tolist():
                self._line(wording.pinyin(rng), small, centre - em, centre + em, middle - 0.88 * em, 0.5)

    def _lone_things(self) -> Sheet:
        """Scatter single characters and lines of ellipses, which have no neighbours to vouch for them."""
        rng = self.rng
        for middle in range(70, _SIDE_PX - 60, 150):
            style, start = draw_style(self.lang, self.vertical and rng.random() < 0.3, rng), rng.randint(20, 150)
            kind = _Type(style, rng.randint(18, 40), 0, self._pen(self.paper), self.paper)
            has_ellipses = rng.random() < 0.4
            while start < _SIDE_PX - 100:
                ellipses = (
                    "「" + "…" * rng.randint(2, 8) + rng.choice(["", self._words(3), self._words(2) + "……"]) + "」"
                )
                text = ellipses if has_ellipses else rng.choice(["一", "一", "二", "三", "川", "--", self._words(1)])
                start = self._line(text, kind, start, _SIDE_PX, middle).end + rng.randint(110, 220)
        return self.sheet

    def _divide(self, box: Box, depth: int) -> None:
        rng = self.rng
        side_by_side = rng.random() < box.width / (box.width + box.height) * 0.8
        length, gap = box.width if side_by_side else box.height, int(self.em_px * rng.uniform(0.6, 2.4))
        if not depth or length < 9 * self.em_px:
            return self._block(box)
        ruled = rng.random() < 0.3
        gap += 0 if ruled or side_by_side == self.vertical else self.em_px
        gap = round(gap * rng.uniform(0.45, 1)) if ruled else gap
        cut = int(length * rng.uniform(0.2, 0.8)) + (box.left if side_by_side else box.top)
        if ruled:
            self._rule(
                Box(cut, box.top, cut, box.bottom) if side_by_side else Box(box.left, cut, box.right, cut), self.paper
            )
        first, second = ("right", "left") if side_by_side else ("bottom", "top")
        self._divide(box._replace(**{first: cut - gap // 2}), depth - 1)
        self._divide(box._replace(**{second: cut + gap // 2}), depth - 1)

    def _pen(self, ground: Colour) -> Colour:
        """Return a colour that can be read on the ground."""
        rng = self.rng
        while self.colourful and rng.random() < 0.6:
            colour = any_colour(rng) if rng.random() < 0.7 else (rng.randrange(256),) * 3
            if abs(np.subtract(colour, ground) @ _LUMA) > _LEAST_CONTRAST:
                return colour
        return (0, 0, 0) if ground @ _LUMA > _MID_GREY else (255, 255, 255)

    def _rule(self, box: Box, ground: Colour, width: int = 0) -> None:
        width = width or self.rng.randint(1, 3)
        cv2.rectangle(
            self.sheet.rgb, box[:2], box[2:], (40, 40, 40) if ground @ _LUMA > _MID_GREY else (200, 200, 200), width
        )
        cv2.rectangle(self.sheet.rules, box[:2], box[2:], 1, width)

    def _block(self, box: Box) -> None:
        rng, ground = self.rng, self.paper
        if min(box.width, box.height) < 2 * self.em_px or (self.sparse and rng.random() < 0.5):
            return
        area = self.sheet.rgb[box.top : box.bottom, box.left : box.right]
        if rng.random() < 0.15:
            return draw_figure(area, self._pen(ground), self.em_px, rng)
        framed = rng.random() < (0.55 if self.colourful else 0.14)
        if framed and self.colourful:
            area[:] = ground = any_colour(rng, *rng.choice([(0, 255), (0, 90), (200, 255)]))
            if rng.random() < 0.35:
                share = rng.uniform(0.15, 0.5)
                area[:] = cv2.addWeighted(area, 1 - share, picture(box.height, box.width, rng), share, 0)
        elif framed and rng.random() < 0.4:
            area[:] = ground = (rng.choice([20, 190, 220]),) * 3
        elif framed:
            self._rule(box, ground)
        inset = framed * rng.randint(3, self.em_px // 2)
        box = Box(box.left + inset, box.top + inset, box.right - inset, box.bottom - inset)
        shares = {
            self._prose: 40, self._headings: 15, self._table: 25, self._contents: 6, self._ornaments: 7,
            self._subtitles: 4, self._primer: 3,
        }  # fmt: skip
        (fill,) = rng.choices(list(shares), list(shares.values()))
        vertical = (self.vertical != (rng.random() < 0.12)) and (fill != self._table or rng.random() < 0.15)
        style = draw_style(self.lang, vertical, rng)
        em_px = round(self.em_px * rng.choice([1, 1, 1, rng.uniform(0.65, 1.4)]))
        leading = rng.choice([rng.uniform(1.08, 1.35), rng.uniform(1.3, 2.1), rng.uniform(1.3, 2.1)])
        leading = rng.uniform(1, 1.08) if rng.random() < _SOLID_SHARE else leading
        # Lines must stand further apart than their letters, or nobody could tell the direction.
        leading += max(0.0, style.tracking_px / EM_PX)
        fill(box, _Type(style, em_px, round(em_px * leading), self._pen(ground), ground))

    def _line(self, text: str, kind: _Type, start: float, end: float, middle: float, align: float = 0) -> _Extent:
        """Print as much of the text as fits between start and end."""
        scale, vertical = kind.em_px / EM_PX, kind.style.vertical
        line = set_line(text, kind.style, max(0, int((end - start) / scale)))
        if not line.texts:
            return _Extent(int(start), int(start))
        left = int(start - kind.em_px / 2 + align * max(0, end - start - line.boxes[-1, 1] * scale + kind.em_px / 2))
        ink = cv2.resize(cv2.blur(line.ink, (2, 2)) if scale < 0.7 else line.ink, None, fx=scale, fy=scale)
        top = round(middle - ACROSS_PX / 2 * scale)
        ink, corner = (ink.T, (top, left)) if vertical else (ink, (left, top))
        if kind.outline:
            pen = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (3 + 2 * (kind.em_px // 22),) * 2)
            self._print(cv2.dilate(np.ascontiguousarray(ink), pen), *corner, kind.outline)
        self._print(ink, *corner, kind.colour)
        spans, band = line.boxes[:, :2] * scale + left, (BAND_HIGH_PX - BAND_LOW_PX) * scale
        light = bool(np.subtract(kind.colour, kind.ground) @ _LUMA > 0)
        self.sheet.add_line(line.texts, spans, top + ACROSS_PX / 2 * scale, band, vertical, light)
        return _Extent(int(spans[0, 0]), int(spans[-1, 1]))

    def _print(self, ink: Ink, left: int, top: int, colour: Colour, overprint: bool = False) -> None:
        height, width = self.sheet.rules.shape
        ink = ink[max(0, -top) : max(0, height - top), max(0, -left) : max(0, width - left)]
        if not ink.size:
            return
        area = self.sheet.rgb[max(top, 0) :, max(left, 0) :][: ink.shape[0], : ink.shape[1]]
        share = ink.astype(np.float32) / 255
        printed = cv2.blendLinear(cv2.add(np.zeros_like(area), (*colour, 0)), area, share, 1 - share)
        area[:] = np.minimum(area, printed) if overprint else printed

    def _bar(self, kind: _Type, start: float, end: float, low: float, high: float) -> Ink:
        """Return the page's pixels between these places along and across the block's lines."""
        page = self.sheet.rgb.transpose(1, 0, 2) if kind.style.vertical else self.sheet.rgb
        return page[max(0, int(low)) : max(0, int(high)), max(0, int(start)) : max(0, int(end))]

    def _rows(self, box: Box, kind: _Type) -> tuple[int, int, range]:
        """Return the start and end of the block's lines, and their middles."""
        left, top, right, bottom = box
        start, end, low, high = (top, bottom, left, right) if kind.style.vertical else (left, right, top, bottom)
        middles = range(low + kind.em_px // 2, high - kind.em_px // 2 + 1, kind.pitch_px)
        return start, end, middles[: self.rng.randint(1, 3)] if self.sparse else middles

    def _words(self, count: int) -> str:
        rng = self.rng
        if rng.random() < 0.25:
            return rng.choice([wording.number(rng), wording.oddity(self.lang, rng), str(rng.randrange(10))])
        if count == 1 and rng.random() < 0.25:
            return rng.choice("一一二三川-1")
        text = wording.prose(self.lang, rng, 4 * count + 8)
        return "".join(char for char in text if is_cjk_letter(char) or (char == " " and count > 3))[:count]

    def _prose(self, box: Box, kind: _Type) -> None:
        rng, em = self.rng, kind.em_px
        roomy, latin = kind.pitch_px > 1.55 * em, rng.random() < 0.12 and not kind.style.vertical
        with_ruby, with_dots, ruled = (
            roomy and rng.random() < share for share in (0.2, 0.05 + 0.3 * kind.style.vertical, 0.1)
        )
        side, unpunctuated = 1 if kind.style.vertical else -1, with_dots or rng.random() < 0.1
        ruby = replace(kind, em_px=em // 2)
        start, end, middles = self._rows(box, kind)
        for middle in middles:
            count = (end - start) // em * 2 + 2 if rng.random() < 0.75 else rng.randint(1, (end - start) // em + 1)
            text = wording.english(rng, 2 * count) if latin else wording.prose(self.lang, rng, count)
            if unpunctuated and not latin:
                text = "".join(filter(str.isalpha, text))
            if rng.random() < 0.04:
                text = "「" + "…" * rng.choice([2, 2, 4, 6]) + rng.choice(["", text[:3], text[:3] + "……"]) + "」"
            line_start, line_kind = start + em * rng.choice([0, 0, 0, 0, 0, 1, 2]), kind
            if self.colourful and rng.random() < 0.25:  # Some words are coloured, highlighted or selected.
                line_start = self._line(text[: rng.randint(0, 8)], kind, line_start, end, middle).end + 2
                ground, words = rng.choice([kind.ground, any_colour(rng)]), rng.randint(2, 7)
                stop = min(end, line_start + words * em + 1)
                self._bar(kind, line_start, stop, middle - 0.55 * em, middle + 0.56 * em)[:] = ground
                marked = replace(kind, colour=self._pen(ground), ground=ground)
                self._line(wording.prose(self.lang, rng, 2 * words + 2), marked, line_start, stop, middle)
                line_start = stop
            first, last = self._line(text, line_kind, line_start, end, middle)
            if rng.random() < 0.06:
                low = middle - side * 0.55 * em
                self._bar(kind, rng.uniform(start, last), last + rng.choice([0, 4 * em]), low, low + 2)[:] = kind.colour
            if ruled:
                edge = middle + kind.pitch_px // 2
                self._rule(Box(edge, start, edge, end) if side > 0 else Box(start, edge, end, edge), kind.ground, 1)
            for place in range(first, last - em, 4 * em) if with_ruby else ():
                if rng.random() < 0.6:
                    self._line(self._words(rng.randint(2, 6)), ruby, place, place + 2.6 * em, middle + side * 0.78 * em)
            share = rng.choice([0.15, 0.3, 1])
            for place in range(first + em // 2, last, em) if with_dots and not with_ruby else ():
                if rng.random() < share:
                    centre = (middle + int(0.66 * em), place) if side > 0 else (place, middle + int(0.66 * em))
                    cv2.circle(self.sheet.rgb, centre, em // 7, kind.colour, -1 if share == 1 else 1, cv2.LINE_AA)

    def _headings(self, box: Box, kind: _Type) -> None:
        rng = self.rng
        start, end, middles = self._rows(box, kind)
        low = middles.start - kind.em_px // 2
        while (em := round(self.em_px * rng.choice([1, 1.3, 1.6, 2, rng.uniform(2, 4.5)]))) + low < middles.stop:
            tracking = rng.choice([0, 0, 0, rng.uniform(0, 2)]) * EM_PX
            style = replace(draw_style(self.lang, kind.style.vertical, rng), tracking_px=tracking)
            heading = replace(kind, style=style, em_px=em, colour=self._pen(kind.ground))
            text = wording.english(rng, 20) if rng.random() < 0.12 else self._words(rng.choice([1, 2, 4, 7, 14]))
            self._line(text, heading, start, end, low + em / 2, rng.choice([0, 0.5, rng.random()]))
            low += round(em * (rng.uniform(1.15, 2) + tracking / EM_PX + 3 * self.sparse))

    def _table(self, box: Box, kind: _Type) -> None:
        rng, em = self.rng, kind.em_px
        is_tight = rng.random() < 0.4 and not kind.style.vertical  # Its narrow columns then look like vertical text.
        pitch_px = round(em * rng.uniform(1.05, 1.3) if is_tight else max(kind.pitch_px, em * rng.uniform(1.3, 2.4)))
        kind = replace(kind, pitch_px=pitch_px, style=replace(kind.style, tracking_px=0) if is_tight else kind.style)
        start, end, middles = self._rows(box, kind)
        ruled, half = rng.random() < (0.25 if is_tight else 0.65), kind.pitch_px // 2
        pad = em * (rng.uniform(0.15, 0.5) if ruled else 0.8)
        while end - start > 2 * em:
            stop = min(end, start + round(em * rng.uniform(1.1, 8) + 2 * pad))
            entry, align = self._column_of_entries(), rng.choice([0, 0.5, 1])
            for middle in middles[1:-1]:
                if ruled:
                    low, high = middle - half, middle - half + kind.pitch_px
                    cell = Box(low, start, high, stop) if kind.style.vertical else Box(start, low, stop, high)
                    self._rule(cell, kind.ground, 1)
                if rng.random() < 0.8 + 0.17 * is_tight:
                    self._line(entry(), kind, start + pad, stop - pad, middle, align)
            start = stop

    def _column_of_entries(self) -> Callable[[], str]:
        """Return what draws the entries of one column."""
        rng, repeated = self.rng, [self._words(self.rng.randint(1, 3)) for _ in range(2)]
        kinds = {
            lambda: rng.choice([wording.number(rng)] * 5 + ["-", "-", "--", "1", "7"]): 15,
            lambda: wording.amount(rng): 15,
            lambda: str(rng.randrange(10, 100) if len(repeated[0]) > 1 else rng.randrange(1, 20)): 16,
            lambda: rng.choice("○○○××△●◎√-①②③"): 7,
            lambda: rng.choice(repeated): 12,
            lambda: self._words(rng.randint(1, 6)): 35,
        }
        return rng.choices(list(kinds), list(kinds.values()))[0]

    def _contents(self, box: Box, kind: _Type) -> None:
        rng, em = self.rng, kind.em_px
        start, end, middles = self._rows(box, kind)
        step, drop = rng.uniform(0.2, 0.7) * em, rng.choice([0, 0, 0.33 * em * (not kind.style.vertical)])
        dash, dot, room = rng.choice([1, 1, 1, 2]), rng.choice([2, 2, 3]), rng.uniform(0.1, 0.6) * em
        for middle in middles:
            last = self._line(self._words(rng.randint(2, 9)), kind, start, end - 5 * em, middle).end
            first = self._line(str(rng.randrange(rng.choice([10, 300]))), kind, end - 3 * em, end, middle, 1)[0]
            for place in np.arange(last + room, first - room, step).tolist():
                self._bar(kind, place, place + dot * dash, middle + drop - 1, middle + drop - 1 + dot)[:] = kind.colour

    def overprint(self) -> None:
        """Add seals, or a slanted watermark. Neither is the page's text."""
        rng, style = self.rng, draw_style(self.lang, False, self.rng)
        for _ in range(rng.randint(1, 4)):
            if (chance := rng.random()) < 0.2:
                ink, colour = (
                    ornaments.square_seal(rng.randint(2, 7) * self.em_px, rng),
                    (rng.randint(170, 255), 60, 60),
                )
            elif chance < 0.35:
                ink, colour = ornaments.rosette(rng.randint(3, 12) * self.em_px, rng), any_colour(rng, 150, 235)
            elif chance < 0.7:
                glyphs = [style.face[char].ink for char in rng.choices(style.face.letters, k=10)]
                ink, colour = seal(glyphs, rng.randint(3, 6) * self.em_px, rng), (rng.randint(190, 255), 50, 60)
            else:
                flat, turn = set_line(self._words(5), style, 400).ink, rng.uniform(20, 50)
                slant = cv2.getRotationMatrix2D((90, 0), turn, rng.uniform(0.8, 2))
                slant[:, 2] += (60, 250)
                ink = cv2.warpAffine(flat, slant, (600, 500))
                colour = (rng.randint(170, 225),) * 3
            self._print(ink, rng.randrange(_SIDE_PX - 200), rng.randrange(_SIDE_PX - 200), colour, overprint=True)


def composed_sheet(rng: Random) -> Sheet:
    sheet = _Composer(rng).compose()
    return with_show_through(sheet, rng) if rng.random() < _SHOW_THROUGH_SHARE else sheet


def with_overprint(sheet: Sheet, rng: Random) -> Sheet:
    composer = _Composer(rng)
    composer.sheet = replace(sheet, rgb=sheet.rgb.copy())
    composer.overprint()
    return composer.sheet


def with_show_through(sheet: Sheet, rng: Random) -> Sheet:
    """Let a page of prose on the back of the sheet show, mirrored and soft."""
    # In a book the lines of both sides stand in register, so a short line seems to run on.
    back = (
        np.roll(sheet.rgb, rng.randint(-3, 3), axis=0)
        if rng.random() < 0.5 and sheet.rgb.mean() > 200
        else _Composer(rng).back()
    )
    soft = cv2.GaussianBlur(back[:, ::-1], (0, 0), rng.uniform(0.5, 1.8))
    light = cv2.resize(1 - (1 - soft / np.float32(255)) * rng.uniform(0.1, 0.36), sheet.rules.shape[::-1])
    return replace(sheet, rgb=cv2.multiply(sheet.rgb, light, dtype=cv2.CV_8U))
