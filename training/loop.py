"""The loop that trains any of the networks, with checkpoints."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import Tensor, nn

_REPORT_STEPS = 100
_FINE_TUNING_PACE = 0.3
"""The share of the learning rates for a run from a checkpoint. At the full rates, a short run forgets too much."""
QUICK_FLOAT = torch.bfloat16 if torch.cpu._is_avx512_bf16_supported() else torch.float32
"""bfloat16 is several times as fast where the processor has it, and far slower where it is emulated."""


def quick_floats() -> torch.autocast:
    return torch.autocast("cpu", torch.bfloat16, enabled=torch.bfloat16 == QUICK_FLOAT)


def compiled(model: nn.Module) -> Callable[[Tensor], Tensor]:
    """Compiling repays its minutes only with bfloat16, where the layers between the convolutions weigh more."""
    return torch.compile(model) if torch.bfloat16 == QUICK_FLOAT else model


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
                update = (weight.grad + 0.9 * momentum).reshape(len(weight), -1).to(QUICK_FLOAT)
                update /= update.norm() + 1e-7
                for _ in range(4):  # Newton-Schulz steps, with the coefficients of Jordan et al.
                    gram = update @ update.T
                    update = 3.4445 * update + (-4.775 * gram + 2.0315 * gram @ gram) @ update
                weight.mul_(1 - group["lr"] * group["decay"]).sub_(update.view(weight.shape), alpha=group["lr"])


def prepare(model: nn.Module, checkpoint: Path) -> None:
    """Set up one thread and the fast memory layout, and go on from the checkpoint if there is one."""
    torch.set_num_threads(1)
    cv2.setNumThreads(1)
    model.to(memory_format=torch.channels_last)
    if checkpoint.exists():
        load(model, checkpoint)


def load(model: nn.Module, checkpoint: Path) -> None:
    with np.load(checkpoint) as stored:
        model.load_state_dict({name: torch.from_numpy(stored[name]) for name in stored.files})


def save(model: nn.Module, checkpoint: Path) -> None:
    partial = checkpoint.with_suffix(".partial.npz")
    np.savez(partial, **{name: value.numpy() for name, value in model.state_dict().items()})
    partial.replace(checkpoint)


def train(
    model: nn.Module,
    step_loss: Callable[[], tuple[Tensor, float]],
    minutes: float,
    checkpoint: Path,
    muon_rate: float,
    adam_rate: float,
    adam_epsilon: float = 1e-9,
) -> None:
    """Train for so many minutes of CPU time. `step_loss` gives a batch's loss and an error rate to log."""
    pace = _FINE_TUNING_PACE if checkpoint.exists() else 1
    matrices = [
        layer.weight for layer in model.modules() if isinstance(layer, nn.Conv2d | nn.Linear) and layer.bias is None
    ]
    others = [weight for weight in model.parameters() if all(weight is not matrix for matrix in matrices)]
    optimisers = [
        (_Muon(matrices, 0.0, 0.03), muon_rate),
        (torch.optim.AdamW(others, betas=(0.9, 0.995), eps=adam_epsilon, weight_decay=0.01, fused=True), adam_rate),
    ]
    start, step, losses, errors = time.process_time(), 0, 0.0, 0.0
    while (progress := (time.process_time() - start) / 60 / minutes) < 1:
        step += 1
        loss, error = step_loss()
        model.zero_grad()
        loss.backward()
        for optimiser, rate in optimisers:
            # A short warm-up, a level quarter, and then a straight line down.
            optimiser.param_groups[0]["lr"] = pace * rate * min(step / 60, 1, (1 - progress) / 0.75 + 0.01)
            optimiser.step()
        losses, errors = losses + loss.item(), errors + error
        if step % _REPORT_STEPS == 0:
            means = f"loss {losses / _REPORT_STEPS:.4f} error {errors / _REPORT_STEPS:.4f}"
            print(f"step {step} {progress:.1%} CPU {time.process_time() / 60:.1f} min {means}", flush=True)
            losses = errors = 0.0
            save(model, checkpoint)
    save(model, checkpoint)
