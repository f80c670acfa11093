"""Composes pages of the kinds that the training PDFs are short of: columns, colour, ruby, leaders and seals."""

from __future__ import annotations

from dataclasses import replace
from random import Random

import cv2
import numpy as np

from spotter.boxes import Box
from training.synthesis import ornaments
from training.synthesis.atlas import EM_PX
from training.synthesis.blocks import BlockPrinter
from training.synthesis.figures import any_colour, draw_figure, picture, seal
from training.synthesis.printer import SIDE_PX, Setting
from training.synthesis.sheets import Sheet
from training.synthesis.typeset import draw_style, set_line
from training.synthesis.wear import Ink

_LONE_SHARE, _SHOW_THROUGH_SHARE, _SOLID_SHARE = 0.1, 0.2, 0.2
# The other shares and sizes are guesses at what real pages hold. They only need to be varied enough.


class _Composer(BlockPrinter):
    def compose(self, border_share: float) -> Sheet:
        rng, margin = self.rng, self.rng.choice([4, 20, 50, 90])
        if rng.random() < _LONE_SHARE:
            return self._lone_things()
        if rng.random() < border_share:
            margin = self._border()
        self._divide(Box(margin, margin, SIDE_PX - margin, SIDE_PX - margin), rng.randint(1, 4))
        if rng.random() < 0.3:
            self.overprint()
        return self.sheet

    def back(self) -> Ink:
        """Return a plain page of prose."""
        self.sheet.rgb[:], self.sparse, self.colourful = 255, False, False
        style, pitch_px = draw_style(self.lang, self.vertical, self.rng), round(self.em_px * self.rng.uniform(1.3, 2))
        self._prose(
            Box(30, 30, SIDE_PX - 30, SIDE_PX - 30), Setting(style, self.em_px, pitch_px, (0, 0, 0), (255,) * 3)
        )
        return self.sheet.rgb

    def _border(self) -> int:
        """Draw a certificate's border, and return the margin inside it."""
        rng, margin = self.rng, self.rng.randint(4, 50)
        for _ in range(rng.choice([1, 1, 2])):
            thickness = round(self.em_px * rng.uniform(0.5, 2.4))
            colour = rng.choice([self._pen(self.paper), any_colour(rng, 40, 210)])
            self._print(ornaments.border(SIDE_PX - 2 * margin, thickness, rng), margin, margin, colour)
            margin += thickness + rng.randint(2, 9)
        return margin + rng.randint(8, 50)

    def _lone_things(self) -> Sheet:
        """Scatter single characters and lines of ellipses, which have no neighbours to vouch for them."""
        rng = self.rng
        for middle in range(70, SIDE_PX - 60, 150):
            style, start = draw_style(self.lang, self.vertical and rng.random() < 0.3, rng), rng.randint(20, 150)
            kind = Setting(style, rng.randint(18, 40), 0, self._pen(self.paper), self.paper)
            has_ellipses = rng.random() < 0.4
            while start < SIDE_PX - 100:
                ellipses = (
                    "「" + "…" * rng.randint(2, 8) + rng.choice(["", self._words(3), self._words(2) + "……"]) + "」"
                )
                text = ellipses if has_ellipses else rng.choice(["一", "一", "二", "三", "川", "--", self._words(1)])
                start = self._line(text, kind, start, SIDE_PX, middle).end + rng.randint(110, 220)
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
        fill(box, Setting(style, em_px, round(em_px * leading), self._pen(ground), ground))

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
            self._print(ink, rng.randrange(SIDE_PX - 200), rng.randrange(SIDE_PX - 200), colour, overprint=True)


def composed_sheet(rng: Random, border_share: float = 0.2) -> Sheet:
    sheet = _Composer(rng).compose(border_share)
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
