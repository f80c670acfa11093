"""Trains the network that finds the lines of a page: `python -m training.train_line_finder MINUTES`."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from random import Random

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import avg_pool2d, binary_cross_entropy_with_logits, pixel_shuffle

from spotter.layout.maps import USUAL_THICKNESS_PX
from training.corpus import FOLDERS
from training.labelled.store import published_pages
from training.loop import prepare, train
from training.networks import LineFinder
from training.paths import WORK
from training.synthesis import capture
from training.synthesis.composing import composed_sheet
from training.synthesis.figures import picture
from training.synthesis.sheets import Run, Sheet, published_sheet
from training.synthesis.wear import Ink

CHECKPOINT = WORK / "line_finder.npz"
_CROP_PX = 256
_BATCH = 12
_POOL = 80
_CROPS_A_SHEET = 24
"""Making a sheet costs as much as many crops of it."""
_TEXTLESS_SHARE = 0.07
_CORE = 0.25
"""A line's core reaches this share of its thickness to either side of its middle, so close lines stay apart."""
_THICKNESS_RANGE_PX = (4.5, 100)
_UNLABELLED = -1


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
        self.thickness = float(np.median(self.runs[1:, 3])) if sheet.runs else 20.0
        # Reducing by more than half would skip hairlines.
        self.halved = cv2.resize(sheet.rgb, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)

    def crop(self, rng: Random) -> tuple[Ink, Ink]:
        """Return a worn picture, and maps of half its size: both cores, thickness, polarity, rules and weight."""
        height, width = self.owners.shape
        x, y, thickness = rng.uniform(0, width), rng.uniform(0, height), self.thickness
        if self.sheet.runs and rng.random() < 0.8:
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
        rgb, maps = self._picture(xs, ys, step, photographed, rng), self._maps(xs, ys, step, turns)
        if rng.random() < 0.06:
            rgb, maps[3] = 255 - rgb, 1 - maps[3]
        # A copier would wipe out pale or light type, and leave labels without text.
        in_core = rgb[::2, ::2].max(axis=2)[maps[0] + maps[1] > 0.5]
        plain = rgb[::4, ::4].mean() > 190 and (not len(in_core) or np.percentile(in_core, 4) < 130)
        plain = plain and not maps[3][maps[0] + maps[1] > 0].any()
        if photographed:
            rgb = capture.lit(rgb, rng)
        elif plain and rng.random() < 0.4:
            rgb = capture.copied(rgb, em_px, rng)
        return capture.recorded(rgb, em_px, rng), maps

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

    def _maps(self, xs: Ink, ys: Ink, step: float, turns: int) -> Ink:
        owners, rules = (
            cv2.remap(labels, xs - 0.5, ys - 0.5, cv2.INTER_NEAREST) for labels in (self.owners, self.rules)
        )
        maps = np.zeros((6, *owners.shape), np.float32)
        inside = owners > 0
        start, end, middle, thickness, vertical, light = self.runs[owners[inside].astype(int)].T
        along, across = np.where(vertical, ys[inside], xs[inside]), np.where(vertical, xs[inside], ys[inside])
        # A lone 1 gets a core as wide as a narrow letter's.
        half_length = np.maximum((end - start) / 2 - 0.08 * thickness, 0.3 * thickness)
        depth = np.minimum(_CORE * thickness - abs(across - middle), half_length - abs(along - (start + end) / 2))
        core, upright = (0.5 + depth / step / 2).clip(0, 1), (vertical > 0) != turns % 2
        thickness_px = thickness / step
        in_range = (thickness_px > _THICKNESS_RANGE_PX[0]) & (thickness_px < _THICKNESS_RANGE_PX[1])
        # Short runs are few pixels, and as bad to lose as long ones.
        weight = in_range * (1.5 + 3 * thickness / (half_length + thickness))
        maps[4], maps[5] = rules, owners != _UNLABELLED
        for place, values in zip(
            (0, 1, 2, 3, 5),
            (core * ~upright, core * upright, np.log(thickness_px / USUAL_THICKNESS_PX), light, weight),
            strict=True,
        ):
            maps[place][inside] = values
        return maps


def crops(seed: int) -> Iterator[tuple[Ink, Ink]]:
    rng, pool = Random(seed), list[_Labelled]()
    pages = [page for lang in FOLDERS for page in published_pages(lang)]
    while True:
        sheet = published_sheet(rng.choice(pages)) if rng.random() < 0.45 else composed_sheet(rng)
        pool = [*pool[-_POOL:], _Labelled(sheet)]
        for _ in range(_CROPS_A_SHEET if len(pool) > _BATCH else 1):
            yield _without_text(rng) if rng.random() < _TEXTLESS_SHARE else rng.choice(pool).crop(rng)


def sample_pages() -> Tensor:
    """Return one batch of the network's inputs."""
    pictures = np.stack([picture for picture, _ in islice(crops(0), 4 * _BATCH)])
    return torch.from_numpy(pictures).permute(0, 3, 1, 2) / 255


def _without_text(rng: Random) -> tuple[Ink, Ink]:
    maps = np.zeros((6, _CROP_PX // 2, _CROP_PX // 2), np.float32)
    maps[5] = 1
    return capture.recorded(picture(_CROP_PX, _CROP_PX, rng), USUAL_THICKNESS_PX, rng), maps


def main(minutes: float) -> None:
    torch.manual_seed(0)
    model = LineFinder()
    model.maps.bias.data[[*range(8), 10]] = -3  # Most of a page is neither core nor rule.
    prepare(model, CHECKPOINT)
    stream, compiled = crops(int(time.time())), torch.compile(model)

    def step_loss() -> tuple[Tensor, float]:
        pictures, maps = (
            torch.from_numpy(np.stack(part)) for part in zip(*(next(stream) for _ in range(_BATCH)), strict=True)
        )
        with torch.autocast("cpu", torch.bfloat16):
            out = compiled(pictures.permute(0, 3, 1, 2) / 255).float().contiguous()
        cores, true_cores, weight = pixel_shuffle(out[:, :8], 2), maps[:, :2], maps[:, 5:]
        core = true_cores.sum(dim=1, keepdim=True) * (weight > 0)
        coarse = avg_pool2d(torch.cat([core, maps[:, 2:4] * core, maps[:, 4:]], dim=1), 2)
        in_core, area = coarse[:, 0], coarse[:, 0].sum() + 50
        thickness, light = (coarse[:, place] / (in_core + 1e-6) for place in (1, 2))
        chance = cores.sigmoid() * (weight > 0)
        dice = 1 - (2 * (chance * true_cores).sum() + 1) / (chance.square().sum() + core.square().sum() + 1)
        loss = (
            6 * binary_cross_entropy_with_logits(cores, true_cores, weight)
            + 0.5 * dice
            + 1.5 * ((out[:, 8] - thickness).abs() * in_core).sum() / area
            + 0.5 * binary_cross_entropy_with_logits(out[:, 9], light, in_core, reduction="sum") / area
            + 1.5 * binary_cross_entropy_with_logits(out[:, 10], coarse[:, 3], coarse[:, 4].clamp(max=1))
        )
        return loss, dice.item()

    train(model, step_loss, minutes, CHECKPOINT, muon_rate=0.012, adam_rate=0.003)


if __name__ == "__main__":
    main(float(sys.argv[1]))
