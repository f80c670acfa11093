"""Trains the small networks that judge by some measures."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise, starmap
from typing import NamedTuple

import numpy as np
import torch
from torch import nn

from dictionaries.arrays import Numbers
from dictionaries.perceptron import Perceptron
from postproc.candidates.fitted_models import SHIPPED
from training.paths import WORK

# The values below were set by hand.
_HIDDEN = 96
_BATCH = 512
_DROPOUT, _WEIGHT_DECAY, _PEAK_RATE = 0.15, 0.3, 0.005
_LEAST_SPREAD = 0.05
"""Keeps a measure that hardly varies in training from being blown up."""


class Examples(NamedTuple):
    """For each edit: its measures, whether it is right, and the fold of the text that it comes from."""

    measures: Numbers
    right: Numbers
    folds: Numbers

    @classmethod
    def joined(cls, parts: Iterable[Examples]) -> Examples:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


def trained(measures: Numbers, right: Numbers, epochs: int) -> Perceptron:
    """`right` has a value from 0 to 1 for each row of measures, or a column of them for each judgement."""
    torch.set_num_threads(1)
    torch.manual_seed(0)
    mean, spread = measures.mean(axis=0, dtype=np.float64), measures.std(axis=0, dtype=np.float64) + _LEAST_SPREAD
    inputs = torch.from_numpy((measures - mean.astype(np.float32)) / spread.astype(np.float32))
    targets = torch.from_numpy(right.astype(np.float32).reshape(len(right), -1))
    linear = list(starmap(nn.Linear, pairwise([measures.shape[1], _HIDDEN, _HIDDEN // 2, targets.shape[1]])))
    model = nn.Sequential(linear[0], nn.ReLU(), nn.Dropout(_DROPOUT), linear[1], nn.ReLU(), linear[2])
    batches = [batch for _ in range(epochs) for batch in torch.randperm(len(inputs)).split(_BATCH)]
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=_WEIGHT_DECAY, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, _PEAK_RATE, total_steps=len(batches))
    for batch in batches:
        optimiser.zero_grad()
        nn.functional.binary_cross_entropy_with_logits(model(inputs[batch]), targets[batch]).backward()  # type: ignore[no-untyped-call]
        optimiser.step()
        schedule.step()
    # The standardising goes into the first layer, so that the product needs nothing but the layers.
    layers = [np.vstack([layer.weight.detach().numpy().T, layer.bias.detach().numpy()]) for layer in linear]
    layers[0][:-1] /= spread[:, None]
    layers[0][-1] -= mean @ layers[0][:-1]
    return Perceptron(layers)


def train_and_store(name: str, examples: Examples, epochs: int) -> Perceptron:
    """Ship a model trained on all folds. A trial model without fold 0 stays in the work folder, to fit weights."""
    measures, right, folds = examples
    trial = trained(measures[folds > 0], right[folds > 0], epochs)
    odds, truth = trial.log_odds(measures[folds == 0]), right[folds == 0]
    print(f"{name}: {len(right)} examples, {right.sum():.0f} right; {truth.sum():.0f} right in fold 0")
    for least in (0, 1, 2, 3):
        print(f"  log odds over {least}: {truth[odds > least].sum():.0f} right of {(odds > least).sum()}", flush=True)
    np.savez(WORK / f"{name}_model.npz", *trial.layers)
    np.savez(SHIPPED / f"{name}_model.npz", *trained(measures, right, epochs).layers)
    return trial
