import subprocess
import sys

import pytest

from benchmarks.pdf_text import extracted_lines
from tests.postproc.pdf.test_pdf import SHORT_COLUMNS, check_layer
from tests.support import TEXTS, page, picture, save


def ocrmypdf(folder, *options, lang="jpn", vertical=False):
    scan = save(page(lang, vertical).grey, folder / "scan.pdf", quality=95)
    command = [
        sys.executable,
        "-m",
        "ocrmypdf",
        "-l",
        lang,
        "--sidecar",
        folder / "side.txt",
        *options,
        scan,
        folder / "out.pdf",
    ]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize(("lang", "vertical"), [("chi_sim", False), ("chi_tra", True), ("kor", False)])
def test_the_flag_brings_our_reading_to_the_pdf_and_the_sidecar(tmp_path, lang, vertical):
    done = ocrmypdf(tmp_path, "--cjkpost", lang=lang, vertical=vertical)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "side.txt").read_text(encoding="utf-8").splitlines() == TEXTS[lang]
    check_layer(tmp_path / "out.pdf", lang, vertical)


def test_dictionaries_reach_the_engine_through_the_api_as_paperless_calls_it(tmp_path):
    import ocrmypdf as library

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


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--pdf-renderer", "sandwich"], "bypasses it"),
        (["--cjkpost-dict", "nowhere.txt"], "nowhere.txt: cannot be read"),
    ],
)
def test_what_cannot_work_is_refused(tmp_path, options, message):
    done = ocrmypdf(tmp_path, "--cjkpost", *options)
    assert done.returncode == 1
    assert message in " ".join(done.stderr.split())


def test_a_short_column_does_not_tear_the_next(tmp_path):
    scan = save(picture(SHORT_COLUMNS, vertical=True), tmp_path / "scan.pdf", quality=95)
    subprocess.run([sys.executable, "-m", "ocrmypdf", "--cjkpost", "-l", "jpn", scan, tmp_path / "out.pdf"], check=True)
    assert extracted_lines(tmp_path / "out.pdf")["pdfium"] == SHORT_COLUMNS
