"""Page images from files, their bytes, PIL images and arrays, one page at a time."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, Any

import numpy as np
from PIL import Image

from dictionaries.errors import InputError
from dictionaries.files import StrPath, write_bytes
from spotter.arrays import Pixels
from spotter.boxes import Box
from spotter.images.file_types import SUFFIXES as SUFFIXES
from spotter.images.limits import MAX_PAGES
from spotter.images.pdf_files import is_pdf, open_pdf
from spotter.images.pictures import Frame, frame_of, open_frame, page_frames
from spotter.images.pixels import check_size, may_have_colour, planes, stretch
from spotter.images.sizes import Geometry, Size, size_for_reading

ImageSource = StrPath | bytes | bytearray | memoryview | IO[bytes] | Image.Image | Pixels
_SOURCES = "a path, bytes, an open file, a PIL image or an array of numbers"


@dataclass(frozen=True)
class PageImage:
    """A page as the readers see it: upright, with square pixels, and reduced if it is very large."""

    grey: Pixels
    dpi: float | None = None
    """Of these pixels."""
    colour: Pixels | None = None
    """The same pixels as RGB; None if the page has no colour."""
    original: Geometry | None = None
    """The page in its file, if that has another size than `grey`."""

    @property
    def size(self) -> Size:
        height, width = self.grey.shape
        return Size(width, height)

    @property
    def geometry(self) -> Geometry:
        """The page as users know it."""
        return self.original or Geometry(*self.size, self.dpi)

    def to_original(self, box: Box) -> Box:
        """Carry a box in `grey` over to the pixels of the file."""
        return self.geometry.box_from(box, self.size)


def count_pages(path: StrPath) -> int:
    """Return the number of pages in an image file or PDF."""
    if is_pdf(path):
        with open_pdf(path) as pdf:
            count = len(pdf)
    else:
        count = len(page_frames(path))
    if count > MAX_PAGES:
        raise InputError(f"{path}: {count:,} pages is over the limit of {MAX_PAGES:,}")
    return count


def load_page(path: StrPath, index: int = 0) -> PageImage:
    """Return one page, upright as a viewer shows it."""
    if is_pdf(path):
        from spotter.images.pdf_pages import render

        image, geometry = render(path, index)
        return _page(*planes(image, Size(*image.size)), geometry)
    with open_frame(path, index) as frame:
        return _from_frame(frame, may_close=True)


def load_pages(source: ImageSource) -> Iterator[PageImage]:
    """Yield the pages of a file, which may be open or given as bytes, or the one page of a PIL image or an array."""
    if isinstance(source, str | os.PathLike):
        for index in range(count_pages(source)):
            yield load_page(source, index)
    elif isinstance(source, Image.Image):
        yield _from_frame(frame_of(source, "the image"))
    elif isinstance(source, bytes | bytearray | memoryview):
        yield from _pages_of_bytes(source)
    elif hasattr(source, "read"):
        yield from load_pages(rereadable(source))
    else:
        yield _from_frame(frame_of(_as_image(source), "the array"))


def rereadable(source: ImageSource) -> ImageSource:
    """Return the bytes of an open file, from its start as Pillow takes them, and any other source as it is."""
    file: Any = source
    if not hasattr(file, "read"):
        return source
    try:
        if hasattr(file, "seekable") and file.seekable():
            file.seek(0)
        if isinstance(data := file.read(), bytes):
            return data
    except UnicodeDecodeError:
        pass
    except (OSError, ValueError) as error:
        raise InputError(f"the image cannot be read: {error}") from error
    raise InputError('the image is open as text: open it with the mode "rb"')


def _pages_of_bytes(data: bytes | bytearray | memoryview) -> Iterator[PageImage]:
    with tempfile.TemporaryDirectory(prefix="cjkpost-") as folder:
        write_bytes(path := os.path.join(folder, "image"), bytes(data))
        try:
            yield from load_pages(path)
        except InputError as error:
            raise InputError(str(error).replace(path, "the image")) from None


def page_shape(path: StrPath, index: int) -> tuple[float, float]:
    """Return the upright page's width and height, in any unit, without decoding it."""
    if is_pdf(path):
        with open_pdf(path) as pdf:
            return pdf[index].get_size()
    with open_frame(path, index) as (image, orientation, _):
        return (image.height, image.width) if orientation.swaps_axes else image.size


def source_name(source: ImageSource) -> str:
    """Return the path of a file, or an empty name for an image in memory."""
    return os.fspath(source) if isinstance(source, str | os.PathLike) else ""


def _from_frame(frame: Frame, may_close: bool = False) -> PageImage:
    """`may_close` says that the image is ours, and not the caller's."""
    image, orientation, resolution = frame
    stored = Size(*image.size)
    size = size_for_reading(stored, resolution, may_have_colour(image))
    if may_close and size.width < stored.width:
        image.draft(None, size)  # JPEG can be decoded at a half or a quarter straight away.
    grey, colour = planes(image, size)
    if may_close:
        image.close()  # Frees the decoder's copy before turning makes another.
    if orientation.swaps_axes:
        geometry = Geometry(stored.height, stored.width, resolution.down if resolution else None)
    else:
        geometry = Geometry(*stored, resolution.across if resolution else None)
    return _page(orientation.apply(grey), None if colour is None else orientation.apply(colour), geometry)


def _page(grey: Pixels, colour: Pixels | None, geometry: Geometry) -> PageImage:
    height, width = grey.shape
    if (width, height) == (geometry.width, geometry.height):
        return PageImage(grey, geometry.dpi, colour)
    return PageImage(grey, geometry.dpi and geometry.dpi * width / geometry.width, colour, geometry)


def _as_image(array: Pixels) -> Image.Image:
    if not isinstance(array, np.ndarray) or array.dtype.kind not in "buif":
        raise InputError(f"the image must be {_SOURCES}, not {type(array).__name__}")
    if array.ndim not in (2, 3) or (array.ndim == 3 and not 1 <= array.shape[2] <= 4):
        raise InputError(f"the array has shape {array.shape}: give rows × columns, with 1 to 4 channels")
    height, width, *channels = array.shape
    check_size(width, height, "the array")
    if channels == [1]:  # Pillow takes grey only without an axis for it.
        array = array[:, :, 0]
    return Image.fromarray(array if array.dtype == np.uint8 else stretch(array))
