"""What the plugin must do differently for OCRmyPDF 16, which paperless-ngx 2 pins."""

from __future__ import annotations

from functools import cache, wraps
from typing import Any


def tesseract_option(options: Any, name: str) -> Any:
    """Return what OCRmyPDF 17 has as `options.tesseract.timeout`, and 16 as `options.tesseract_timeout`."""
    if hasattr(options, "tesseract"):
        return getattr(options.tesseract, name)
    return getattr(options, name if name.startswith("user_") else f"tesseract_{name}")


@cache
def keep_each_pages_font() -> None:
    """Make OCRmyPDF 16 take each text layer's own font, in runs with `--cjkpost`.

    It keeps the font of the first layer for all pages, since Tesseract's is always the same. Ours maps codes to
    characters page by page, so every later page would come out as wrong text. No hook reaches this step.
    """
    from ocrmypdf._graft import OcrGrafter

    graft_page = OcrGrafter.graft_page

    @wraps(graft_page)
    def graft_with_own_font(grafter: Any, **page: Any) -> Any:
        if page.get("textpdf") and getattr(grafter.context.options, "cjkpost", False):
            grafter.font = None
        return graft_page(grafter, **page)

    OcrGrafter.graft_page = graft_with_own_font  # type: ignore[method-assign, assignment]
