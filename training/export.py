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

from spotter.layout.strips import STRIP_PX
from spotter.pixels import Pixels
from training import train_classifier, train_cutter, train_line_finder
from training.charsets import line_classes
from training.loop import load
from training.networks import Cutter, LineFinder
from training.paths import GLYPH_DATA, WORK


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


def _write(model: nn.Module, shape: tuple[int, ...], free_axes: tuple[int, ...], path: Path) -> None:
    axes = {"input": {axis: f"length{axis}" for axis in free_axes}}
    torch.onnx.export(model.eval(), (torch.zeros(shape),), path, input_names=["input"], dynamic_axes=axes, dynamo=False)


def line_finder() -> None:
    model = LineFinder()
    load(model, train_line_finder.CHECKPOINT)
    _write(model, (1, 3, 64, 64), (2, 3), GLYPH_DATA / "line_finder.onnx")


def cutter() -> None:
    model = _CutterWithSigns(len(line_classes()))
    load(model, train_cutter.CHECKPOINT)
    _write(model, (1, 2, STRIP_PX, 64), (3,), GLYPH_DATA / "cutter.onnx")


def embedder() -> None:
    model = train_classifier.Classifier()
    load(model, train_classifier.CHECKPOINT)
    _write(model.embed, (2, 1, STRIP_PX, STRIP_PX), (0,), WORK / "embedder.onnx")
    quant_pre_process(WORK / "embedder.onnx", WORK / "embedder.fused.onnx", skip_symbolic_shape=True)
    samples = (pictures[:128, None] / np.float32(255) for pictures, _ in islice(train_classifier.batches(7), 4))
    # Seven-bit weights cannot overflow the 8-bit multiply-add of processors without VNNI.
    quantize_static(
        WORK / "embedder.fused.onnx", GLYPH_DATA / "embedder.onnx", _Calibration(samples),
        per_channel=True, reduce_range=True, activation_type=QuantType.QUInt8, weight_type=QuantType.QInt8,
    )  # fmt: skip


if __name__ == "__main__":
    torch.set_num_threads(1)
    exports = {export.__name__: export for export in (line_finder, cutter, embedder)}
    for name in sys.argv[1:] or exports:
        exports[name]()
