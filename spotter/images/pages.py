"""Page images from files, PIL images and arrays, one page at a time."""

from __future__ import annotations

import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps, UnidentifiedImageError

from dictionaries.base.errors import CjkpostError, InputError
from dictionaries.base.files import StrPath, read_bytes
from dictionaries.base.limits import MAX_IMAGE_FILE_BYTES, MAX_PAGES, MAX_PIXELS

ImageSource = StrPath | Image.Image | NDArray[Any]
SUFFIXES = frozenset(".png .jpg .jpeg .tif .tiff .pdf .bmp .webp .jp2 .pbm .pgm .ppm .pnm .gif".split())
_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "WEBP", "JPEG2000", "PPM", "GIF")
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
_PDF_DPI = (150, 300, 600)
"""The least, the usual and the most at which a PDF page is rendered."""
_DECODING = threading.RLock()
"""PDFium is not thread-safe, and Pillow's pixel limit is a global."""


@dataclass(frozen=True)
class PageImage:
    grey: NDArray[np.uint8]
    dpi: float | None = None
    colour: NDArray[np.uint8] | None = None
    """The same pixels as RGB; None if the page has no colour."""


def is_pdf(path: StrPath) -> bool:
    """Tell a PDF by its content. Empty and oversized files are refused here."""
    head = read_bytes(path, MAX_IMAGE_FILE_BYTES, 1024)
    if not head:
        raise InputError(f"{path}: the file is empty")
    return b"%PDF-" in head


def count_pages(path: StrPath) -> int:
    """Return the number of pages in an image file or PDF."""
    if is_pdf(path):
        with open_pdf(path) as pdf:
            count = len(pdf)
    else:
        with open_image(path) as image:
            count = getattr(image, "n_frames", 1) if image.format == "TIFF" else 1
    if count > MAX_PAGES:
        raise InputError(f"{path}: {count:,} pages is over the limit of {MAX_PAGES:,}")
    return count


def load_page(path: StrPath, index: int = 0) -> PageImage:
    """Return one page, upright as a viewer shows it."""
    if is_pdf(path):
        return _render(path, index)
    with open_image(path) as image:
        image.seek(index)
        return _from_pil(image, str(path))


def load_pages(source: ImageSource) -> Iterator[PageImage]:
    """Yield the pages of a file, or the one page of a PIL image or an array."""
    if isinstance(source, str | os.PathLike):
        for index in range(count_pages(source)):
            yield load_page(source, index)
    elif isinstance(source, Image.Image):
        yield _from_pil(source, "the image")
    else:
        yield _from_array(source)


def source_name(source: ImageSource) -> str:
    """Return the path of a file, or an empty name for an image in memory."""
    return os.fspath(source) if isinstance(source, str | os.PathLike) else ""


@contextmanager
def open_image(path: StrPath) -> Iterator[Image.Image]:
    """Open an image file. Whatever its decoder raises becomes an `InputError`."""
    with _DECODING, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.filterwarnings("error", "(Possibly c|C)orrupt EXIF data.*Expecting to read")
        pillow_limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
        try:
            with Image.open(path, formats=_FORMATS) as image:
                yield image
        except UnidentifiedImageError:
            head = read_bytes(path, MAX_IMAGE_FILE_BYTES, 64).lstrip(b"\xef\xbb\xbf \r\n")
            kind = next((name for magic, name in _OTHER_FILES.items() if head.startswith(magic)), "text or other data")
            raise InputError(f"{path}: not a readable image or PDF: it is {kind}") from None
        except (CjkpostError, MemoryError):
            raise
        except Exception as error:  # Pillow's decoders raise nearly every built-in kind.
            raise InputError(f"{path}: the image is truncated or damaged ({error})") from error
        finally:
            Image.MAX_IMAGE_PIXELS = pillow_limit


@contextmanager
def open_pdf(path: StrPath) -> Iterator[Any]:
    """Open a PDF with PDFium. Its errors become `InputError`s."""
    import pypdfium2

    try:
        with _DECODING, pypdfium2.PdfDocument(os.fspath(path)) as pdf:
            yield pdf
    except pypdfium2.PdfiumError as error:
        if "password" in str(error).lower():
            raise InputError(f"{path}: the PDF is encrypted: remove its password first (qpdf --decrypt)") from error
        raise InputError(f"{path}: the PDF is truncated or damaged ({error})") from error


def _check_size(width: float, height: float, name: str) -> None:
    if width * height > MAX_PIXELS:
        raise InputError(f"{name}: {width:,.0f} × {height:,.0f} pixels is over the limit of {MAX_PIXELS:,}")
    if min(width, height) < 1:
        raise InputError(f"{name}: the page has no pixels")


def _render(path: StrPath, index: int) -> PageImage:
    import pypdfium2.raw

    least, dpi, most = map(float, _PDF_DPI)
    with open_pdf(path) as pdf:
        page = pdf[index]
        width_pt, height_pt = page.get_size()
        for picture in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]):
            columns, rows = picture.get_px_size()
            _check_size(max(columns, 1), max(rows, 1), f"{path}, page {index + 1}")
            left, bottom, right, top = picture.get_bounds()
            if (area := (right - left) * (top - bottom)) > width_pt * height_pt / 2:
                own = 72 * (columns * rows / area) ** 0.5
                # Scans wrapped at one point a pixel make huge pages, which need no enlarging.
                dpi = min(own if columns * rows > 1_000_000 else max(own, least), most)
        _check_size(width_pt * dpi / 72, height_pt * dpi / 72, f"{path}, page {index + 1}")
        # The renderer rounds the size up, which would resample a scan by one pixel.
        bitmap = page.render(scale=dpi / 72 * (1 - 1e-6), grayscale=True)
        return PageImage(np.array(bitmap.to_pil().convert("L")), dpi)


def stated_dpi(image: Image.Image) -> tuple[float, float] | None:
    """Return the resolution across and down that the file states, if it is believable."""
    across, down = (float(value) for value in image.info.get("dpi", (0, 0)))
    return (round(across, 1), round(down, 1)) if 30 < across < 10_000 and 30 < down < 10_000 else None


def _from_pil(image: Image.Image, name: str) -> PageImage:
    _check_size(*image.size, name)
    dpi = stated_dpi(image)
    if image.getexif().get(0x0112, 1) != 1:
        image = ImageOps.exif_transpose(image)
    if image.mode.startswith(("I", "F")):
        return PageImage(_stretch(np.asarray(image)), dpi and dpi[0])
    if image.has_transparency_data:
        grey, alpha = image.convert("RGBA").convert("LA").split()
        visible = np.asarray(grey)[np.asarray(alpha) > 127]
        light_marks = 0 < visible.size < 0.4 * image.width * image.height and visible.min() > 160
        image = Image.composite(grey, Image.new("L", image.size, 0 if light_marks else 255), alpha)
    return PageImage(np.array(image.getchannel("L") if image.mode == "LAB" else image.convert("L")), dpi and dpi[0])


def _from_array(array: NDArray[Any]) -> PageImage:
    if not isinstance(array, np.ndarray) or array.dtype.kind not in "buif":
        raise InputError(f"the image must be a path, a PIL image or an array of numbers, not {type(array).__name__}")
    if array.ndim == 3 and array.shape[2] == 1:
        array = array[:, :, 0]
    if array.ndim not in (2, 3) or (array.ndim == 3 and array.shape[2] not in (2, 3, 4)):
        raise InputError(f"the array has shape {array.shape}: give rows × columns, with 1 to 4 channels")
    _check_size(array.shape[1], array.shape[0], "the array")
    return _from_pil(Image.fromarray(array if array.dtype == np.uint8 else _stretch(array)), "the array")


def _stretch(values: NDArray[Any]) -> NDArray[np.uint8]:
    """Scale samples of any depth to 8 bits; 16-bit files often use only a part of their range."""
    scaled = np.nan_to_num(values.astype(np.float32), copy=False, posinf=0, neginf=0)
    scaled -= min(float(scaled.min()), 0)
    scaled *= 255 / max(float(scaled.max()), 1e-9)
    return np.rint(scaled, out=scaled).astype(np.uint8)
