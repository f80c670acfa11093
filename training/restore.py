"""Makes checkpoints from the shipped networks, to train on from them: `python -m training.restore [NAME...]`."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
import onnx
import torch
from onnx.numpy_helper import to_array
from torch import Tensor, nn

from dictionaries.language.profiles import PROFILES
from dictionaries.language.scripts import is_cjk_letter
from spotter.arrays import Mask, Numbers
from spotter.glyphs.alphabet import alphabet, embed
from spotter.glyphs.classes import classes as shipped_classes
from training import train_classifier, train_cutter, train_line_finder
from training.charsets import classes, line_classes
from training.corpus import FOLDERS
from training.loop import save
from training.networks import EMBEDDING, Cutter, LineFinder
from training.paths import GLYPH_DATA
from training.synthesis.strips import StripSource

_NEW_SIGN_NATS, _BATCHES_FOR_NEW_CLASSES = 7, 40
_REMEMBERED_SEGMENTS = 200_000
"""The classes' counts start from their shipped priors, as if this many segments had been seen."""


class Layer(NamedTuple):
    """A convolution or a linear map, with its batch normalisation folded in."""

    weight: Tensor
    bias: Tensor


def _shipped_layers(model_file: str) -> Iterator[Layer]:
    """Yield the layers in the order in which they run."""
    graph = onnx.load(GLYPH_DATA / model_file).graph
    values = {stored.name: to_array(stored) for stored in graph.initializer}
    for node in graph.node:
        if node.op_type == "DequantizeLinear" and node.input[0] in values:
            steps, step = values[node.input[0]], values[node.input[1]]
            axis = next((attribute.i for attribute in node.attribute if attribute.name == "axis"), 0)
            values[node.output[0]] = np.moveaxis(np.moveaxis(steps, axis, -1) * step, -1, axis).astype(np.float32)
        elif node.op_type in ("Conv", "Gemm"):
            weight, bias = (torch.tensor(values[name]) for name in node.input[1:])
            yield Layer(weight.T if node.op_type == "Gemm" else weight, bias)


@torch.no_grad()
def _unfold(model: nn.Module, layers: Iterator[Layer], sample: Tensor) -> None:
    """Run the sample through the model, and give each module its shipped weights just before it runs."""
    folded: list[Layer] = []

    def set_weights(module: nn.Conv2d | nn.Linear, _: object) -> None:
        folded.append(layer := next(layers))
        if module.bias is None:  # The optimiser's rates suit rows of unit length.
            module.weight[:] = nn.functional.normalize(layer.weight.flatten(1)).view(layer.weight.shape)
        else:
            module.weight[:], module.bias[:] = layer

    def set_normalisation(module: nn.BatchNorm1d | nn.BatchNorm2d, inputs: tuple[Tensor]) -> None:
        variance, mean = torch.var_mean(inputs[0].transpose(0, 1).flatten(1), dim=1)
        row_lengths = folded[-1].weight.flatten(1).norm(dim=1)
        module.running_mean, module.running_var = mean, variance
        module.weight[:] = row_lengths * (variance + module.eps).sqrt()
        module.bias[:] = row_lengths * mean + folded[-1].bias

    for module in model.modules():
        if isinstance(module, nn.Conv2d | nn.Linear):
            module.register_forward_pre_hook(set_weights)
        elif isinstance(module, nn.BatchNorm1d | nn.BatchNorm2d):
            module.register_forward_pre_hook(set_normalisation)
    model.eval()(sample)


def line_finder() -> None:
    model = LineFinder()
    _unfold(model, _shipped_layers("line_finder.onnx"), train_line_finder.sample_pages())
    save(model, train_line_finder.CHECKPOINT)


def cutter() -> None:
    model, layers = Cutter(len(line_classes())), _shipped_layers("cutter.onnx")
    strips, _ = train_cutter.batch([StripSource(lang, 0) for lang in FOLDERS])
    _unfold(model, layers, torch.from_numpy(strips))
    signs, places = next(layers), shipped_classes().sign_places
    rows = [places.get(sign, -1) + 1 for sign in line_classes()]  # A new sign starts as "any other".
    is_new = torch.tensor([bool(sign) and sign not in places for sign in line_classes()])
    model.signs.weight.data = signs.weight.flatten(1)[rows]
    model.signs.bias.data = signs.bias[rows] - _NEW_SIGN_NATS * is_new
    save(model, train_cutter.CHECKPOINT)


def classifier() -> None:
    model, shipped = train_classifier.Classifier(), shipped_classes()
    pictures, _ = next(train_classifier.batches(0))
    _unfold(model.embed, _shipped_layers("embedder.onnx"), torch.from_numpy(pictures)[:, None] / 255)
    ids = np.array([shipped.ids.get(text, -1) for text in classes()])
    weights = shipped.shapes(ids)
    if (is_new := ids < 0).any():
        weights[is_new] = _mean_directions(is_new) * np.median(np.linalg.norm(weights[~is_new], axis=1))
    model.weights.data = torch.from_numpy(weights)
    priors = np.exp([alphabet(profile).log_prior[ids] for profile in PROFILES.values()])
    # A language has all of a sign's share of the training, and the languages divide the letters' share.
    shares = np.where([bool(is_cjk_letter(text)) for text in classes()], priors.mean(axis=0), priors.max(axis=0))
    model.counts = torch.from_numpy(shares * ~is_new * _REMEMBERED_SEGMENTS + 1).float()
    save(model, train_classifier.CHECKPOINT)


def _mean_directions(is_wanted: Mask) -> Numbers:
    """Return the direction of the vectors of each of these classes, which is where its weights should start."""
    sums = np.zeros((len(is_wanted), EMBEDDING))
    for pictures, targets in islice(train_classifier.batches(1), _BATCHES_FOR_NEW_CLASSES):
        np.add.at(sums, targets[is_wanted[targets]], embed(pictures[is_wanted[targets]]))
    return sums[is_wanted] / (np.linalg.norm(sums[is_wanted], axis=1, keepdims=True) + 1e-9)


if __name__ == "__main__":
    torch.set_num_threads(1)
    restorers = {restore.__name__: restore for restore in (line_finder, cutter, classifier)}
    for name in sys.argv[1:] or restorers:
        restorers[name]()
