"""Builds the models that ship in the package. See docs/models.md."""

import os

# Set before any module here, or a program that one starts, can import onnxruntime.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"
