"""The shapes of the line finder and the two glyph networks."""

from __future__ import annotations

import torch
from torch import Tensor, nn

from spotter.glyphs.network_shapes import CUTTER_OUTPUTS

EMBEDDING = 192
Pair = int | tuple[int, int]


def _conv(inputs: int, outputs: int, kernel: Pair, stride: Pair, padding: Pair, dilation: Pair = 1) -> nn.Module:
    return nn.Sequential(
        nn.Conv2d(inputs, outputs, kernel, stride, padding, dilation, bias=False),
        nn.BatchNorm2d(outputs),
        nn.ReLU(inplace=True),
    )


class _Residual(nn.Module):
    def __init__(self, body: nn.Module) -> None:
        super().__init__()
        self.body = body

    def forward(self, x: Tensor) -> Tensor:
        return x + self.body(x)


def embedder() -> nn.Module:
    """Maps a segment's picture (N, 1, 40, 40), from 0 to 1, to a vector that class weights score."""
    return nn.Sequential(
        _conv(1, 32, 4, 2, 1),
        _conv(32, 64, 3, 2, 1),
        _conv(64, 64, 3, 1, 1),
        _Residual(_conv(64, 64, 3, 1, 1)),
        _conv(64, 128, 3, 2, 1),
        _conv(128, 128, 3, 1, 1),
        _Residual(_conv(128, 128, 3, 1, 1)),
        nn.Flatten(),
        nn.Linear(128 * 25, EMBEDDING, bias=False),
        nn.BatchNorm1d(EMBEDDING),
    )


class Cutter(nn.Module):
    """Maps strips (N, 2, 40, W), ink and a vertical flag, to two outputs with a column for every four pixels.

    The first has two frames of `CUTTER_OUTPUTS`. The second is a vector, from which `signs` names a sign.
    """

    def __init__(self, sign_count: int) -> None:
        super().__init__()
        self.body = nn.Sequential(
            _conv(2, 32, 6, 4, 1),
            _conv(32, 48, 3, 1, 1),
            _conv(48, 64, (4, 3), (2, 1), 1),
            _conv(64, 128, (5, 1), 1, 0),
            *(_Residual(_conv(128, 128, (1, 3), 1, (0, reach), (1, reach))) for reach in (1, 2, 4, 8, 16, 1)),
        )
        self.frames = nn.Conv2d(128, 2 * len(CUTTER_OUTPUTS), 1)
        self.signs = nn.Linear(128, sign_count)

    def forward(self, strips: Tensor) -> tuple[Tensor, Tensor]:
        features = self.body(strips).float()
        with torch.autocast("cpu", enabled=False):  # Positions need more digits than bfloat16 has.
            return self.frames(features), features


class LineFinder(nn.Module):
    """A U-Net from a page (N, 3, H, W), from 0 to 1, to maps at a quarter of its size.

    The first eight channels are the cores of level and of upright lines, each as 2×2 pixels of half the page's
    size. The last three are the log of the line's thickness, whether it is light on dark, and rules.
    """

    def __init__(self) -> None:
        super().__init__()
        self.down = nn.ModuleList(
            [
                nn.Sequential(_conv(3, 32, 6, 4, 1), _conv(32, 32, 3, 1, 1)),
                nn.Sequential(_conv(32, 48, 3, 2, 1), _Residual(_conv(48, 48, 3, 1, 1))),
                nn.Sequential(_conv(48, 80, 3, 2, 1), _Residual(_conv(80, 80, 3, 1, 1))),
                nn.Sequential(
                    _conv(80, 96, 3, 2, 1), _Residual(_conv(96, 96, 3, 1, 1)), _Residual(_conv(96, 96, 3, 1, 2, 2))
                ),
            ]
        )
        self.narrow = nn.ModuleList([_conv(96, 80, 1, 1, 0), _conv(80, 48, 1, 1, 0), _conv(48, 32, 1, 1, 0)])
        self.up = nn.ModuleList([_conv(width, width, 3, 1, 1) for width in (80, 48, 32)])
        self.maps = nn.Conv2d(32, 11, 3, 1, 1)

    def forward(self, page: Tensor) -> Tensor:
        skips = [page - 0.7]  # Zero padding then looks like grey paper.
        for stage in self.down:
            skips.append(stage(skips[-1]))
        features = skips.pop()
        for narrow, stage in zip(self.narrow, self.up, strict=True):
            features = stage(skips.pop() + nn.functional.interpolate(narrow(features), scale_factor=2.0))
        return self.maps(features)
