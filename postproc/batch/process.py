"""Sets up cjkpost's own processes, before the heavy libraries load."""

import atexit
import gc
import os
import sys

_ONE_THREAD = ("OMP_THREAD_LIMIT", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM")
_OBJECTS_BETWEEN_COLLECTIONS = 20_000
"""With Python's own 700, a tenth of the time that the imports take goes to searching for garbage among them."""


def limit_threads() -> None:
    """Pages run in parallel, so the libraries' own threads would only compete. Call before importing them."""
    for name in _ONE_THREAD:
        os.environ.setdefault(name, "1")


def skip_pandas() -> None:
    """pytesseract imports pandas if it can, which doubles the start-up. For cjkpost's own processes only."""
    sys.modules.setdefault("pandas", None)  # type: ignore[arg-type]


def collect_garbage_rarely() -> None:
    """Also spare the searches at exit, after which the system takes all memory back anyway."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
