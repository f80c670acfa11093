"""Trains the model that links a table's lines: dilated convolutions down a column of lines."""

from __future__ import annotations

from random import Random

import numpy as np
import torch
from torch import nn

from spotter.arrays import Numbers
from spotter.layout.tables.models import DILATIONS
from training.tables.examples import Examples

# The values below were set by hand.
_CHANNELS, _BATCH = 48, 24
_DROPOUT, _WEIGHT_DECAY, _PEAK_RATE = 0.1, 0.2, 0.006
_LEAST_SPREAD = 0.1
"""Keeps a measure that hardly varies in training from being blown up."""


class _Network(nn.Module):
    def __init__(self, measures: int) -> None:
        super().__init__()
        hidden = (nn.Linear(3 * _CHANNELS, _CHANNELS) for _ in DILATIONS)
        self.layers = nn.ModuleList([nn.Linear(measures, _CHANNELS), *hidden, nn.Linear(_CHANNELS, 1)])

    def forward(self, measures: torch.Tensor, exists: torch.Tensor) -> torch.Tensor:
        first, *hidden, last = self.layers
        states = nn.functional.dropout(first(measures).relu(), _DROPOUT) * exists
        for layer, reach in zip(hidden, DILATIONS, strict=True):
            padded = nn.functional.pad(states, (0, 0, reach, reach))
            seen = torch.cat([padded[:, : -2 * reach], states, padded[:, 2 * reach :]], dim=2)
            states = states + layer(seen).relu() * exists
        return torch.squeeze(last(states), 2)


def trained_layers(columns: list[Examples], epochs: int) -> list[Numbers]:
    """Return the layers as `link_odds` applies them."""
    torch.set_num_threads(1)
    torch.manual_seed(0)
    random, lines = Random(0), np.concatenate([column.measures for column in columns])
    mean, spread = lines.mean(axis=0), lines.std(axis=0) + _LEAST_SPREAD
    inputs = [torch.from_numpy((column.measures - mean) / spread) for column in columns]
    answers = [torch.from_numpy(column.answers.astype(np.float32)) for column in columns]
    batches = []
    for _ in range(epochs):
        # Columns of like lengths go together, which saves padding.
        order = sorted(range(len(columns)), key=lambda number: len(answers[number]) * random.uniform(1, 1.4))
        epoch = [order[first : first + _BATCH] for first in range(0, len(order), _BATCH)]
        batches += random.sample(epoch, len(epoch))
    network, pad = _Network(lines.shape[1]), nn.utils.rnn.pad_sequence
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=_WEIGHT_DECAY, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, _PEAK_RATE, total_steps=len(batches))
    for batch in batches:
        wanted = pad([answers[number] for number in batch], batch_first=True, padding_value=-2)
        odds = network(pad([inputs[number] for number in batch], batch_first=True), (wanted > -2)[..., None])
        losses = nn.functional.binary_cross_entropy_with_logits(odds[wanted >= 0], wanted[wanted >= 0], reduction="sum")
        optimiser.zero_grad()
        (losses / _BATCH).backward()  # type: ignore[no-untyped-call]
        nn.utils.clip_grad_norm_(network.parameters(), 5)
        optimiser.step()
        schedule.step()
    weights = [each.detach().numpy() for each in network.parameters()]
    layers = [np.vstack([weight.T, bias]) for weight, bias in zip(weights[::2], weights[1::2], strict=True)]
    layers[0][:-1] /= spread[:, None]
    layers[0][-1] -= mean @ layers[0][:-1]
    return layers
