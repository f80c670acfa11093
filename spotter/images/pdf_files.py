"""Opens PDFs, locked ones too: with PDFium to draw them, and with pikepdf to see and change their structure."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dictionaries.errors import InputError
from dictionaries.files import StrPath, read_bytes
from spotter.images.file_types import starts_as_image
from spotter.images.limits import MAX_IMAGE_FILE_BYTES
from spotter.images.passwords import current_password

if TYPE_CHECKING:
    import pikepdf

_HEADER_WITHIN_BYTES = 1024
"""Readers accept this much rubbish before a PDF's header."""
_PDFIUM = threading.RLock()
"""PDFium is not thread-safe."""


def is_pdf(path: StrPath) -> bool:
    """Tell a PDF by its content. Empty and oversized files are refused here."""
    head = read_bytes(path, MAX_IMAGE_FILE_BYTES, _HEADER_WITHIN_BYTES)
    if not head:
        raise InputError(f"{path}: the file is empty")
    return b"%PDF-" in head and not starts_as_image(head)


@contextmanager
def open_pdf(path: StrPath) -> Iterator[Any]:
    """Open a PDF with PDFium. Its errors become `InputError`s."""
    import pypdfium2

    try:
        with _PDFIUM, _unlocked_document(path) as pdf:
            yield pdf
    except pypdfium2.PdfiumError as error:
        raise InputError(f"{path}: the PDF is truncated or damaged ({error})") from error


def _unlocked_document(path: StrPath) -> Any:
    import pypdfium2

    # No password comes first: one that is meant for other files of a batch would be refused.
    for password in (None, current_password() or None):
        try:
            return pypdfium2.PdfDocument(os.fspath(path), password)
        except pypdfium2.PdfiumError as error:
            if "password" not in str(error).lower():
                raise
    raise _locked(path)


def open_structure(path: StrPath) -> pikepdf.Pdf:
    """Open a PDF with pikepdf. The caller closes it."""
    import pikepdf

    for password in ("", current_password()):
        try:
            return pikepdf.open(Path(path), password=password)
        except pikepdf.PasswordError:
            continue
    raise _locked(path)


def _locked(path: StrPath) -> InputError:
    advice = "the password given does not open it" if current_password() else "give its password with --password-file"
    return InputError(f"{path}: the PDF is encrypted: {advice}")
