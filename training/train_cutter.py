"""Trains the network that finds the cells of a line: `python -m training.train_cutter MINUTES`."""

from __future__ import annotations

import sys

import cv2
import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, smooth_l1_loss

from dictionaries.language.scripts import fold
from spotter.glyphs.geometry import FRAME_PX
from spotter.layout.strips import BAND_PX, STRIP_PX
from training.corpus import FOLDERS
from training.networks import cutter, train
from training.paths import WORK
from training.synthesis.strips import Strip, StripSource

CHECKPOINT = WORK / "cutter.pt"
_WIDTH_PX = 768
_BATCH = 16


def _targets(strip: Strip) -> NDArray[np.float32]:
    """Rows: centre mass, start, end, space, width, whether a centre is near, whether width applies."""
    rows = np.zeros((7, _WIDTH_PX // FRAME_PX), np.float32)
    for (start, end), text, spaced in zip(strip.spans.tolist(), strip.texts, strip.spaced, strict=True):
        centre = (start + end) / 2 / FRAME_PX - 0.5
        frame = int(centre)
        if not 1 <= frame < rows.shape[1] - 2:
            continue
        rows[0, frame : frame + 2] += (frame + 1 - centre, centre - frame)
        for near in (frame, frame + 1):
            position = (near + 0.5) * FRAME_PX
            reach = (position - start) / BAND_PX, (end - position) / BAND_PX
            rows[1:, near] = (*reach, spaced, not text.isascii(), 1, fold(text).isascii())
    return rows


def main(minutes: float) -> None:
    torch.set_num_threads(1)
    cv2.setNumThreads(1)
    torch.manual_seed(0)
    model = cutter().to(memory_format=torch.channels_last)  # type: ignore[call-overload]
    model[-1].bias.data[[0, 5]] = -3
    sources = [StripSource(lang, 100 + seed) for seed, lang in enumerate(FOLDERS)]

    def step_loss() -> tuple[Tensor, float]:
        inputs = np.zeros((_BATCH, 2, STRIP_PX, _WIDTH_PX), np.float32)
        rows = []
        for index in range(_BATCH):
            source = sources[index % len(sources)]
            strip = source.draw(source.rng.choice([0, 0, 0, 0.4]), ems=source.rng.choice([20, 20, 20, 20, 20, 6]))
            ink = strip.ink[:, :_WIDTH_PX]
            inputs[index, 0, :, : ink.shape[1]] = ink / 255
            inputs[index, 1] = strip.vertical
            rows.append(_targets(strip))
        target = torch.from_numpy(np.stack(rows, axis=1))
        with torch.autocast("cpu", torch.bfloat16):
            features = model[:-1](torch.from_numpy(inputs).contiguous(memory_format=torch.channels_last))
        out = model[-1](features.float()).reshape(_BATCH, 2, 5, -1).permute(2, 0, 3, 1).flatten(2)
        near = target[5]
        loss = (
            binary_cross_entropy_with_logits(out[0], target[0].clamp(max=1), reduction="sum")
            + (smooth_l1_loss(out[1:3], target[1:3], beta=0.03, reduction="none") * near).sum() * 4
            + binary_cross_entropy_with_logits(out[3], target[3], near, reduction="sum") * 0.7
            + binary_cross_entropy_with_logits(out[4], target[4], target[6], reduction="sum") * 0.5
        ) / near.sum()
        mass = torch.nn.functional.avg_pool1d(out[0].detach().sigmoid(), 3, 1, 1) * 3
        return loss, ((mass < 0.5) & (target[0] > 0.5)).sum().item() / (near.sum().item() / 2)

    train(model, step_loss, minutes, CHECKPOINT, adam_rate=0.003)


if __name__ == "__main__":
    main(float(sys.argv[1]))
