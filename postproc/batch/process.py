"""Sets up cjkpost's own processes, before the heavy libraries load."""

import os
import sys

_ONE_THREAD = ("OMP_THREAD_LIMIT", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM")


def limit_threads() -> None:
    """Pages run in parallel, so the libraries' own threads would only compete. Call before importing them."""
    for name in _ONE_THREAD:
        os.environ.setdefault(name, "1")


def skip_pandas() -> None:
    """pytesseract imports pandas if it can, which doubles the start-up. For cjkpost's own processes only."""
    sys.modules.setdefault("pandas", None)  # type: ignore[arg-type]
