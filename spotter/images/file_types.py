"""Tells images and PDFs from other files, by their endings and their first bytes, without loading a decoder."""

from __future__ import annotations

import re
from pathlib import Path

SUFFIXES = frozenset(
    ".png .jpg .jpeg .jpe .jfif .tif .tiff .pdf .bmp .webp .jp2 .j2k .jpf .jpx .pbm .pgm .ppm .pnm .gif .avif "
    ".heic .heif".split()
)
HEIC_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1")
_SIGNATURES = {
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "TIFF and BigTIFF": rb"II[*+]\0|MM\0[*+]",
    "BMP": rb"BM.{4}\0{4}",
    "WebP": rb"RIFF.{4}WEBP",
    "JPEG 2000 and its bare codestream": rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51",
    "PNM": rb"P[1-6]\s+(?:#|\d+\s+\d+\s)",
    "GIF": rb"GIF8[79]a",
    "AVIF and HEIC": rb".{4}ftyp(?:avi[fs]|%s)" % b"|".join(HEIC_BRANDS),
}
_IMAGE = re.compile(b"|".join(_SIGNATURES.values()), re.DOTALL)
_PDF = re.compile(rb"(?:\xef\xbb\xbf)?\s*%PDF-")
_HEAD_BYTES = 64


def starts_as_image(head: bytes) -> bool:
    return bool(_IMAGE.match(head))


def is_image_or_pdf(path: Path) -> bool:
    """Whether the file begins as an image or a PDF does. A text that only mentions `%PDF-` does not."""
    try:
        if not path.is_file():  # Opening a pipe would wait for its writer.
            return False
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
    except OSError:
        return False
    return starts_as_image(head) or bool(_PDF.match(head))
