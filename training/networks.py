"""The two glyph networks, and the loop that trains either."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from pathlib import Path

import torch
from torch import Tensor, nn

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
    """Maps a cell's picture (N, 1, 40, 40), from 0 to 1, to a vector that class weights score."""
    return nn.Sequential(
        _conv(1, 32, 4, 2, 1),
        _conv(32, 64, 3, 2, 1),
        _conv(64, 64, 3, 1, 1),
        _conv(64, 128, 3, 2, 1),
        _conv(128, 128, 3, 1, 1),
        nn.Flatten(),
        nn.Linear(128 * 25, EMBEDDING, bias=False),
        nn.BatchNorm1d(EMBEDDING),
    )


def cutter() -> nn.Module:
    """Maps strips (N, 2, 40, W), ink and a vertical flag, to (N, 10, 1, W / 4).

    The channels are two frames of: is a glyph's centre, its start, its end, has a space before, is full width.
    """
    return nn.Sequential(
        _conv(2, 16, (6, 4), (4, 2), 1),
        _conv(16, 32, (4, 4), (2, 2), 1),
        _conv(32, 96, (5, 3), 1, (0, 1)),
        *(_Residual(_conv(96, 96, (1, 3), 1, (0, reach), (1, reach))) for reach in (1, 2, 4, 8, 16, 2, 1)),
        nn.Conv2d(96, 10, 1),
    )


class _Muon(torch.optim.Optimizer):
    """Momentum with orthogonalised updates. PyTorch's own takes no convolution kernels."""

    def __init__(self, parameters: Iterable[Tensor], lr: float, decay: float) -> None:
        super().__init__(parameters, {"lr": lr, "decay": decay})

    @torch.no_grad()
    def step(self, closure: None = None) -> None:  # type: ignore[override]
        for group in self.param_groups:
            for weight in group["params"]:
                momentum = self.state[weight].setdefault("momentum", torch.zeros_like(weight))
                momentum.mul_(0.9).add_(weight.grad)
                update = (weight.grad + 0.9 * momentum).reshape(len(weight), -1).bfloat16()
                update /= update.norm() + 1e-7
                for _ in range(4):
                    gram = update @ update.T
                    update = 3.4445 * update + (-4.775 * gram + 2.0315 * gram @ gram) @ update
                weight.mul_(1 - group["lr"] * group["decay"]).sub_(update.view(weight.shape), alpha=group["lr"])


def train(
    model: nn.Module,
    step_loss: Callable[[], tuple[Tensor, float]],
    minutes: float,
    checkpoint: Path,
    adam_rate: float,
) -> None:
    """Train for so many minutes of CPU time. `step_loss` gives a batch's loss and an error rate to log."""
    convolutions = [m.weight for m in model.modules() if isinstance(m, nn.Conv2d | nn.Linear) and m.bias is None]
    others = [p for p in model.parameters() if all(p is not weight for weight in convolutions)]
    optimisers = [
        (_Muon(convolutions, 0.0, 0.03), 0.012),
        (torch.optim.AdamW(others, betas=(0.9, 0.995), eps=1e-9, weight_decay=0.01, fused=True), adam_rate),
    ]
    start, step, losses, errors = time.process_time(), 0, 0.0, 0.0
    while (progress := (time.process_time() - start) / 60 / minutes) < 1:
        step += 1
        loss, error = step_loss()
        model.zero_grad()
        loss.backward()
        for optimiser, rate in optimisers:
            optimiser.param_groups[0]["lr"] = rate * min(step / 60, 1, (1 - progress) / 0.75 + 0.01)
            optimiser.step()
        losses, errors = losses + loss.item(), errors + error
        if step % 200 == 0:
            print(f"step {step} {progress:.1%} loss {losses / 200:.4f} error {errors / 200:.4f}", flush=True)
            losses = errors = 0.0
            torch.save(model.state_dict(), checkpoint)
    torch.save(model.state_dict(), checkpoint)
