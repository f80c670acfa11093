"""ALTO: versions 2 to 4 are read, and version 4.3 is written."""

from postproc.formats.alto.reading import read
from postproc.formats.alto.writing import write

__all__ = ["read", "write"]
