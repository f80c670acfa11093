"""Loads the scan of each page of a document, and tells the user which are missing."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Sequence

from dictionaries.errors import InputError
from postproc.document import Document, Page
from postproc.scans import ScanPage
from spotter.images.pages import PageImage, load_page

_SHAPE_TOLERANCE = 0.03
"""A copy at another resolution has the page's shape but for rounding."""

log = logging.getLogger(__name__)


def page_images(document: Document, scans: Sequence[ScanPage | None], name: str) -> Iterator[PageImage | None]:
    """Yield each page's image, and afterwards warn of the pages that have none."""
    missing = []
    for index, page in enumerate(document.pages):
        image = _image(scan, page) if index < len(scans) and (scan := scans[index]) else None
        if image is None and (page.lines or page.width):
            missing.append(index + 1)
        yield image
    if len(missing) == len(document.pages) > 0:
        log.warning("%s: its scan was not found, so the page shows the text only; give --image", name)
    elif missing:
        log.warning("%s: no scan was found for %d pages, from page %d on; give --image", name, len(missing), missing[0])


def _image(scan: ScanPage, page: Page) -> PageImage | None:
    try:
        image = load_page(*scan)
    except InputError as error:
        log.warning("%s", error)
        return None
    width, height, _ = image.geometry
    if page.width and page.height and abs(width * page.height / (height * page.width) - 1) > _SHAPE_TOLERANCE:
        log.warning("%s: page %d has another shape than the page that was read", scan.path, scan.number + 1)
    return image
