"""hOCR, with or without Tesseract's lists of choices."""

from postproc.formats.hocr.reading import read
from postproc.formats.hocr.writing import write

__all__ = ["read", "write"]
