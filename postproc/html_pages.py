"""What the self-contained HTML pages share: escaping templates and embedded pictures."""

from __future__ import annotations

import base64
import io
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from numpy.typing import NDArray
from PIL import Image

_JPEG_QUALITY = 70
"""Print stays legible, and a whole book still fits in one file."""


def render(template: str, **values: object) -> str:
    """Fill a template, given by its path within this package. All values are escaped."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined
    )
    page = environment.get_template(template).render(values)
    return page.encode(errors="replace").decode()  # A file's name may hold bytes that are no UTF-8.


def data_url(pixels: NDArray[Any], longest_side_px: int) -> str:
    """Return the picture as an address that holds it, reduced if it is larger than the limit."""
    picture = Image.fromarray(pixels)
    picture.thumbnail((longest_side_px, longest_side_px))
    picture.save(buffer := io.BytesIO(), "JPEG", quality=_JPEG_QUALITY)
    return "data:image/jpeg;base64," + base64.b64encode(buffer.getvalue()).decode()
