import cv2
import numpy as np
import pytest

from dictionaries.language.profiles import parse_language
from spotter.glyphs.type_style import type_style
from spotter.images.pages import PageImage
from spotter.reader.page import read_page
from tests.support import TEXTS, paste, picture

LINE = TEXTS["jpn"][:1]


def styles(grey):
    return [type_style(line) for line in read_page(PageImage(grey), parse_language("jpn")).lines]


def test_size_and_weight_tell_a_heading_from_the_body():
    bold = cv2.erode(picture(LINE), np.ones((2, 2), np.uint8))
    body, large, heavy = styles(
        paste((1100, 400), (picture(LINE), 0, 0), (picture(LINE, em_px=45), 0, 120), (bold, 0, 270))
    )
    assert large.size / body.size == pytest.approx(45 / 36, rel=0.05)
    assert large.stroke_weight == pytest.approx(body.stroke_weight, rel=0.15)
    assert heavy.stroke_weight > 1.25 * body.stroke_weight


def test_the_baseline_runs_along_the_foot_of_a_line_in_the_images_pixels():
    grey = picture(TEXTS["jpn"])
    (left, foot), *_, (right, _) = styles(grey)[0].baseline
    assert (left, right, foot) == pytest.approx((36, 36 * 20.5, 36 * 1.88), abs=12)
    (x, start), *_, (_, end) = styles(np.ascontiguousarray(np.rot90(grey, -1)))[0].baseline
    assert (start, end, grey.shape[0] - x) == pytest.approx((left, right, foot), abs=3)
