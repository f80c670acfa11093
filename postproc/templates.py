"""What the self-contained HTML pages share: escaping templates and embedded pictures."""

from __future__ import annotations

import base64
import io
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from numpy.typing import NDArray
from PIL import Image


def render(template: str, **values: object) -> str:
    """Fill a template, given by its path within this package. All values are escaped."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined
    )
    return environment.get_template(template).render(values).encode(errors="replace").decode()


def data_url(pixels: NDArray[Any], longest_side_px: int) -> str:
    picture = Image.fromarray(pixels)
    picture.thumbnail((longest_side_px, longest_side_px))
    picture.save(buffer := io.BytesIO(), "JPEG", quality=70)
    return "data:image/jpeg;base64," + base64.b64encode(buffer.getvalue()).decode()
