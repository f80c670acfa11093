"""Trains the network that finds the lines of a page: `python -m training.train_line_finder MINUTES`."""

from __future__ import annotations

import sys
import time
from itertools import islice

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import avg_pool2d, binary_cross_entropy_with_logits, pixel_shuffle

from spotter.layout.maps import CORE_CHANNELS, LIGHT_CHANNEL, RULE_CHANNEL, THICKNESS_CHANNEL
from training.loop import compiled, prepare, quick_floats, train
from training.networks import LineFinder
from training.paths import WORK
from training.synthesis.crops import Crop, crops

CHECKPOINT = WORK / "line_finder.npz"
_BATCH = 12
_LEAST_CORE_AREA = 50
"""Keeps a batch with hardly any text from counting as much as a full one."""


def sample_pages() -> Tensor:
    """Return some of the network's inputs."""
    return _inputs(list(islice(crops(0), 4 * _BATCH)))


def _inputs(batch: list[Crop]) -> Tensor:
    return torch.from_numpy(np.stack([crop.rgb for crop in batch])).permute(0, 3, 1, 2) / 255


def _loss(out: Tensor, batch: list[Crop]) -> tuple[Tensor, float]:
    """Return the loss, and its Dice part: the share of the cores that is wrong."""
    level, upright, log_thickness, light, rules, weight = torch.from_numpy(
        np.array([crop.targets for crop in batch])
    ).split(1, dim=1)
    cores, true_cores = pixel_shuffle(out[:, CORE_CHANNELS], 2), torch.cat([level, upright], dim=1)
    core, chance = (level + upright) * (weight > 0), cores.sigmoid() * (weight > 0)
    dice = 1 - (2 * (chance * true_cores).sum() + 1) / (chance.square().sum() + core.square().sum() + 1)

    def coarse(values: Tensor) -> Tensor:
        """The other outputs have half as many squares each way."""
        return avg_pool2d(values, 2)[:, 0]

    # Thickness and polarity are taught only inside the cores.
    in_core = coarse(core)
    true_thickness, true_light = (coarse(values * core) / (in_core + 1e-6) for values in (log_thickness, light))
    thickness_loss = ((out[:, THICKNESS_CHANNEL] - true_thickness).abs() * in_core).sum()
    light_loss = binary_cross_entropy_with_logits(out[:, LIGHT_CHANNEL], true_light, in_core, reduction="sum")
    loss = (
        6 * binary_cross_entropy_with_logits(cores, true_cores, weight)
        + 0.5 * dice
        + (1.5 * thickness_loss + 0.5 * light_loss) / (in_core.sum() + _LEAST_CORE_AREA)
        + 1.5 * binary_cross_entropy_with_logits(out[:, RULE_CHANNEL], coarse(rules), coarse(weight).clamp(max=1))
    )
    return loss, dice.item()


def main(minutes: float) -> None:
    torch.manual_seed(0)
    model = LineFinder()
    model.maps.bias.data[CORE_CHANNELS] = model.maps.bias.data[RULE_CHANNEL] = -3  # Most of a page is neither.
    prepare(model, CHECKPOINT)
    stream, network = crops(int(time.time())), compiled(model)

    def step_loss() -> tuple[Tensor, float]:
        batch = list(islice(stream, _BATCH))
        with quick_floats():
            out = network(_inputs(batch)).float().contiguous()
        return _loss(out, batch)

    train(model, step_loss, minutes, CHECKPOINT, muon_rate=0.012, adam_rate=0.003)


if __name__ == "__main__":
    main(float(sys.argv[1]))
