"""Writes the trained networks as ONNX: `python -m training.export [line_finder] [cutter] [embedder]`."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

import numpy as np
import torch
from onnxruntime.quantization import CalibrationDataReader, QuantType, quant_pre_process, quantize_static
from torch import Tensor, nn

from spotter.arrays import Pixels
from training import train_classifier, train_cutter, train_line_finder
from training.charsets import line_classes
from training.corpus import FOLDERS
from training.loop import load
from training.networks import Cutter, LineFinder
from training.paths import GLYPH_DATA, WORK
from training.synthesis.strips import StripSource


class _Calibration(CalibrationDataReader):  # type: ignore[misc]
    def __init__(self, batches: Iterable[Pixels]) -> None:
        self._batches = iter(batches)

    def get_next(self) -> dict[str, Pixels] | None:
        batch = next(self._batches, None)
        return None if batch is None else {"input": batch}


class _CutterWithSigns(Cutter):
    """Names a sign at every column, where training names them only at the glyphs' centres."""

    def forward(self, strips: Tensor) -> tuple[Tensor, Tensor]:
        features = self.body(strips)
        return self.frames(features), nn.functional.conv2d(
            features, self.signs.weight[..., None, None], self.signs.bias
        )


def _write(model: nn.Module, sample: Pixels, free_axes: tuple[int, ...], name: str) -> Path:
    path, axes = WORK / f"{name}.onnx", {"input": {axis: f"length{axis}" for axis in free_axes}}
    inputs = (torch.from_numpy(sample),)
    torch.onnx.export(model.eval(), inputs, path, input_names=["input"], dynamic_axes=axes, dynamo=False)
    return path


def _ship_in_bytes(source: Path, samples: list[Pixels], exact_layer: str | None = None) -> None:
    """Quantise the network, which makes it two or three times as fast. The samples show the ranges of its values.

    A last layer that gives positions and sizes is left exact, since a byte is too coarse for them.
    """
    fused = source.with_suffix(".fused.onnx")
    quant_pre_process(source, fused, skip_symbolic_shape=True)
    # Seven-bit weights cannot overflow the 8-bit multiply-add of processors without VNNI.
    quantize_static(
        fused, GLYPH_DATA / source.name, _Calibration(samples), nodes_to_exclude=[f"/{exact_layer}/Conv"],
        per_channel=True, reduce_range=True, activation_type=QuantType.QUInt8, weight_type=QuantType.QInt8,
    )  # fmt: skip


def line_finder() -> None:
    model = LineFinder()
    load(model, train_line_finder.CHECKPOINT)
    samples = [page[None].contiguous().numpy() for page in train_line_finder.sample_pages()]
    _ship_in_bytes(_write(model, samples[0], (2, 3), "line_finder"), samples, "maps")


def cutter() -> None:
    model = _CutterWithSigns(len(line_classes()))
    load(model, train_cutter.CHECKPOINT)
    strips, _ = train_cutter.batch([StripSource(lang, 0) for lang in FOLDERS])
    samples = [np.ascontiguousarray(strip[None]) for strip in strips]
    _ship_in_bytes(_write(model, samples[0], (3,), "cutter"), samples, "frames")


def embedder() -> None:
    model = train_classifier.Classifier()
    load(model, train_classifier.CHECKPOINT)
    samples = [pictures[:128, None] / np.float32(255) for pictures, _ in islice(train_classifier.batches(7), 4)]
    _ship_in_bytes(_write(model.embed, samples[0], (0,), "embedder"), samples)


if __name__ == "__main__":
    torch.set_num_threads(1)
    exports = {export.__name__: export for export in (line_finder, cutter, embedder)}
    for name in sys.argv[1:] or exports:
        exports[name]()
