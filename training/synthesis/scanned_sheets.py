"""Whole labelled sheets as a scanner or a camera records them, with the place of every true glyph."""

from __future__ import annotations

from dataclasses import replace
from random import Random
from typing import NamedTuple

import cv2
import numpy as np

from spotter.arrays import Mask, Numbers, Points
from training.corpus import FOLDERS
from training.labelled.store import published_pages
from training.synthesis import capture
from training.synthesis.composing import composed_sheet, with_overprint, with_show_through
from training.synthesis.figures import picture
from training.synthesis.sheets import Sheet, published_sheet
from training.synthesis.wear import Ink, clouds, letterpress

_CERTIFICATE_SHARE, _PUBLISHED_SHARE = 0.2, 0.4
_PART_PX = 900
"""Only a part of a published page is taken, so that the same time shows more documents."""
# The other shares and sizes only need to vary.


class ScannedSheet(NamedTuple):
    pixels: Ink
    lang: str
    texts: list[str]
    centres: Points
    thicknesses: Numbers
    runs_upright: Mask
    """For each glyph, whether its line runs up or down the page."""
    unlabelled: Mask
    """The pixels whose text is not known."""


def scanned_sheet(seed: int) -> ScannedSheet:
    rng = Random(f"scanned {seed}")
    sheet = _any_sheet(rng)
    if rng.random() < 0.1:
        sheet = _with_sideways_part(sheet, _any_sheet(rng), rng)
    height, width = sheet.rules.shape
    size = min(width, _PART_PX), min(height, _PART_PX)
    if rng.random() < 0.25:  # A snippet, whose edges cut through lines.
        size = rng.randint(150, size[0]), rng.randint(40, size[1] // 2)
    zoom = rng.choice([1, rng.uniform(0.55, 1), rng.uniform(1, 1.6)])
    centre = rng.uniform(size[0] / 2, width - size[0] / 2), rng.uniform(size[1] / 2, height - size[1] / 2)
    matrix = cv2.getRotationMatrix2D(centre, rng.gauss(0, rng.choice([0, 0.5, 2.5])), zoom)
    matrix[:, 2] = matrix[:, 2] + np.multiply(size, zoom / 2) - centre
    size = round(size[0] * zoom), round(size[1] * zoom)
    around = picture(*size[::-1], rng) if rng.random() < 0.2 else np.full((*size[::-1], 3), sheet.rgb[1, 1])
    source = cv2.GaussianBlur(sheet.rgb, (0, 0), 0.5) if zoom < 0.75 else sheet.rgb
    rgb = cv2.warpAffine(source, matrix, size, around, cv2.INTER_CUBIC, cv2.BORDER_TRANSPARENT)
    unlabelled = np.zeros((height, width), np.uint8)
    for left, top, right, bottom in np.array(sheet.unlabelled, int).reshape(-1, 4).clip(0).tolist():
        unlabelled[top:bottom, left:right] = 1
    x, y, thickness, vertical = np.array([glyph[:4] for glyph in sheet.glyphs], float).reshape(-1, 4).T
    centres, thickness = np.column_stack([x, y, np.ones(len(x))]) @ matrix.T, thickness * zoom
    # What an edge cuts in half cannot be read, and is no text.
    is_seen = ((centres > 0.1 * thickness[:, None]) & (centres < size - 0.1 * thickness[:, None])).all(axis=1)
    texts = [glyph.text for glyph, seen in zip(sheet.glyphs, is_seen, strict=True) if seen]
    worn = _worn(rgb, float(np.median(thickness)) if len(x) else 20, not any(run.light for run in sheet.runs), rng)
    unknown = cv2.warpAffine(unlabelled, matrix, size) > 0
    return ScannedSheet(worn, sheet.lang, texts, centres[is_seen], thickness[is_seen], vertical[is_seen] > 0, unknown)


def _any_sheet(rng: Random) -> Sheet:
    if rng.random() < _CERTIFICATE_SHARE:
        return with_overprint(with_overprint(composed_sheet(rng, border_share=0.7), rng), rng)
    if rng.random() > _PUBLISHED_SHARE:
        return composed_sheet(rng)
    sheet = published_sheet(rng.choice(published_pages(rng.choice(list(FOLDERS)))))
    sheet = with_show_through(sheet, rng) if rng.random() < 0.15 else sheet
    return with_overprint(sheet, rng) if rng.random() < 0.2 else sheet


def _with_sideways_part(sheet: Sheet, other: Sheet, rng: Random) -> Sheet:
    """Replace the sheet's foot with level text that is turned a quarter."""
    if any(run.vertical for run in other.runs) or other.unlabelled:
        return sheet
    turns, top = rng.choice([1, 3]), rng.randint(100, 400)
    height, width = other.rules.shape
    rgb, turned = sheet.rgb.copy(), np.rot90(other.rgb, turns)[: len(sheet.rgb) - top, : sheet.rgb.shape[1]]
    rgb[top:] = 255
    rgb[top : top + len(turned), : turned.shape[1]] = turned
    places = ((glyph.y, width - glyph.x) if turns == 1 else (height - glyph.y, glyph.x) for glyph in other.glyphs)
    moved = [glyph._replace(x=x, y=top + y, vertical=True) for glyph, (x, y) in zip(other.glyphs, places, strict=True)]
    return replace(sheet, rgb=rgb, glyphs=[glyph for glyph in sheet.glyphs if glyph.y < top] + moved)


def _worn(rgb: Ink, em_px: float, is_dark_text: bool, rng: Random) -> Ink:
    if rng.random() < 0.15:
        rgb = _with_illegible_band(rgb, em_px, rng)
    is_plain, chance = is_dark_text and rgb.mean() > 200, rng.random()
    if chance < 0.15:
        rgb = capture.lit(rgb, rng)
    elif chance < 0.35 and is_plain:
        rgb = capture.copied(rgb, em_px, rng)
    elif chance < 0.55 and is_plain:
        ink = letterpress(cv2.resize(255 - cv2.cvtColor(rgb, cv2.COLOR_RGB2GRAY), None, fx=2, fy=2), rng)
        rgb = cv2.cvtColor(255 - cv2.resize(ink, rgb.shape[1::-1], interpolation=cv2.INTER_AREA), cv2.COLOR_GRAY2RGB)
    return rgb if rng.random() < 0.2 else capture.recorded(rgb, em_px, rng)


def _with_illegible_band(rgb: Ink, em_px: float, rng: Random) -> Ink:
    """Scramble some lines. They stand for handwriting and damage: text that must be reported as unread."""
    top, rgb = rng.randrange(len(rgb)), rgb.copy()
    band = rgb[top : top + round(em_px * rng.uniform(1.5, 6))]
    rows, columns = np.indices(band.shape[:2], np.float32)
    shifts = [clouds(band.shape[:2], em_px * rng.uniform(0.1, 0.3), rng) * em_px * rng.uniform(0.05, 0.2) for _ in "xy"]
    band[:] = cv2.remap(band, columns + shifts[0], rows + shifts[1] / 2, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE)
    return rgb
