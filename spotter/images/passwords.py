"""The password for locked PDFs. It belongs to the running call, so no job, setting or stored file holds it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_PASSWORD = ContextVar("password", default="")


def current_password() -> str:
    return _PASSWORD.get()


@contextmanager
def using_password(password: str | None) -> Iterator[None]:
    """Within the block, and in this thread alone, locked PDFs are opened with the password."""
    token = _PASSWORD.set(password or "")
    try:
        yield
    finally:
        _PASSWORD.reset(token)
