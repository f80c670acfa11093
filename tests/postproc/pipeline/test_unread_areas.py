"""Text is never lost without a word."""

import json

import numpy as np
import pytest
from PIL import Image

import postproc
from dictionaries.language.profiles import PROFILES
from postproc.pipeline.unread_areas import read_unread_areas
from postproc.tesseract.runner import TesseractOptions
from spotter.boxes import Box, union
from spotter.images.pages import PageImage
from spotter.layout import finder
from spotter.layout.tracks import Track
from spotter.reader import page as glyph_page
from spotter.reader import proposals
from tests.support import TEXTS, errors, page, save


def _with_a_shredded_line():
    grey, box = page("jpn").grey.copy(), union(page("jpn").boxes[1])
    band = grey[box.top : box.bottom, box.left : box.right]
    rng = np.random.default_rng(0)
    for start in range(0, band.shape[1] - 35, 36):
        tiles = rng.permutation(band[3:33, start + 3 : start + 33].reshape(5, 6, 5, 6).swapaxes(1, 2).reshape(25, 6, 6))
        band[:, start : start + 36] = 255
        band[3:33, start + 3 : start + 33] = tiles.reshape(5, 5, 6, 6).swapaxes(1, 2).reshape(30, 30)
    return grey, box


def test_an_illegible_line_is_named_listed_and_drawn(tmp_path, cli):
    grey, box = _with_a_shredded_line()
    scan = save(grey, tmp_path / "scan.png")
    done = cli("ocr", scan, "-l", "jpn", "-f", "json", "--overlay", tmp_path / "drawn.png")
    (result,) = json.loads(done.stdout)["pages"]
    (area,) = result["unread"]
    assert [line["text"] for line in result["lines"]] == TEXTS["jpn"][::2]
    assert Box(*area).overlap(box) > 0.8
    assert f"scan.png, page 1: what looks like text could not be read at {','.join(map(str, area))}" in " ".join(
        done.stderr.split()
    )
    drawn = np.asarray(Image.open(tmp_path / "drawn.png")).astype(int)
    redness = (drawn[..., 0] - drawn[..., 1] > 30).mean(axis=1)
    assert redness[box.top + 10] > 0.5 > 0.01 > redness[page("jpn").boxes[0][0].top + 10]


def test_a_line_that_the_network_misses_is_found_by_its_ink(monkeypatch):
    traced, missed = finder.trace, union(page("jpn").boxes[1])
    monkeypatch.setattr(
        finder, "trace", lambda *given: [track for track in traced(*given) if track.box.overlap(missed) < 0.3]
    )
    assert postproc.ocr(page("jpn").grey, "jpn", fast=True).text.splitlines() == TEXTS["jpn"]


def test_tesseracts_own_layout_is_the_last_resort():
    area = union(page("jpn").boxes[0])
    unread_page = glyph_page.GlyphPage([], PROFILES["jpn"], unread=[area])
    (line,), unread = read_unread_areas(PageImage(page("jpn").grey), unread_page, TesseractOptions())
    assert errors(line.text, TEXTS["jpn"][:1]) <= 1
    assert line.box.overlap(area) > 0.8
    assert not unread


@pytest.mark.parametrize(("printed", "given"), [("kor", "jpn"), ("jpn", "chi_sim"), ("chi_tra", "chi_sim")])
def test_a_wrong_language_is_told_with_the_one_that_fits(printed, given):
    (warning,) = postproc.ocr(page(printed).grey, given, fast=True).pages[0].warnings
    assert warning.endswith(f"give -l {printed}")
    assert not postproc.ocr(page(printed).grey, f"{given}+{printed}", fast=True).pages[0].warnings


def test_noise_gives_no_text():
    noise = np.random.default_rng(0).integers(0, 2, (900, 700)).astype(np.uint8) * 255
    assert postproc.ocr(noise, "jpn").text == ""


def test_lines_under_a_false_headline_are_still_read(monkeypatch):
    covering = Track.across(union(box for boxes in page("jpn").boxes for box in boxes), vertical=False, light=False)
    monkeypatch.setattr(finder, "_headlines", lambda *_: [covering])
    monkeypatch.setattr(proposals, "leftovers", lambda *_: [])
    assert postproc.ocr(page("jpn").grey, "jpn", fast=True).text.splitlines() == TEXTS["jpn"]
