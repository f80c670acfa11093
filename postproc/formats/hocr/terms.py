"""hOCR's names for the roles. Where it has no class for one, HTML's `role` attribute serves."""

from __future__ import annotations

from postproc.document import Role

CLASSES: dict[Role, str] = {
    "caption": "ocr_caption",
    "table": "ocr_table",
    "figure": "ocr_textimage",
    "header": "ocr_header",
    "footer": "ocr_footer",
    "page_number": "ocr_pageno",
}
HEADING_CLASSES = ("ocr_chapter", "ocr_section", "ocr_subsection", "ocr_subsubsection")
"""By level. Deeper ones share the last."""
HTML_ROLES: dict[Role, str] = {
    "paragraph": "paragraph",
    "heading": "heading",
    "list_item": "listitem",
    "footnote": "doc-footnote",
}
