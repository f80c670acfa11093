import json
from dataclasses import replace

import pytest

import postproc
from postproc.formats.result_json import load_versioned
from postproc.text.editing import Change, edit
from tests.support import TEXTS, document, page, picture, save
from tests.test_first_release import DATA, lost_fields


@pytest.fixture(autouse=True)
def _in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def review(folder, tab, cli, vertical=False):
    """Open a result with four marks: 書 made 晝 twice, 座 made 挫 between them, and a doubtful 駅."""
    read = document("jpn", vertical)
    lines = []
    for line, (old, new) in zip(read.lines, ["書晝", "座挫", "書晝"], strict=True):
        sure = tuple(replace(char, confidence=0.3 if char.text == "駅" else 1.0) for char in line.characters)
        start = line.text.index(old)
        lines.append(
            edit(
                replace(line, characters=sure, corrections=()),
                [Change(start, start + 1, new, "glyph", 0.7, {"glyph": 2.5})],
            )
        )
    name = save(page("jpn", vertical).grey, folder / "<img src=x onerror=alert(1)>.png").name
    result = replace(read, source=name, pages=(replace(read.pages[0], lines=tuple(lines)),))
    (folder / "result.json").write_text(postproc.dumps(result), encoding="utf-8")
    assert cli("review", "result.json", "-o", "review.html").returncode == 0
    tab.goto((folder / "review.html").as_uri())
    assert tab.inner_text("h1") == name


def test_a_review_by_keyboard_comes_back_as_corrections_and_a_dictionary(tmp_path, tab, cli):
    review(tmp_path, tab, cli)
    assert tab.inner_text("#readings") == "書 → 晝"
    assert tab.inner_text("#reason") == "Changed because of the printed shape. 70% sure."
    tab.wait_for_function("() => crop.getContext('2d').getImageData(0, 0, 280, 150).data.some((value) => value > 0)")
    for key in "rl":
        tab.keyboard.press(key)
    assert "2 of 4 decided" in tab.inner_text("#status")
    for key in "aue":
        tab.keyboard.press(key)
    tab.keyboard.insert_text("客")
    for key in ("Enter", "a"):
        tab.keyboard.press(key)
    with tab.expect_download() as download:
        tab.keyboard.press("d")
    download.value.save_as("decisions.json")
    expected = "\n".join(TEXTS["jpn"]).replace("座", "客") + "\n"
    assert tab.inner_text("#text").split() == expected.split()
    assert cli("correct", "result.json", "--decisions", "decisions.json", "-f", "txt").stdout == expected
    cli("dict", "learn", "--decisions", "decisions.json", "-o", "learned.cjkdict")
    listed = cli("dict", "check", "--list", "learned.cjkdict").stdout
    assert "客席" in listed
    assert "座 is read for 客" in listed
    refused = cli("correct", "--decisions", "decisions.json", stdin="別の文書である。".encode())
    assert refused.returncode == 1
    assert "lacks the line" in refused.stderr


def test_any_character_can_be_retyped_deleted_or_given_a_neighbour(tmp_path, tab, cli):
    review(tmp_path, tab, cli)

    def edit_at(char, *keys, typed=""):
        tab.locator(f"#text span:text-is('{char}')").first.click()
        for key in keys:
            tab.keyboard.press(key)
        if typed:
            tab.keyboard.insert_text(typed)
            tab.keyboard.press("Enter")

    edit_at("市", "i", typed="𠮷")
    edit_at("来", "e", typed="<b>")
    edit_at("延", "Shift+ArrowRight", "Delete")
    edit_at("約", "Delete", "u")
    edit_at("近", "Shift+ArrowRight", "Shift+ArrowRight", "o", typed=" 以\t上")
    assert "0 of 4 decided · 4 more edited" in tab.inner_text("#status")
    with tab.expect_download() as download:
        tab.click("#download")
    download.value.save_as("decisions.json")
    expected = [
        "𠮷市立図晝館は<b>月から開館時間を延する。",
        "利用者はインターネットで挫席を予約し、資",
        "料を借りることができる。図書館は駅に近い。 以上".replace("書", "晝"),
    ]
    assert tab.locator("#text p").all_inner_texts() == expected
    assert cli("correct", "result.json", "--decisions", "decisions.json", "-f", "txt").stdout.splitlines() == expected


def test_vertical_text_is_shown_in_columns_from_the_right(tmp_path, tab, cli):
    review(tmp_path, tab, cli, vertical=True)
    first, second, _ = (line.bounding_box() for line in tab.query_selector_all("#text p"))
    assert first["height"] > 5 * first["width"]
    assert second["x"] < first["x"]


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
