"""Trains the network that finds the segments of a line: `python -m training.train_cutter MINUTES`."""

from __future__ import annotations

import math
import re
import sys
import time

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.nn.functional import avg_pool1d, binary_cross_entropy_with_logits, cross_entropy, smooth_l1_loss

from dictionaries.language.scripts import is_katakana
from spotter.glyphs.network_shapes import CUTTER_OUTPUTS, FRAME_PX
from spotter.layout.strips import BAND_PX, STRIP_PX
from training.charsets import line_classes
from training.corpus import FOLDERS
from training.loop import prepare, quick_floats, train
from training.networks import Cutter
from training.paths import WORK
from training.synthesis.strips import Strip, StripSource, class_text

CHECKPOINT = WORK / "cutter.npz"
_ROW_PX = 2560
"""Strips of any length are laid end to end in rows this long, so that no work is spent on padding."""
_ROWS = 5
_TARGETS = (*CUTTER_OUTPUTS, "near_centre", "has_two_widths", "space_is_known", "sign")
_AMOUNT = re.compile(r"(?<![0-9,.])[0-9]{1,3}(,[0-9]{3})+(\.[0-9]{2})?(?![0-9,.])")
_SIGN_IDS = {text: index for index, text in enumerate(line_classes())}


def _targets(strip: Strip) -> NDArray[np.float32]:
    """Return a row for each of `_TARGETS`, and a column for each frame."""
    rows = np.zeros((len(_TARGETS), strip.ink.shape[1] // FRAME_PX + 1), np.float32)
    size = math.log(strip.band_px / BAND_PX)
    glyphs = zip(strip.spans.tolist(), strip.texts, strip.spaced, strip.middles.tolist(), strict=True)
    # A PDF's spaces cannot be trusted, but an amount has none in it.
    amounts = () if strip.is_typeset else _AMOUNT.finditer("".join(strip.texts))
    in_amounts = {place for amount in amounts for place in range(amount.start() + 1, amount.end())}
    for place, ((start, end), printed, spaced, middle) in enumerate(glyphs):
        centre, text = (start + end) / 2 / FRAME_PX - 0.5, class_text(printed)
        frame = int(centre)
        if not 1 <= frame < rows.shape[1] - 2:
            continue
        rows[0, frame : frame + 2] += (frame + 1 - centre, centre - frame)
        wide = printed == text if is_katakana(text) else printed != text
        two_widths = is_katakana(text) or (strip.is_typeset and text.isascii())
        for near in (frame, frame + 1):
            position = (near + 0.5) * FRAME_PX
            reach = (position - start) / BAND_PX, (end - position) / BAND_PX
            offset = (middle - STRIP_PX / 2) / BAND_PX
            known = 1, bool(two_widths), strip.is_typeset or place in in_amounts
            rows[1:, near] = (
                *reach,
                spaced and place not in in_amounts,
                wide,
                offset,
                size,
                *known,
                _SIGN_IDS.get(text, 0),
            )
    return rows


def _draw(source: StripSource) -> Strip:
    chance, ems = source.rng.random(), source.rng.choice([20, 20, 20, 20, 6, 3, 1])
    if chance < 0.08:
        return source.textless()
    if chance < 0.18:
        return source.entry()
    if chance < 0.38:
        return source.published(ems)
    return source.composed(source.rng.choice([0, 0, 0, 0.4]), ems, latin=chance > 0.77)


def batch(sources: list[StripSource]) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    inputs = np.zeros((_ROWS, STRIP_PX, _ROW_PX, 2), np.float32)
    targets = np.zeros((len(_TARGETS), _ROWS, _ROW_PX // FRAME_PX), np.float32)
    for row in range(_ROWS):
        start = 0
        while start < _ROW_PX - 4 * BAND_PX:
            strip = _draw(sources[0].rng.choice(sources))
            width = min(strip.ink.shape[1], _ROW_PX - start)
            inputs[row, :, start : start + width, 0] = strip.ink[:, :width] / np.float32(255)
            inputs[row, :, start : start + width, 1] = strip.vertical
            targets[:, row, start // FRAME_PX :][:, : width // FRAME_PX] = _targets(strip)[:, : width // FRAME_PX]
            start += (width // 4 + sources[0].rng.randint(4, 16)) * 4
    return inputs.transpose(0, 3, 1, 2), targets


def main(minutes: float) -> None:
    torch.manual_seed(0)
    model = Cutter(len(line_classes()))
    model.frames.bias.data[[0, len(CUTTER_OUTPUTS)]] = -3  # Most frames are no centre.
    prepare(model, CHECKPOINT)
    sources = [StripSource(lang, int(time.time()) + place) for place, lang in enumerate(FOLDERS)]

    def step_loss() -> tuple[Tensor, float]:
        inputs, rows = map(torch.from_numpy, batch(sources))
        with quick_floats():
            frames, features = model(inputs)
        frames = frames.reshape(_ROWS, 2, len(CUTTER_OUTPUTS), -1).permute(2, 0, 3, 1).flatten(2)
        out, target = dict(zip(CUTTER_OUTPUTS, frames, strict=True)), dict(zip(_TARGETS, rows, strict=True))
        near = target["near_centre"]
        row, frame = near.nonzero(as_tuple=True)
        signs, true_signs = model.signs(features[row, :, 0, frame // 2]), target["sign"][row, frame].long()

        def choice(name: str, weight: Tensor | None) -> Tensor:
            return binary_cross_entropy_with_logits(out[name], target[name].clamp(max=1), weight, reduction="sum")

        def measure(name: str) -> Tensor:
            return (smooth_l1_loss(out[name], target[name], beta=0.03, reduction="none") * near).sum()

        loss = (
            choice("centre", None)
            + 4 * (measure("start") + measure("end"))
            + 2 * (measure("middle") + measure("size"))
            + choice("space", target["space_is_known"])
            + 0.5 * choice("wide", target["has_two_widths"])
            + 0.6 * cross_entropy(signs, true_signs, reduction="sum")
        ) / near.sum()
        mass = avg_pool1d(out["centre"].detach().sigmoid(), 3, 1, 1) * 3
        return loss, ((mass < 0.5) & (target["centre"] > 0.5)).sum().item() / (near.sum().item() / 2)

    train(model, step_loss, minutes, CHECKPOINT, muon_rate=0.012, adam_rate=0.003)


if __name__ == "__main__":
    main(float(sys.argv[1]))
