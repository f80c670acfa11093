"""Loads the small networks that rate a proposed edit from its measures."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from dictionaries.perceptron import Perceptron

SHIPPED = Path(__file__).with_name("models")


@cache
def perceptron(name: str, folder: Path = SHIPPED) -> Perceptron:
    """Return a model of the folder, such as `edit`, `term` or `value`."""
    return Perceptron.load(folder / f"{name}_model.npz")
