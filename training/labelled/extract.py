"""Turns the training PDFs into labelled pages, lines and atlases: `python -m training.labelled.extract`."""

from __future__ import annotations

import zlib
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import pypdfium2
import pypdfium2.raw as pdfium

from dictionaries.language.scripts import fold, is_cjk_letter, is_han
from training.charsets import classes
from training.corpus import FOLDERS
from training.labelled import teacher
from training.labelled.store import FOLDER, PAGE_PX_PER_PT, PublishedLine, PublishedPage, published_pages
from training.labelled.text_layer import BAND_EM, PdfLine, read_lines
from training.paths import PDFS
from training.synthesis.atlas import EM_PX, Glyph, save_atlas
from training.synthesis.typeset import ACROSS_PX

_INK_PX_PER_PT = 4.2
"""Body text then has about as many pixels as the atlases."""
_LONGEST_SIDE_PT = 1000
"""Slides and posters are reduced to this."""
_LEAST_CONTRAST = 28
_FAINTEST_INK = 30
_RULE_PX = 36
_LEAST_LETTERS = 60
_KNOWN = frozenset(classes())


def _render(page: Any, px_per_pt: float, grey: bool = False) -> np.ndarray:
    return np.array(page.render(px_per_pt, grayscale=grey, rev_byteorder=True, draw_annots=False).to_numpy()).squeeze()


def _layers(page: Any, zoom: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the page as it is, the page without its text, and the ink of the text alone."""
    whole = _render(page, PAGE_PX_PER_PT * zoom)
    objects = [part for part in page.get_objects(max_depth=8) if part.type != pdfium.FPDF_PAGEOBJ_FORM]
    for part in objects:
        pdfium.FPDFPageObj_SetIsActive(part, part.type != pdfium.FPDF_PAGEOBJ_TEXT)
    ground = _render(page, PAGE_PX_PER_PT * zoom)
    for part in objects:
        pdfium.FPDFPageObj_SetIsActive(part, part.type == pdfium.FPDF_PAGEOBJ_TEXT)
        pdfium.FPDFPageObj_SetFillColor(part, 0, 0, 0, 255)
    return whole[..., :3], ground[..., :3], 255 - _render(page, _INK_PX_PER_PT * zoom, grey=True)


def _rules(ground: np.ndarray) -> np.ndarray:
    grey = cv2.cvtColor(ground, cv2.COLOR_RGB2GRAY)
    thin = (cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, np.ones((7, 7), np.uint8)) > 25).astype(np.uint8)
    across, down = (
        cv2.morphologyEx(thin, cv2.MORPH_OPEN, np.ones(shape, np.uint8)) for shape in ((1, _RULE_PX), (_RULE_PX, 1))
    )
    return cv2.max(across, down)


def _drawn_text(ground: np.ndarray, rules: np.ndarray) -> list[list[float]]:
    """Ask the teacher about the parts of the page that hold more than rules and flat colour."""
    edges = cv2.Canny(ground, 40, 90) * (1 - cv2.dilate(rules, np.ones((7, 7), np.uint8)))
    busy = cv2.dilate((cv2.blur(edges, (12, 12)) > 45).astype(np.uint8), np.ones((61, 61), np.uint8))
    found = []
    for left, top, width, height, _ in cv2.connectedComponentsWithStats(busy)[2][1:].tolist():
        boxes = teacher.text_boxes(ground[top : top + height, left : left + width], max(ground.shape))
        found += [np.add(box, (left, top, left, top)).tolist() for box in boxes]
    return found


def _strip(ink: np.ndarray, line: PdfLine, middle: float, thickness: float, zoom: float) -> tuple[bytes, np.ndarray]:
    """Return the line's picture as a PNG in the typesetter's geometry, and its glyphs' boxes there."""
    scale, boxes = BAND_EM * EM_PX / thickness, line.boxes()
    origin = np.array([boxes[:, 0].min() - EM_PX / 2 / scale, middle - ACROSS_PX / 2 / scale])
    boxes = (boxes - origin.repeat(2)) * scale
    step = _INK_PX_PER_PT * zoom / scale
    matrix = np.array([[step, 0, 0], [0, step, 0]])
    matrix[:, 2] = origin * _INK_PX_PER_PT * zoom + step / 2 - 0.5
    size = int(boxes[:, 1].max() + EM_PX / 2), ACROSS_PX
    strip = cv2.warpAffine(
        ink, matrix[::-1].copy() if line.vertical else matrix, size, flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    )
    # Text before and after the line has no label here.
    strip[:, : EM_PX // 2 - 2] = strip[:, 2 - EM_PX // 2 :] = 0
    for box in boxes:  # Some faces' boxes are looser than their ink.
        start, end, low, high = np.rint(box).astype(int).clip(0)
        inked = np.flatnonzero((strip[low : high + 1, start : end + 1] > _FAINTEST_INK).any(axis=0))
        if len(inked):
            box[:2] = max(box[0], start + inked[0]), min(box[1], start + inked[-1] + 1)
    return cv2.imencode(".png", strip)[1].tobytes(), boxes


def _word_spaces(line: PdfLine, thickness: float, lang: str) -> list[bool]:
    """Trust the file's spaces where there is room for them, and add those that it leaves out."""
    boxes = line.boxes()
    gaps = np.append(0, boxes[1:, 0] - boxes[:-1, 1]) / thickness
    stated = any(glyph.spaced for glyph in line.glyphs[1:])
    usual = float(np.percentile(gaps, 40))
    found = [False]
    for before, glyph, gap in zip(line.glyphs, line.glyphs[1:], gaps[1:].tolist(), strict=False):
        has_words = lang == "kor" or (before.text + glyph.text).isascii()
        found.append((glyph.spaced and gap > 0.15) or gap > 1.2 or (has_words and not stated and gap > usual + 0.3))
    return found


def _extract_page(page: Any, lang: str, document: str, number: int) -> None:
    zoom = min(1.0, _LONGEST_SIDE_PT / max(page.get_size()))
    pdf_lines, to_px = read_lines(page), PAGE_PX_PER_PT * zoom
    whole, ground, ink = _layers(page, zoom)
    rules = _rules(ground)
    change = cv2.cvtColor(whole, cv2.COLOR_RGB2GRAY).astype(np.int16) - cv2.cvtColor(ground, cv2.COLOR_RGB2GRAY)
    lines, unlabelled, strips, reserved = [], _drawn_text(ground, rules), b"", False
    for line in pdf_lines:
        corners = np.array([glyph.box for glyph in line.glyphs]) * to_px
        left, top = np.maximum(corners[:, :2].min(axis=0).astype(int) - 1, 0).tolist()
        right, bottom = np.maximum(corners[:, 2:].max(axis=0).astype(int) + 2, 0).tolist()
        shown, band = change[top:bottom, left:right], line.band()
        if not shown.size or not shown.any():
            continue
        usable = all(glyph.is_usable for glyph in line.glyphs)
        reserved = reserved or not usable
        if not usable:
            whole[top:bottom, left:right] = ground[top:bottom, left:right]
            continue
        if band is None or np.abs(shown).max() < _LEAST_CONTRAST or not (line.vertical or line.glyphs[0].upright):
            if right - left < whole.shape[1] / 3 or bottom - top < whole.shape[0] / 6:  # Not a watermark.
                unlabelled.append([left, top, right, bottom])
            continue
        png, strip_boxes = b"", np.zeros((0, 4))
        if band[1] > 4 and all(fold(glyph.text) in _KNOWN for glyph in line.glyphs):
            png, strip_boxes = _strip(ink, line, *band, zoom)
        lines.append(
            PublishedLine(
                [glyph.text for glyph in line.glyphs], _word_spaces(line, band[1], lang), line.vertical,
                Counter(glyph.font for glyph in line.glyphs if is_cjk_letter(glyph.text)).most_common(1)[0][0]
                if any(is_cjk_letter(glyph.text) for glyph in line.glyphs) else "",
                (line.boxes() * to_px).round(1).tolist(), band[0] * to_px, band[1] * to_px, bool(shown.sum() > 0),
                strip_boxes.round(1).tolist(), (len(strips), len(strips) + len(png)),
            )
        )  # fmt: skip
        strips += png
    extracted = PublishedPage(lang, document, number, lines, unlabelled, reserved)
    extracted.file("strips").write_bytes(strips)
    for kind, picture in (("page.jpg", whole), ("ground.jpg", ground)):
        cv2.imwrite(str(extracted.file(kind)), picture[..., ::-1], [cv2.IMWRITE_JPEG_QUALITY, 92])
    cv2.imwrite(str(extracted.file("rules.png")), rules)
    extracted.save()


def _gather_atlases(lang: str) -> None:
    """Cut each face's letters out of its horizontal lines, so that any text can be set in it."""
    faces: dict[str, dict[str, Glyph]] = defaultdict(dict)
    for page in published_pages(lang):
        for line in page.lines:
            glyphs = faces[line.font or page.document]
            if (
                line.vertical
                or not line.strip_boxes
                or all(text in glyphs for text in filter(is_cjk_letter, line.texts))
            ):
                continue
            ink = page.set_line(line).ink
            for text, (start, end, low, high) in zip(line.texts, np.rint(line.strip_boxes).astype(int), strict=True):
                part = ink[max(low - 1, 0) : high + 1, start - 1 : end + 1]
                # A note or a reading in small type would teach the letter at half its size.
                is_full_size = (0.7 if is_han(text) else 0.45) * EM_PX < max(part.shape) < 1.15 * EM_PX
                if is_cjk_letter(text) and text not in glyphs and part.any() and is_full_size:
                    top = int(low) - 1 - (ACROSS_PX - EM_PX) // 2
                    glyphs[text] = Glyph(part.copy(), (EM_PX - part.shape[1]) // 2, top, EM_PX)
    for font, glyphs in faces.items():
        if len(glyphs) >= _LEAST_LETTERS:
            save_atlas(FOLDER / "atlas" / f"{lang}.{zlib.crc32(font.encode()):08x}", glyphs)


def _extract_document(path: Path, lang: str) -> None:
    with pypdfium2.PdfDocument(path) as pdf:
        for number, page in enumerate(pdf):
            page.set_rotation(0)  # The text layer's coordinates are those of the unturned page.
            if not (FOLDER / lang / f"{path.stem}.{number}.json").exists():
                _extract_page(page, lang, path.stem, number)


def main() -> None:
    cv2.setNumThreads(1)
    for lang in FOLDERS:
        (FOLDER / lang).mkdir(parents=True, exist_ok=True)
        for path in sorted((PDFS / "train" / lang).glob("*.pdf")):
            _extract_document(path, lang)
        _gather_atlases(lang)
        print(lang, len(published_pages(lang)), "training pages", flush=True)


if __name__ == "__main__":
    main()
