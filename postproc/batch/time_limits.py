"""A time limit for work in a process that is not ours to kill: the command itself, or a Dask worker."""

from __future__ import annotations

import ctypes
import threading

from postproc.batch.job import Failure, Job, Task, attempt, timed_out


class _Overtime(BaseException):
    """Not an `Exception`, so that no handler along the way takes it for a fault of the file."""


def attempt_within(job: Job, task: Task, limit_s: float) -> bytes | Failure:
    """Do one page, stopping at the first Python statement past the limit. 0 is no limit."""
    if not limit_s:
        return attempt(job, task)
    thread = ctypes.c_ulong(threading.get_ident())
    # Whoever takes this first, the timer or the finished work, decides how the page ends.
    outcome = threading.Lock()

    def interrupt() -> None:
        # Signals reach only the main thread, and Dask's tasks run in others.
        if outcome.acquire(blocking=False):
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_Overtime))

    timer = threading.Timer(limit_s, interrupt)
    timer.daemon = True
    try:
        timer.start()
        result = attempt(job, task)
        if not outcome.acquire(blocking=False):
            timer.join()  # The interruption is on its way, and must arrive within this block.
        return result
    except _Overtime:
        return timed_out(limit_s)
    finally:
        timer.cancel()
