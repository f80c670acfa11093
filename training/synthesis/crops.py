"""Worn crops of labelled pages, with the maps that the line finder should give for them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import NamedTuple

import cv2
import numpy as np

from spotter.layout.maps import USUAL_THICKNESS_PX
from training.corpus import FOLDERS
from training.labelled.store import published_pages
from training.synthesis import capture
from training.synthesis.composing import composed_sheet
from training.synthesis.figures import picture
from training.synthesis.sheets import Run, Sheet, published_sheet
from training.synthesis.wear import Ink

_CROP_PX = 256
_POOL, _FULL_ENOUGH = 80, 12
_CROPS_A_SHEET = 24
"""Making a sheet costs as much as many crops of it. Crops are drawn from a pool of sheets, so that a batch is mixed."""
_PUBLISHED_SHARE, _TEXTLESS_SHARE = 0.36, 0.06
_CORE = 0.25
"""A line's core reaches this share of its thickness to either side of its middle, so close lines stay apart."""
_THICKNESS_RANGE_PX = (4.5, 100)
_UNLABELLED = -1


class Targets(NamedTuple):
    """Maps of half a crop's size."""

    level: Ink
    upright: Ink
    """The cores of the two directions."""
    log_thickness: Ink
    light: Ink
    rules: Ink
    weight: Ink
    """In the loss; 0 where the truth is not known."""

    @classmethod
    def blank(cls) -> Targets:
        blank = cls(*np.zeros((len(cls._fields), _CROP_PX // 2, _CROP_PX // 2), np.float32))
        blank.weight[:] = 1
        return blank


class Crop(NamedTuple):
    rgb: Ink
    targets: Targets


class _Labelled:
    """A sheet, with a map of which run each pixel belongs to."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.runs = np.array([Run(0, 0, 0, 1, False, False), *sheet.runs], np.float32)
        self.owners: Ink = np.zeros(sheet.rules.shape, np.int16)
        for left, top, right, bottom in np.array(sheet.unlabelled, int).reshape(-1, 4).clip(0).tolist():
            self.owners[top:bottom, left:right] = _UNLABELLED
        for number, run in enumerate(sheet.runs, 1):
            reach = 0.45 * run.thickness
            low, high, start, end = (
                max(0, round(edge))
                for edge in (run.middle - reach, run.middle + reach, run.start - reach, run.end + reach)
            )
            (self.owners.T if run.vertical else self.owners)[low:high, start:end] = number
        self.rules = cv2.dilate(sheet.rules, np.ones((5, 5), np.uint8))
        self.thickness = float(np.median([run.thickness for run in sheet.runs])) if sheet.runs else 20.0
        # Reducing by more than half would skip hairlines.
        self.halved = cv2.resize(sheet.rgb, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)

    def crop(self, rng: Random) -> Crop:
        """Return a part of the sheet, mostly near some text, as a scanner or a camera takes it."""
        height, width = self.owners.shape
        x, y, thickness = rng.uniform(0, width), rng.uniform(0, height), self.thickness
        if self.sheet.runs and rng.random() < 0.7:
            run = rng.choice(self.sheet.runs)
            along = rng.uniform(run.start, run.end)
            x, y = (run.middle, along) if run.vertical else (along, run.middle)
        em_px = math.exp(rng.uniform(math.log(7.5), math.log(rng.choice([18, 18, 26, 50]))))
        step, photographed = thickness / em_px, rng.random() < 0.3
        view = capture.View.draw(rng, photographed, _CROP_PX)
        turns = rng.randint(1, 3) if rng.random() < 0.12 else 0
        view = replace(view, degrees=min(max(view.degrees, -32), 32) + 90 * turns)
        grid = np.arange(1, _CROP_PX, 2, dtype=np.float32) - _CROP_PX / 2
        xs, ys = view.source(grid[None], grid[:, None])
        xs, ys = (xs + rng.uniform(-70, 70)) * step + x, (ys + rng.uniform(-70, 70)) * step + y
        rgb, targets = self._picture(xs, ys, step, photographed, rng), self._targets(xs, ys, step, turns)
        if rng.random() < 0.06:
            rgb, targets = 255 - rgb, targets._replace(light=1 - targets.light)
        if photographed:
            rgb = capture.lit(rgb, rng)
        elif _survives_a_copier(rgb, targets) and rng.random() < 0.4:
            rgb = capture.copied(rgb, em_px, rng)
        return Crop(capture.recorded(rgb, em_px, rng), targets)

    def _picture(self, xs: Ink, ys: Ink, step: float, photographed: bool, rng: Random) -> Ink:
        source, zoom = (self.halved, 0.5) if step > 1.55 else (self.sheet.rgb, 1)
        columns, rows = (cv2.resize(places * zoom - 0.5, (_CROP_PX, _CROP_PX)) for places in (xs, ys))
        tone = source[1, 1].tolist() if rng.random() < 0.7 else [rng.randrange(256)] * 3
        around = cv2.merge([np.full(columns.shape, channel, np.uint8) for channel in tone])
        if photographed and (
            min(xs.min(), ys.min()) < 0 or xs.max() > self.owners.shape[1] or ys.max() > len(self.owners)
        ):
            around = picture(_CROP_PX, _CROP_PX, rng)
        return cv2.remap(source, columns, rows, cv2.INTER_LINEAR, around, cv2.BORDER_TRANSPARENT)

    def _targets(self, xs: Ink, ys: Ink, step: float, turns: int) -> Targets:
        owners, rules = (
            cv2.remap(labels, xs - 0.5, ys - 0.5, cv2.INTER_NEAREST) for labels in (self.owners, self.rules)
        )
        targets, inside = Targets.blank(), owners > 0
        start, end, middle, thickness, vertical, light = self.runs[owners[inside].astype(int)].T
        along, across = np.where(vertical, ys[inside], xs[inside]), np.where(vertical, xs[inside], ys[inside])
        # A lone 1 gets a core as wide as a narrow letter's.
        half_length = np.maximum((end - start) / 2 - 0.08 * thickness, 0.3 * thickness)
        depth = np.minimum(_CORE * thickness - abs(across - middle), half_length - abs(along - (start + end) / 2))
        core, upright = (0.5 + depth / step / 2).clip(0, 1), (vertical > 0) != turns % 2
        thickness_px = thickness / step
        in_range = (thickness_px > _THICKNESS_RANGE_PX[0]) & (thickness_px < _THICKNESS_RANGE_PX[1])
        targets.rules[:], targets.weight[:] = rules, owners != _UNLABELLED
        targets.level[inside], targets.upright[inside] = core * ~upright, core * upright
        targets.log_thickness[inside], targets.light[inside] = np.log(thickness_px / USUAL_THICKNESS_PX), light
        # Short runs are few pixels, and as bad to lose as long ones.
        targets.weight[inside] = in_range * (1.5 + 3 * thickness / (half_length + thickness))
        return targets


def _survives_a_copier(rgb: Ink, targets: Targets) -> bool:
    """A copier would wipe out pale or light type, and leave labels without text."""
    cores = targets.level + targets.upright
    greys = rgb[::2, ::2].max(axis=2)[cores > 0.5]
    is_dark_on_white = rgb[::4, ::4].mean() > 190 and (not len(greys) or np.percentile(greys, 4) < 130)
    return bool(is_dark_on_white and not targets.light[cores > 0].any())


def crops(seed: int) -> Iterator[Crop]:
    rng, pool = Random(seed), list[_Labelled]()
    pages = [page for lang in FOLDERS for page in published_pages(lang)]
    while True:
        sheet = published_sheet(rng.choice(pages)) if rng.random() < _PUBLISHED_SHARE else composed_sheet(rng)
        pool = [*pool[-_POOL:], _Labelled(sheet)]
        for _ in range(_CROPS_A_SHEET if len(pool) > _FULL_ENOUGH else 1):
            yield _without_text(rng) if rng.random() < _TEXTLESS_SHARE else rng.choice(pool).crop(rng)


def _without_text(rng: Random) -> Crop:
    return Crop(capture.recorded(picture(_CROP_PX, _CROP_PX, rng), USUAL_THICKNESS_PX, rng), Targets.blank())
