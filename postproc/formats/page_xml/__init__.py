"""PAGE XML: every version is read, with its alternatives, and 2019-07-15 is written. A file holds one page."""

from postproc.formats.page_xml.reading import read
from postproc.formats.page_xml.writing import write

__all__ = ["read", "write"]
