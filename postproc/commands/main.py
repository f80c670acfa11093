"""The `cjkpost` command. It imports next to nothing until Ctrl-C can no longer cause a traceback."""

from __future__ import annotations

import io
import os
import signal
import sys
from collections.abc import Sequence

from dictionaries.errors import CjkpostError

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_STOPPED = 130
"""The shell's exit code for Ctrl-C."""
_RESEND_AFTER_S = 0.05


def main() -> None:
    """Set this process up as cjkpost's own, and run the command line."""
    stops: list[int] = []

    def stop(number: int, _: object) -> None:
        stops.append(number)
        raise KeyboardInterrupt

    # A job that a script starts in the background is meant to ignore Ctrl-C.
    heeded = [number for number in _STOP_SIGNALS if signal.getsignal(number) != signal.SIG_IGN]
    try:
        try:
            for number in heeded:  # `kill` stops a batch as tidily as Ctrl-C does.
                signal.signal(number, stop)
            _set_up()
            execute()
        finally:
            for number in heeded:
                signal.signal(number, signal.SIG_DFL)
    except BaseException:
        if not stops:
            raise
        sys.exit(_STOPPED)  # A library that is interrupted while it loads may raise any error instead.


def _set_up() -> None:
    from postproc.batch.process import collect_garbage_rarely, limit_threads, skip_pandas

    sys.unraisablehook = _resend_lost_interrupt
    _replace_closed_streams()
    limit_threads()
    skip_pandas()
    collect_garbage_rarely()
    from postproc.commands.console import show_messages

    show_messages()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def _resend_lost_interrupt(lost: sys.UnraisableHookArgs) -> None:
    """Python prints and drops an exception that arises in a finalizer, and imports run many of those."""
    if not isinstance(lost.exc_value, KeyboardInterrupt):
        sys.__unraisablehook__(lost)
        return
    import threading

    threading.Timer(_RESEND_AFTER_S, os.kill, (os.getpid(), signal.SIGTERM)).start()


def _replace_closed_streams() -> None:
    """Otherwise the next file to be opened would take their place. Results for a closed output give an error."""
    for name, access, mode in (("stdin", os.O_RDONLY, "r"), ("stdout", os.O_RDONLY, "w"), ("stderr", os.O_WRONLY, "w")):
        if getattr(sys, name) is None:
            os.set_inheritable(descriptor := os.open(os.devnull, access), True)
            setattr(sys, name, os.fdopen(descriptor, mode))


def execute(arguments: Sequence[str] | None = None) -> None:
    """Run a command, by default this process's own, and exit. An error that a user can act on becomes a message."""
    from postproc.commands.app import app
    from postproc.commands.console import log

    try:
        try:
            app(arguments, prog_name="cjkpost")
        finally:
            sys.stdout.flush()
    except CjkpostError as error:
        log.error("%s", error)
        sys.exit(error.exit_code)
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            log.error("%s: %s", error.filename or "the output", error.strerror or error)
        # Python would try again to flush what could not be written.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
