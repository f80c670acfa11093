"""The one place that loads onnxruntime, so that its telemetry is always off."""

from __future__ import annotations

import os
from functools import cache
from pathlib import Path
from typing import Any

DATA = Path(__file__).parent / "data"


def runtime() -> Any:
    """Return the onnxruntime module, silenced: users' pages are contracts and medical records."""
    # The variable is read at import. The call covers a host program that imported onnxruntime before us.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    return onnxruntime


@cache
def session(model_file: str) -> Any:
    """Return a shipped network, set to run on one thread: pages run in parallel already."""
    onnxruntime = runtime()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.enable_mem_pattern = False  # Inputs differ in size, so a planned layout would never be used again.
    options.log_severity_level = 3
    return onnxruntime.InferenceSession(DATA / model_file, options, ["CPUExecutionProvider"])
