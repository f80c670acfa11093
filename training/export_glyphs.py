"""Writes the trained glyph networks as ONNX, with the class weights."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import torch
from onnxruntime.quantization import CalibrationDataReader, QuantType, quant_pre_process, quantize_static
from torch import nn

from spotter.layout.strips import STRIP_PX
from training import train_classifier, train_cutter
from training.charsets import borrowed_ids, class_ids, classes
from training.corpus import FOLDERS
from training.networks import cutter
from training.paths import GLYPH_DATA, WORK


class _Calibration(CalibrationDataReader):  # type: ignore[misc]
    def __init__(self) -> None:
        streams = [train_classifier.batches(lang, 7) for lang in FOLDERS]
        self._batches: Iterator[Any] = (next(stream)[0][:128, None] / np.float32(255) for stream in streams)

    def get_next(self) -> dict[str, Any] | None:
        batch = next(self._batches, None)
        return None if batch is None else {"input": batch}


def _export(model: nn.Module, shape: tuple[int, ...], free_axis: int, path: Path) -> None:
    axes = {"input": {free_axis: "n"}}
    torch.onnx.export(model.eval(), (torch.zeros(shape),), path, input_names=["input"], dynamic_axes=axes, dynamo=False)


def main() -> None:
    torch.set_num_threads(1)
    GLYPH_DATA.mkdir(exist_ok=True)
    cutting = cutter()
    cutting.load_state_dict(torch.load(train_cutter.CHECKPOINT))
    _export(cutting, (1, 2, STRIP_PX, 64), 3, GLYPH_DATA / "cutter.onnx")
    model = train_classifier.Classifier()
    model.load_state_dict(torch.load(train_classifier.CHECKPOINT))
    _export(model.embed, (2, 1, STRIP_PX, STRIP_PX), 0, WORK / "embedder.onnx")
    quant_pre_process(WORK / "embedder.onnx", WORK / "embedder.fused.onnx", skip_symbolic_shape=True)
    # Seven-bit weights cannot overflow the 8-bit multiply-add of processors without VNNI.
    quantize_static(
        WORK / "embedder.fused.onnx", GLYPH_DATA / "embedder.onnx", _Calibration(),
        per_channel=True, reduce_range=True, activation_type=QuantType.QUInt8, weight_type=QuantType.QInt8,
    )  # fmt: skip
    weights = model.weights.detach().numpy()
    scales = np.abs(weights).max(axis=1) / 127
    arrays: dict[str, Any] = {"weights": np.rint(weights / scales[:, None]).astype(np.int8), "scales": scales}
    for lang, counts in zip(FOLDERS, model.counts.numpy(), strict=True):
        prior = np.zeros_like(counts)
        prior[class_ids(lang)] = counts[class_ids(lang)]
        prior[borrowed_ids(lang)] = 1
        arrays[f"prior_{lang}"] = prior / prior.sum()
    arrays["prior_any"] = np.mean([arrays[f"prior_{lang}"] for lang in FOLDERS], axis=0)
    np.savez(GLYPH_DATA / "classes.npz", **arrays)
    (GLYPH_DATA / "classes.json").write_text(json.dumps(classes(), ensure_ascii=False), encoding="utf-8")


if __name__ == "__main__":
    main()
