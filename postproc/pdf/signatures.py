"""Digital signatures, which any change to a PDF invalidates."""

from __future__ import annotations

import logging
from typing import Any

import pikepdf

from dictionaries.errors import InputError
from dictionaries.files import StrPath
from spotter.images.pdf_files import is_pdf, open_structure

log = logging.getLogger(__name__)


def check_signatures(path: StrPath, may_invalidate: bool) -> None:
    """Refuse a signed PDF as the ground for a new one, unless the user has agreed."""
    if not is_pdf(path) or not _is_signed(path):
        return
    if not may_invalidate:
        raise InputError(
            f"{path}: the PDF is digitally signed, and the signature would be invalid in the output: "
            "give --invalidate-signatures, or write another format"
        )
    log.warning("%s: its digital signature is not valid in the output", path)


def _is_signed(path: StrPath) -> bool:
    try:
        with open_structure(path) as pdf:
            # Signatures are the values of form fields, which nest. A certifying one is also named in /Perms.
            waiting = [pdf.Root.get("/AcroForm"), pdf.Root.get("/Perms")]
            seen: set[tuple[int, int]] = set()
            while waiting:
                node: Any = waiting.pop()
                if not isinstance(node, pikepdf.Dictionary | pikepdf.Array) or node.objgen in seen:
                    continue
                if node.is_indirect:
                    seen.add(node.objgen)
                if isinstance(node, pikepdf.Array):
                    waiting += list(node)
                elif "/ByteRange" in node:  # The bytes that were signed, which an empty field lacks.
                    return True
                else:
                    waiting += [node.get(key) for key in ("/Fields", "/Kids", "/V", "/DocMDP")]
    except pikepdf.PdfError as error:
        raise InputError(f"{path}: the PDF cannot be rewritten: {error}") from error
    return False
