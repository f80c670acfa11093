"""Measurements behind docs/benchmarks.md. Each module runs as `python -m benchmarks.NAME`."""

import os

# Set before any module here, or a program that one starts, can import onnxruntime.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"
