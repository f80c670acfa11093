import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import ocrmypdf as library
import pikepdf
import pytest
from PIL import Image

from benchmarks.pdf_text import extracted_lines
from tests.postproc.pdf.test_pdf import SHORT_COLUMNS, check_layer
from tests.support import TEXTS, page, picture, save
from training.paths import ROOT

OF_PAPERLESS_2, FIRST_OF_17, OF_PAPERLESS_3, NEWEST = "16.12.0", "17.0.0", "17.4.2", None


def python(folder, *arguments, version):
    """Run Python with this release of OCRmyPDF. The Makefile installs the older releases."""
    search_path = [str(ROOT)]
    if version:
        search_path.append(str(Path(sys.prefix, f"ocrmypdf-{version}")))
        assert os.path.isdir(search_path[-1]), f"these tests need OCRmyPDF {version}: run `make test`"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(search_path)}
    return subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)


def ocrmypdf(scan, *options, version=NEWEST):
    """Write out.pdf and side.txt beside the scan."""
    arguments = ["--cjkpost", "--sidecar", "side.txt", *options, scan, "out.pdf"]
    return python(scan.parent, "-m", "ocrmypdf", *arguments, version=version)


@pytest.mark.parametrize(
    ("version", "lang", "vertical", "output_type"),
    [
        (OF_PAPERLESS_2, "jpn", True, "pdfa"),
        (FIRST_OF_17, "kor", False, "pdfa"),
        (OF_PAPERLESS_3, "jpn", True, "pdfa"),
        (NEWEST, "chi_tra", True, "auto"),
        (NEWEST, "chi_sim", False, "pdfa"),
    ],
)
def test_the_flag_brings_our_reading_to_the_pdf_and_the_sidecar(tmp_path, version, lang, vertical, output_type):
    scan = save(page(lang, vertical).grey, tmp_path / "scan.pdf", quality=95)
    done = ocrmypdf(scan, "-l", lang, "--output-type", output_type, version=version)
    assert done.returncode == 0, done.stderr
    assert "has no effect" not in done.stderr
    assert (tmp_path / "side.txt").read_text(encoding="utf-8").splitlines() == TEXTS[lang]
    check_layer(tmp_path / "out.pdf", lang, vertical)
    with pikepdf.open(tmp_path / "out.pdf") as pdf:
        assert f"OCRmyPDF {version or ''}" in str(pdf.docinfo.Creator)


def test_a_page_that_is_stored_sideways_gets_its_text_in_place(tmp_path):
    with pikepdf.open(save(np.rot90(page("jpn").grey), tmp_path / "plain.pdf", quality=95)) as pdf:
        pdf.pages[0].Rotate = 90
        pdf.save(tmp_path / "scan.pdf")
    library.ocr(tmp_path / "scan.pdf", tmp_path / "out.pdf", language="jpn", output_type="pdfa", cjkpost=True)
    check_layer(tmp_path / "out.pdf", "jpn", False)


def test_dictionaries_reach_the_engine_through_the_api_as_paperless_calls_it(tmp_path):
    (tmp_path / "d.txt").write_text("来月→今月", encoding="utf-8")
    scan = save(page("jpn").grey, tmp_path / "scan.pdf", quality=95)
    library.ocr(
        scan,
        tmp_path / "out.pdf",
        language="jpn+eng",
        use_threads=True,
        cjkpost=True,
        cjkpost_dict=[str(tmp_path / "d.txt")],
    )
    assert TEXTS["jpn"][0].replace("来月", "今月") in extracted_lines(tmp_path / "out.pdf")["pdftotext"]


def test_without_the_flag_the_engine_is_tesseracts_and_nothing_heavy_loads():
    code = (
        "import sys; from ocrmypdf._plugin_manager import get_plugin_manager as manager;"
        "print(type(manager().get_ocr_engine(options=None)).__name__, 'postproc' in sys.modules, 'cv2' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == [
        "TesseractOcrEngine",
        "True",
        "False",
    ]


@pytest.mark.parametrize(("version", "use_threads"), [(OF_PAPERLESS_2, False), (FIRST_OF_17, True)])
def test_every_page_has_its_own_text_and_a_later_run_without_the_flag_is_tesseracts(tmp_path, version, use_threads):
    lines = [TEXTS["jpn"][0], TEXTS["jpn"][2]]
    first, second = (Image.fromarray(picture([line])) for line in lines)
    first.save(tmp_path / "scan.pdf", save_all=True, append_images=[second], resolution=300, quality=95)
    (tmp_path / "d.txt").write_text("来月→今月", encoding="utf-8")
    code = f"""if __name__ == "__main__":
        import ocrmypdf
        usual = dict(language="jpn", output_type="pdf", optimize=0, use_threads={use_threads}, jobs=2)
        ocrmypdf.ocr("scan.pdf", "ours.pdf", cjkpost=True, cjkpost_fast=True, cjkpost_dict=["d.txt"], **usual)
        ocrmypdf.ocr("scan.pdf", "plain.pdf", pages="1", tesseract_pagesegmode=7, tesseract_timeout=60, **usual)
    """
    done = python(tmp_path, "-c", code, version=version)
    assert done.returncode == 0, done.stderr
    wanted = [line.replace("来月", "今月") for line in lines]
    assert extracted_lines(tmp_path / "ours.pdf") == {"pdftotext": wanted, "pdfium": wanted}
    (plain,) = extracted_lines(tmp_path / "plain.pdf")["pdfium"]
    assert "今" not in plain
    with pikepdf.open(tmp_path / "plain.pdf") as pdf:
        assert "cjkpost" not in str(pdf.docinfo.Creator)


@pytest.mark.parametrize("no_ocr", [{"ocr_engine": "none"}, {"tesseract_timeout": 0}])
def test_asking_for_no_ocr_wins_over_the_flag(tmp_path, no_ocr):
    scan = save(picture(TEXTS["jpn"][:1]), tmp_path / "scan.pdf")
    library.ocr(scan, tmp_path / "out.pdf", output_type="pdf", cjkpost=True, cjkpost_fast=True, **no_ocr)
    assert extracted_lines(tmp_path / "out.pdf")["pdfium"] == []


def test_a_missing_dictionary_is_refused(tmp_path):
    done = ocrmypdf(save(page("jpn").grey, tmp_path / "scan.pdf"), "--cjkpost-dict", "nowhere.txt")
    assert done.returncode == 1
    assert "nowhere.txt: cannot be read" in " ".join(done.stderr.split())


def test_the_fast_mode_has_a_flag(tmp_path, tesseract_runs):
    done = ocrmypdf(
        save(picture(TEXTS["jpn"][:1]), tmp_path / "scan.png"), "-l", "jpn", "--cjkpost-fast", version=OF_PAPERLESS_2
    )
    assert (done.returncode, tesseract_runs()) == (0, 0)
    assert (tmp_path / "side.txt").read_text(encoding="utf-8").splitlines() == TEXTS["jpn"][:1]


@pytest.mark.parametrize("version", [OF_PAPERLESS_2, NEWEST])
def test_tesseracts_options_act_or_are_said_not_to_and_short_columns_stay_whole(tmp_path, version):
    (tmp_path / "words.txt").write_text("月曜日→火曜日", encoding="utf-8")
    scan = save(picture(SHORT_COLUMNS, vertical=True), tmp_path / "scan.pdf", quality=95)
    acting = ["--tesseract-pagesegmode", "5", "--user-words", "words.txt", "--tesseract-oem", "1"]
    idle = [
        "--tesseract-thresholding",
        "sauvola",
        "--user-patterns",
        "words.txt",
        "--pdf-renderer",
        "fpdf2" if version is NEWEST else "hocr",
    ]
    done = ocrmypdf(scan, "-l", "jpn", *acting, *idle, version=version)
    assert re.findall(r"(\S+) has no effect with --cjkpost", " ".join(done.stderr.split())) == idle[::2]
    assert extracted_lines(tmp_path / "out.pdf")["pdfium"] == [line.replace("月曜", "火曜") for line in SHORT_COLUMNS]
