"""Trains the small networks that rate edits."""

from __future__ import annotations

import numpy as np
import torch
from torch import nn

from dictionaries.language.confusions import Array
from postproc.candidates.perceptron import SHIPPED, Perceptron
from training.paths import WORK

_HIDDEN = 64


def _train(features: Array, labels: Array, epochs: int) -> Perceptron:
    torch.manual_seed(0)
    mean, spread = features.mean(axis=0), features.std(axis=0) + 1e-3
    inputs, targets = torch.from_numpy((features - mean) / spread), torch.from_numpy(labels)
    linear = [nn.Linear(features.shape[1], _HIDDEN), nn.Linear(_HIDDEN, _HIDDEN // 2), nn.Linear(_HIDDEN // 2, 1)]
    model = nn.Sequential(nn.Dropout(0.03), linear[0], nn.ReLU(), nn.Dropout(0.1), linear[1], nn.ReLU(), linear[2])
    batches = [batch for _ in range(epochs) for batch in torch.randperm(len(inputs)).split(512)]
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.15, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.006, total_steps=len(batches))
    for batch in batches:
        optimiser.zero_grad()
        nn.functional.binary_cross_entropy_with_logits(model(inputs[batch])[:, 0], targets[batch]).backward()  # type: ignore[no-untyped-call]
        optimiser.step()
        schedule.step()
    layers = [np.vstack([layer.weight.detach().numpy().T, layer.bias.detach().numpy()]) for layer in linear]
    layers[0][:-1] /= spread[:, None]
    layers[0][-1] -= mean @ layers[0][:-1]
    return Perceptron(layers)


def train_and_store(name: str, features: Array, labels: Array, folds: Array, epochs: int) -> None:
    """Ship a model trained on all folds. A trial model without fold 0 stays in the work folder, to fit weights."""
    torch.set_num_threads(1)
    trial = _train(features[folds > 0], labels[folds > 0], epochs)
    odds, truth = trial.log_odds(features[folds == 0]), labels[folds == 0]
    for least in (0, 1, 2, 3):
        taken = truth[odds > least]
        print(f"held out, log odds over {least}: {taken.sum():.0f} right of {len(taken)}; {truth.sum():.0f} in reach")
    np.savez(WORK / f"{name}_model.npz", *trial.layers)
    np.savez(SHIPPED / f"{name}_model.npz", *_train(features, labels, epochs).layers)
