"""The options of reading take effect on every way in."""

import json

import ocrmypdf
import pytest

import postproc
from tests.support import TEXTS, photocopy, picture, save

LINE = TEXTS["jpn"][0]


def by_command(scan, cli, fast):
    return cli("ocr", scan, "-l", "jpn", *["--fast"] * fast).stdout


def by_library(scan, cli, fast):
    return postproc.ocr(scan, "jpn", fast=fast).text


def by_drop_in(scan, cli, fast):
    return postproc.pytesseract.image_to_string(str(scan), "jpn", f"-c cjkpost_fast={fast:d}")


def by_plugin(scan, cli, fast):
    sidecar, output = scan.with_suffix(".txt"), scan.with_suffix(".pdf")
    ocrmypdf.ocr(scan, output, language="jpn", output_type="pdf", sidecar=sidecar, cjkpost=True, cjkpost_fast=fast)
    return sidecar.read_text(encoding="utf-8")


@pytest.mark.parametrize("read", [by_command, by_library, by_drop_in, by_plugin])
def test_the_fast_mode_does_not_ask_tesseract_about_clean_print(tmp_path, cli, tesseract_runs, read):
    scan = save(picture([LINE]), tmp_path / "scan.png")
    assert (read(scan, cli, fast=False), tesseract_runs()) == (LINE + "\n", 1)
    assert (read(scan, cli, fast=True), tesseract_runs()) == (LINE + "\n", 0)


def test_more_than_ten_candidates_can_be_had(tmp_path, cli):
    scan = save(photocopy(picture([LINE], em_px=16)), tmp_path / "scan.png")

    def most_candidates(*options):
        (page,) = json.loads(cli("ocr", scan, "-l", "jpn", "-f", "json", *options).stdout)["pages"]
        lists = [char["candidates"] for line in page["lines"] for char in line["characters"]]
        return max(sum(candidate["source"] == "tesseract" for candidate in each) for each in lists)

    assert most_candidates() == 10
    assert most_candidates("--top-n", 13) == 13
