"""Trains the small networks that rate edits."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import torch
from torch import nn

from dictionaries.language.confusions import Array
from postproc.candidates.perceptron import SHIPPED, Perceptron
from training.paths import WORK

_HIDDEN = 96
_BATCH = 512


class Examples(NamedTuple):
    measures: Array
    right: Array
    folds: Array

    @classmethod
    def joined(cls, parts: Iterable[Examples]) -> Examples:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


def _train(measures: Array, right: Array, epochs: int) -> Perceptron:
    torch.manual_seed(0)
    mean, spread = measures.mean(axis=0, dtype=np.float64), measures.std(axis=0, dtype=np.float64) + 0.05
    inputs = torch.from_numpy((measures - mean.astype(np.float32)) / spread.astype(np.float32))
    targets = torch.from_numpy(right.astype(np.float32))
    linear = [nn.Linear(measures.shape[1], _HIDDEN), nn.Linear(_HIDDEN, _HIDDEN // 2), nn.Linear(_HIDDEN // 2, 1)]
    model = nn.Sequential(linear[0], nn.ReLU(), nn.Dropout(0.15), linear[1], nn.ReLU(), linear[2])
    batches = [batch for _ in range(epochs) for batch in torch.randperm(len(inputs)).split(_BATCH)]
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.3, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.005, total_steps=len(batches))
    for batch in batches:
        optimiser.zero_grad()
        nn.functional.binary_cross_entropy_with_logits(model(inputs[batch])[:, 0], targets[batch]).backward()  # type: ignore[no-untyped-call]
        optimiser.step()
        schedule.step()
    # The standardising goes into the first layer, so that the product needs nothing but the layers.
    layers = [np.vstack([layer.weight.detach().numpy().T, layer.bias.detach().numpy()]) for layer in linear]
    layers[0][:-1] /= spread[:, None]
    layers[0][-1] -= mean @ layers[0][:-1]
    return Perceptron(layers)


def train_and_store(name: str, examples: Examples, epochs: int) -> Perceptron:
    """Ship a model trained on all folds. A trial model without fold 0 stays in the work folder, to fit weights."""
    torch.set_num_threads(1)
    measures, right, folds = examples
    trial = _train(measures[folds > 0], right[folds > 0], epochs)
    odds, truth = trial.log_odds(measures[folds == 0]), right[folds == 0]
    print(f"{name}: {len(right)} examples, {right.sum():.0f} right; {truth.sum():.0f} right in fold 0")
    for least in (0, 1, 2, 3):
        print(f"  log odds over {least}: {truth[odds > least].sum():.0f} right of {(odds > least).sum()}", flush=True)
    np.savez(WORK / f"{name}_model.npz", *trial.layers)
    np.savez(SHIPPED / f"{name}_model.npz", *_train(measures, right, epochs).layers)
    return trial
