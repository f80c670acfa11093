"""Fills a box with one kind of block. The shares and sizes are guesses, which only need to be varied enough."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from dictionaries.language.scripts import is_cjk_letter
from spotter.boxes import Box
from training.synthesis import ornaments, wording
from training.synthesis.atlas import EM_PX
from training.synthesis.figures import any_colour, picture
from training.synthesis.printer import Printer, Setting
from training.synthesis.typeset import draw_style


class BlockPrinter(Printer):
    def _prose(self, box: Box, kind: Setting) -> None:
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

    def _headings(self, box: Box, kind: Setting) -> None:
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

    def _table(self, box: Box, kind: Setting) -> None:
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

    def _contents(self, box: Box, kind: Setting) -> None:
        rng, em = self.rng, kind.em_px
        start, end, middles = self._rows(box, kind)
        step, drop = rng.uniform(0.2, 0.7) * em, rng.choice([0, 0, 0.33 * em * (not kind.style.vertical)])
        dash, dot, room = rng.choice([1, 1, 1, 2]), rng.choice([2, 2, 3]), rng.uniform(0.1, 0.6) * em
        for middle in middles:
            last = self._line(self._words(rng.randint(2, 9)), kind, start, end - 5 * em, middle).end
            first = self._line(str(rng.randrange(rng.choice([10, 300]))), kind, end - 3 * em, end, middle, 1)[0]
            for place in np.arange(last + room, first - room, step).tolist():
                self._bar(kind, place, place + dot * dash, middle + drop - 1, middle + drop - 1 + dot)[:] = kind.colour

    def _ornaments(self, box: Box, kind: Setting) -> None:
        """Set bands of ornaments and bar codes between some lines."""
        rng, (start, end, middles) = self.rng, self._rows(box, kind)
        for middle in middles[::2]:
            if rng.random() < 0.4:
                self._line(self._words(14), kind, start, end, middle)
                continue
            thickness = max(6, round(kind.em_px * rng.uniform(0.6, 1.6)))
            ink = ornaments.band(thickness, rng.randint((end - start) // 3 + 1, end - start), rng)
            if kind.style.vertical:
                self._print(ink.T, middle - thickness // 2, start, kind.colour)
            else:
                self._print(ink, start, middle - thickness // 2, kind.colour)

    def _subtitles(self, box: Box, kind: Setting) -> None:
        rng = self.rng
        self.sheet.rgb[box.top : box.bottom, box.left : box.right] = picture(box.height, box.width, rng)
        fill, rim = rng.choice([(255, 255, 255)] * 3 + [any_colour(rng, 170)]), any_colour(rng, 0, rng.choice([0, 90]))
        fill, rim = (rim, fill) if rng.random() < 0.25 else (fill, rim)
        em = round(kind.em_px * rng.uniform(1.1, 2))
        kind = Setting(replace(kind.style, tracking_px=0), em, round(em * rng.uniform(1.2, 2.5)), fill, rim, rim)
        start, end, middles = self._rows(box, kind)
        for middle in middles[:3]:
            self._line(self._words(rng.randint(4, 14)), kind, start, end, middle, 0.5)

    def _primer(self, box: Box, kind: Setting) -> None:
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
