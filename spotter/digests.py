"""Digests of settings and of files. Job states and indexes store them, so they must never change."""

from __future__ import annotations

import hashlib
import json

from dictionaries.errors import InputError
from dictionaries.files import StrPath


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()[:32]


def file_digest(path: StrPath) -> str:
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
