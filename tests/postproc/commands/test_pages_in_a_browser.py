import json

import pytest

from postproc.formats.result_json import load_versioned
from tests.releases import lost_fields
from tests.support import TEXTS, picture, save
from tests.test_first_release import DATA


@pytest.fixture(autouse=True)
def _in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_comparison_report_has_figures_plots_and_crops(tmp_path, tab, cli):
    save(picture(TEXTS["kor"][:1], "kor", em_px=44), tmp_path / "pages" / "a.png")
    (tmp_path / "pages" / "a.gt.txt").write_text(TEXTS["kor"][0].replace("운영", "개관"), encoding="utf-8")
    done = cli(
        "compare",
        "pages",
        "-l",
        "kor",
        "-k",
        "도서관",
        "-k",
        "시간",
        "-k",
        "운영",
        "-k",
        "개관",
        "--wear",
        "-o",
        "report.html",
    )
    results = json.loads((tmp_path / "report.json").read_text(encoding="utf-8"))["results"]
    assert done.returncode == 0
    comparison = json.loads((tmp_path / "report.json").read_bytes())
    first = (DATA / "comparison.json").read_text(encoding="utf-8")
    assert lost_fields(comparison, load_versioned(first, "f", comparison["format"], comparison["version"])) == set()
    assert len(results) == 9 * 9
    auto = next(row for row in results if row["method"] == "auto")
    assert (auto["recall"], auto["precision"]) == pytest.approx((2 / 3, 2 / 3))
    tab.goto((tmp_path / "report.html").as_uri())
    assert tab.locator("svg").count() == 6
    assert tab.locator("svg").first.locator("polyline").count() == 9
    for heading, word in (("auto: misses", "개관"), ("auto: false hits", "운영")):
        figure = tab.locator(f"h3:text-is('{heading}') + div figure").first
        assert word in figure.inner_text()
        assert figure.locator("img").evaluate("image => image.naturalWidth") > 50


def test_without_a_truth_the_report_shows_where_methods_disagree(tmp_path, tab, cli):
    save(picture(["森の奥で檸檬色の蝶が舞っていた。"]), tmp_path / "a.png")
    cli("compare", "a.png", "-l", "jpn", "-k", "檸檬", "-o", "report/")
    (place,) = json.loads((tmp_path / "report" / "comparison.json").read_text(encoding="utf-8"))["disagreements"]
    assert "auto" in place["found_by"]
    assert "tesseract" in place["missed_by"]
    tab.goto((tmp_path / "report" / "comparison.html").as_uri())
    assert tab.locator("td img").count() == 1


def test_the_comparison_opens_with_its_answer_and_lists_the_files_that_failed(tmp_path, tab, cli):
    save(picture(["図書館は駅に近い。"]), tmp_path / "pages" / "a.png")
    (tmp_path / "pages" / "a.gt.txt").write_text("図書館は駅に近い。", encoding="utf-8")
    (tmp_path / "pages" / "<torn>.png").write_bytes(b"no image")
    done = cli("compare", "pages", "-l", "jpn", "-k", "図書館", "-j", 1)
    summary = json.loads((tmp_path / "comparison.json").read_bytes())
    assert done.returncode == 1
    assert done.stdout.splitlines()[0] == summary["answer"]
    assert summary["answer"].startswith("On these pages `auto` finds most (1 of 1, and 0 false)")
    tab.goto((tmp_path / "comparison.html").as_uri())
    assert tab.locator("h1 + p").inner_text() == summary["answer"].replace("`", "")
    assert tab.locator("#failures li").all_inner_texts() == summary["failures"]
    assert ["<torn>.png" in failure for failure in summary["failures"]] == [True]
