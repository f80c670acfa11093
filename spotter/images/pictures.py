"""Image files: opening them with Pillow, and finding each page with its resolution and orientation."""

from __future__ import annotations

import codecs
import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

from PIL import Image, UnidentifiedImageError
from PIL.ExifTags import Base as Tag
from PIL.TiffImagePlugin import TiffImageFile

from dictionaries.errors import CjkpostError, InputError
from dictionaries.files import StrPath, read_bytes
from spotter.images.file_types import HEIC_BRANDS
from spotter.images.limits import MAX_IMAGE_FILE_BYTES, MAX_PAGES
from spotter.images.orientation import Orientation, orientation_of
from spotter.images.pixels import check_size
from spotter.images.sizes import Resolution

_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "WEBP", "JPEG2000", "PPM", "GIF", "AVIF")
_HEAD_BYTES = 64
_HEIC_BRANDS = tuple(b"ftyp" + brand for brand in HEIC_BRANDS)
_BRAND_PLACE = slice(4, 12)
"""After the four bytes that give the length of the file's first box."""
_OTHER_FILES = {
    b"PK\x03\x04": "a ZIP archive or an Office document",
    b"\x1f\x8b": "a gzip archive",
    b"AT&T": "a DjVu file",
    b"<": "HTML or XML",
    b"\x89PNG": "a damaged PNG",
    b"\xff\xd8": "a damaged JPEG",
    b"II*": "a damaged TIFF",
    b"MM\x00": "a damaged TIFF",
}
"""What a file that Pillow cannot open is, by its first bytes."""
_BELIEVABLE_DPI = (30, 10_000)
"""Outside these lie the placeholders that programs write when they know no resolution."""
_THUMBNAIL_OR_MASK, _OLD_STYLE_THUMBNAIL = 0b101, 2
"""Bits of NewSubfileType, and a value of SubfileType (TIFF 6.0, section 8)."""
_INCH, _CENTIMETRE = 2, 3
"""Values of TIFF's ResolutionUnit."""
_UNITS_AN_INCH = {_INCH: 1.0, _CENTIMETRE: 2.54}
_DECODING = threading.RLock()
"""Pillow's pixel limit and Python's warning filters are globals."""


class Frame(NamedTuple):
    """One page of an image file, as it is stored."""

    image: Image.Image
    orientation: Orientation
    resolution: Resolution | None
    """Along the stored rows and columns."""


@contextmanager
def _open_image(path: StrPath) -> Iterator[Image.Image]:
    """Open an image file. Whatever its decoder raises becomes an `InputError`."""
    head = read_bytes(path, MAX_IMAGE_FILE_BYTES, _HEAD_BYTES)
    is_heic = head[_BRAND_PLACE] in _HEIC_BRANDS
    formats = (_heic_format(path),) if is_heic else _FORMATS
    with _DECODING, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        # This warning is all that Pillow says of a TIFF whose later pages are cut off.
        warnings.filterwarnings("error", "(Possibly c|C)orrupt EXIF data.*Expecting to read")
        # Pillow's limit is below ours, which `check_size` applies.
        pillow_limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
        try:
            # Given a name, Pillow maps an uncompressed file into memory, and then mis-sizes a turned TIFF.
            with open(path, "rb") as file, Image.open(file, formats=formats) as image:
                yield image
        except UnidentifiedImageError:
            kind = "a damaged HEIC photo" if is_heic else _other_kind(head)
            raise InputError(f"{path}: not a readable image or PDF: it is {kind}") from None
        except (CjkpostError, MemoryError):
            raise
        except Exception as error:  # Pillow's decoders raise nearly every built-in kind.
            raise InputError(f"{path}: the image is truncated or damaged ({error})") from error
        finally:
            Image.MAX_IMAGE_PIXELS = pillow_limit


def _other_kind(head: bytes) -> str:
    start = head.removeprefix(codecs.BOM_UTF8).lstrip()
    return next((kind for magic, kind in _OTHER_FILES.items() if start.startswith(magic)), "text or other data")


def _heic_format(path: StrPath) -> str:
    try:
        import pillow_heif
    except ImportError:
        # Not a missing dependency, which would stop a batch that has one photo among its scans.
        raise InputError(f"{path}: a HEIC photo needs the extra [heic]: pip install pillow-heif") from None
    pillow_heif.register_heif_opener()
    return "HEIF"


def page_frames(path: StrPath) -> tuple[int, ...]:
    """Return the numbers of the frames that are pages."""
    return _frames(path).pages


def has_thumbnails(path: StrPath) -> bool:
    frames = _frames(path)
    return len(frames.pages) < frames.total


class _Frames(NamedTuple):
    total: int
    pages: tuple[int, ...]


def _frames(path: StrPath) -> _Frames:
    status = os.stat(path)
    return _find_frames(os.fspath(path), status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@lru_cache(maxsize=4)  # Or each page of a long TIFF would walk through all the others.
def _find_frames(path: str, *_file_version: int) -> _Frames:
    with _open_image(path) as image:
        if not isinstance(image, TiffImageFile):
            # A camera's JPEG may have further frames too, but those are previews and depth maps.
            total = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)
            return _Frames(total, tuple(range(total)))
        frames = range(image.n_frames)
        if len(frames) > 2 * MAX_PAGES:
            return _Frames(len(frames), tuple(frames))  # Over the limit, even if each page has a thumbnail.
        pages = []
        for number in frames:
            image.seek(number)
            tags = image.tag_v2
            is_aside = tags.get(Tag.NewSubfileType, 0) & _THUMBNAIL_OR_MASK
            if not is_aside and tags.get(Tag.SubfileType) != _OLD_STYLE_THUMBNAIL:
                pages.append(number)
        # Some programs call every frame a reduced copy.
        return _Frames(len(frames), tuple(pages or frames))


@contextmanager
def open_frame(path: StrPath, index: int) -> Iterator[Frame]:
    """Open one page of an image file, with its pixels not yet turned."""
    number = page_frames(path)[index]
    with _open_image(path) as image:
        image.seek(number)
        check_size(*image.size, str(path))
        orientation = orientation_of(image)
        if isinstance(image, TiffImageFile):
            # Pillow would turn a TIFF as it loads, with a second copy at full size.
            image.getexif().pop(Tag.Orientation, None)
            image._size = image.tag_v2[Tag.ImageWidth], image.tag_v2[Tag.ImageLength]
        yield Frame(image, orientation, _stated_resolution(image))


def frame_of(image: Image.Image, name: str) -> Frame:
    """Describe an image that the caller has opened."""
    check_size(*image.size, name)
    resolution = _stated_resolution(image)
    if isinstance(image, TiffImageFile):
        # Pillow turns a TIFF itself as it loads, and does so rightly only if it has no name to map into memory.
        if resolution and orientation_of(image).swaps_axes:
            resolution = Resolution(resolution.down, resolution.across)
        filename, image.filename = image.filename, ""
        try:
            image.load()
        finally:
            image.filename = filename
    return Frame(image, orientation_of(image), resolution)


def _stated_resolution(image: Image.Image) -> Resolution | None:
    stated = image.info.get("dpi", (0, 0))
    if isinstance(image, TiffImageFile):
        # Pillow's `dpi` stays that of an earlier frame where this one has none.
        units = _UNITS_AN_INCH.get(image.tag_v2.get(Tag.ResolutionUnit, _INCH), 0)
        stated = [float(image.tag_v2.get(tag, 0)) * units for tag in (Tag.XResolution, Tag.YResolution)]
    least, most = _BELIEVABLE_DPI
    resolution = Resolution(*(round(float(value), 1) for value in stated))
    return resolution if all(least < value < most for value in resolution) else None
