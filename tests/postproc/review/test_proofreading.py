"""Whole tasks on the review page of one document, in Chromium."""

import json
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from tests.postproc.review.results import PROSE, choice, entry, printed_page, table_page, write_decisions, write_result
from tests.test_first_release import DATA

MISTAKES = {"changes": {"書": "晝"}, "doubts": {"座": "挫", "駅": "駅"}}
"""Four marks: 晝, 挫, 晝 and 駅."""


def test_a_review_by_keyboard_comes_back_as_corrections_and_a_dictionary(her, cli):
    name = "<img src=x onerror=alert(1)>.png"
    write_result("a.json", printed_page(name, **MISTAKES))
    her.review()
    assert her.tab.inner_text("h1").endswith(name)
    assert (her.says("readings"), her.says("reason")) == ("書 → 晝", "Changed because of the printed shape. 70% sure.")
    her.wait_for_ink("#crop")
    her.press("r", "ArrowRight", "r", "a")
    assert (her.says("readings"), her.says("status")) == ("挫", "3 of 4 decided")
    assert "first one that is still open" in her.says("message")
    her.press("2")
    assert "Every mark is decided" in her.says("message")
    assert her.texts() == her.corrected() == PROSE
    cli("dict", "learn", "--decisions", "decisions.json", "-o", "learned.cjkdict")
    listed = cli("dict", "check", "--list", "learned.cjkdict").stdout
    assert "座席" in listed
    assert "挫 is read for 座" in listed


def test_what_she_types_stays_and_one_key_harms_no_other_line(her):
    write_result("a.json", printed_page("a.png", **MISTAKES))
    her.review()
    her.press("e")
    her.compose("し", "しょ", "書", "書")
    assert her.says("readings") == "書", "the input method's Enter went on to the next mark"
    her.click("next")  # Without Enter.
    her.press("e", "Enter")
    assert her.texts()[1] == PROSE[1].replace("座", "挫")
    her.press("ArrowLeft", "ArrowLeft")
    her.click("keep")
    assert her.texts()[0] == PROSE[0]
    her.press("Delete", "Delete", "Delete", "Delete")
    expected = [PROSE[0], PROSE[1].replace("座", "挫"), PROSE[2].replace("書館は駅", "")]
    assert her.texts() == her.corrected() == expected
    her.press("Control+z")
    assert her.texts()[2] == PROSE[2].replace("書", "晝")
    her.press("Control+y")
    assert her.texts() == expected


def test_the_buttons_stay_put_and_a_double_click_decides_one_mark(her):
    write_result("a.json", printed_page("a.png", **MISTAKES))
    her.review()
    places = "buttons => buttons.map((button) => JSON.stringify(button.getBoundingClientRect()))"
    before = her.tab.locator("footer button").evaluate_all(places)
    her.tab.dblclick("#candidates button >> nth=0")
    assert her.says("status") == "1 of 4 decided"
    assert her.tab.locator("footer button").evaluate_all(places) == before
    assert_all_in_view(her.tab)


def assert_all_in_view(tab):
    outside = tab.locator("button:visible").evaluate_all(
        """buttons => buttons.filter((button) => {
            const { right, bottom } = button.getBoundingClientRect();
            return right > innerWidth || bottom > innerHeight;
        }).map((button) => button.textContent)"""
    )
    assert outside == []
    assert tab.locator("[data-action=pageOn]").is_visible()


def test_her_work_outlasts_a_reload_and_moves_to_another_browser(her, cli):
    write_result("a.json", printed_page("a.png", **MISTAKES))
    her.review()
    her.press("r", "2")
    morning = her.download("morning.json")
    her.press("u", "e")
    her.tab.keyboard.insert_text("客")
    her.open("review.html")
    assert her.says("status") == "2 of 4 decided"
    her.press("r")
    evening = her.download("evening.json")
    expected = [line.replace("座", "客") for line in PROSE]
    both = cli("correct", "a.json", "--decisions", evening, "--decisions", morning, "-f", "txt")
    assert (both.stdout.splitlines(), both.stderr.count("is taken")) == (expected, 0)

    her.tab.evaluate("localStorage.clear()")
    her.open("review.html")
    assert her.says("status") == "0 of 4 decided"
    Path("torn.json").write_text("{")
    her.tab.set_input_files("#files", [morning, "torn.json", evening])
    her.tab.wait_for_selector("#message:has-text('torn.json cannot be loaded')")
    assert her.texts() == expected

    her.tab.evaluate("localStorage.clear()")
    her.review("a.json", "--decisions", morning)
    assert her.texts()[:2] == PROSE[:2]
    her.click_before("座")
    her.click("restoreLine")
    her.open("review.html")
    assert her.says("status") == "1 of 4 decided", "the given decisions came back over her later work"


def test_two_tabs_do_not_undo_each_others_work(on_a_tablet):
    her = on_a_tablet
    write_result("a.json", printed_page("a.png", **MISTAKES))
    her.review()
    her.press("r")
    other = her.tab.context.new_page()
    other.goto(her.tab.url)
    other.tap("#candidates button:enabled >> nth=1")
    her.tab.wait_for_selector("#status:text('2 of 4')")
    her.press("u")
    assert her.texts()[:2] == PROSE[:2]


def test_she_is_told_if_the_browser_cannot_keep_her_work(her):
    write_result("a.json", printed_page("a.png", **MISTAKES))
    her.tab.add_init_script("Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError'); }")
    her.review()
    assert not her.tab.is_visible("#alarm")
    her.press("r")
    assert her.tab.is_visible("#alarm")
    assert her.corrected()[0] == PROSE[0]


def test_decisions_of_the_first_release_load(her):
    her.review(DATA / "result.json")
    her.tab.set_input_files("#files", DATA / "decisions.json")
    her.tab.wait_for_selector("#message:has-text('Loaded 1 decision.')")
    assert her.texts() == ["圖書館は駅に近い。"]


def test_loading_another_persons_decisions_says_where_they_differ(her):
    document = write_result("a.json", printed_page("a.png", **MISTAKES))
    gone = choice(document, 1, "市", "町") | {"line_text": "市の別の行"}
    write_decisions("his.json", entry(document, choice(document, 1, "晝", "畫"), choice(document, 2, "挫", "座"), gone))
    her.review()
    her.press("r")
    her.tab.set_input_files("#files", "his.json")
    her.tab.wait_for_selector("#message:has-text('1 of them replaced')")
    assert "Left out 1 decision" in her.says("message")
    assert her.texts()[:2] == [PROSE[0].replace("書", "畫"), PROSE[1]]
    her.click("undo")
    assert her.texts()[0] == PROSE[0]


@pytest.mark.parametrize("vertical", [False, True])
def test_lines_are_edited_split_joined_added_and_deleted(her, vertical):
    write_result("a.json", printed_page("a.png", vertical=vertical))
    her.review()
    her.wait_for_ink(".strips")
    first, second, _ = (field.bounding_box() for field in her.tab.query_selector_all("#text .field"))
    assert second["x"] < first["x"] if vertical else second["y"] > first["y"]
    her.click_before("来")
    her.press("Shift+Enter")
    her.tab.keyboard.insert_text("𠮷<b>\t\u200b")
    her.click("joinLines")
    her.click_before("料")
    her.click("addLine")
    her.compose("お", "おわ", "終わ")
    her.press("Shift+Enter", "Control+z")
    her.tab.keyboard.insert_text("り")
    her.click_before("市")
    her.click("deleteLine")
    expected = ["𠮷<b> 来月から開館時間を延長する。" + PROSE[1], PROSE[2], "終わり"]
    assert her.texts() == ["", *expected]
    assert her.corrected() == expected
    (page,) = json.loads("".join(her.corrected("json")))["pages"]
    assert all(char["box"] for line in page["lines"] for char in line["characters"])


def test_what_she_adds_on_the_scan_reaches_every_format(her, cli):
    page = printed_page("a.png", [*PROSE, "館長　山田"], unread=[1, 3])
    signature = page.unread[1]
    page = replace(page, unread=page.unread[:1])
    write_result("a.json", page)
    her.review()
    assert her.says("status") == "0 of 1 decided"
    assert her.tab.locator("#frames .unread").count() == 1
    her.press("e")
    her.tab.keyboard.insert_text(PROSE[1])
    her.press("Enter", "b")
    her.tab.mouse.move(*her.on_screen(page, signature.left, signature.top))
    her.tab.mouse.down()
    her.tab.mouse.move(*her.on_screen(page, signature.right, signature.bottom), steps=2)
    her.tab.mouse.up()
    her.compose("かんちょう", "館長山田")
    assert her.texts() == her.corrected() == [*PROSE, "館長山田"]
    done = cli(
        "correct", "a.json", "--decisions", "decisions.json", "-f", "json,md,hocr,alto,page,tsv,pdf", "-o", "out/"
    )
    assert done.returncode == 0, done.stderr
    subprocess.run(["pdftotext", "out/a.pdf", "out/a.txt"], check=True)
    outputs = [path for path in Path("out").glob("a.*") if path.suffix != ".pdf"]
    assert len(outputs) == 7
    for path in outputs:
        assert all(char in path.read_text(encoding="utf-8") for char in "座席山田"), path
    assert Path("out/a.txt").read_text(encoding="utf-8").split() == [*PROSE, "館長山田"]
    assert json.loads(Path("out/a.json").read_bytes())["pages"][0]["unread"] == []


def test_a_tables_cells_are_edited_filled_and_emptied(her):
    write_result("a.json", table_page("a.png", doubts={"４": "９"}))
    her.review()
    assert her.tab.locator("#text tr").count() == 3
    her.press("2")
    her.tab.click("#text tr:nth-child(3) td:nth-child(2) textarea")
    her.tab.keyboard.type("50")
    her.click_before("７")
    her.tab.keyboard.type("1,")
    her.click_before("用")
    her.click("deleteLine")
    assert her.corrected() == ["品名 数量 金額", "１２ ３，４００", "封筒 50 1,７００"]
    rows = [[cell.strip() for cell in row.split("|")[1:-1]] for row in her.corrected("md")]
    assert rows[2:] == [["", "１２", "３，４００"], ["封筒", "50", "1,７００"]]


def test_like_cases_are_found_on_every_page_marked_or_not(her):
    pages = [printed_page("a.png", changes={"書": "晝"}), printed_page("b.png", slips={"書": "晝"})]
    write_result("a.json", *pages, printed_page("c.png", doubts={"書": "晝"}))
    assert her.review().stderr == ""
    her.press("r", "l")
    assert her.says("count") == "5 places on 3 pages."
    her.wait_for_ink("#places li:last-child canvas")
    her.tab.uncheck("#places li:last-child input")
    her.click("replaceTicked")
    assert her.says("message") == "Replaced 晝 in 4 places."
    her.press("Control+f")
    her.tab.fill("#wanted", "資料")  # It wraps from one line to the next.
    her.tab.fill("#replacement", "史料等")
    her.click("replaceTicked")
    expected = "\f".join(["".join(line + "\n" for line in PROSE).replace("資\n料", "史\n料等")] * 3)
    assert her.corrected() == "晝".join(expected.rsplit("書", 1)).splitlines()


def test_each_page_shows_its_own_scan_or_a_warning(her):
    pages = [printed_page(f"{number}.png", PROSE[:number]) for number in (1, 2, 3)]
    write_result("a.json", *pages)
    Path("3.png").unlink()
    assert "from page 3 on" in her.review().stderr
    her.press("PageDown")
    her.tab.wait_for_function(f"() => picture.naturalHeight === {pages[1].height}")
    her.click("pageOn")
    her.tab.wait_for_selector("#scan", state="hidden")
    assert her.texts() == PROSE


def test_the_scan_zooms_and_pans_by_mouse_and_keys(her):
    write_result("a.json", printed_page("a.png"))
    her.review()
    paper = her.tab.locator("#paper")
    fitted = paper.bounding_box()
    her.press("+", "+")
    zoomed = paper.bounding_box()
    assert zoomed["width"] == pytest.approx(1.96 * fitted["width"], 0.01)
    her.press("Shift+ArrowRight")
    assert paper.bounding_box()["x"] == pytest.approx(zoomed["x"] - 80, abs=1)
    her.tab.mouse.move(200, 300)
    her.tab.mouse.down()
    her.tab.mouse.move(280, 300)
    her.tab.mouse.up()
    assert paper.bounding_box()["x"] == pytest.approx(zoomed["x"], abs=1)
    her.tab.mouse.wheel(0, -300)
    her.tab.wait_for_function(f"() => paper.clientWidth > {1.9 * zoomed['width']}")
    her.press("0")
    assert paper.bounding_box() == pytest.approx(fitted, abs=1)


def test_a_review_by_touch(on_a_tablet):
    her = on_a_tablet
    page = printed_page("a.png", **MISTAKES, unread=[2])
    (missing,), page = page.unread, replace(page, unread=())
    write_result("a.json", page)
    her.review()
    assert_all_in_view(her.tab)
    her.tab.tap("[data-action=firstReading]")
    her.tab.tap("#candidates button >> nth=1")
    her.tab.touchscreen.tap(*her.on_screen(page, 54, 54))
    assert her.says("readings") == "市"
    her.tab.tap("[data-action=drawBox]")
    her.touch([her.on_screen(page, *missing[:2])], [her.on_screen(page, *missing[2:])])
    her.tab.keyboard.insert_text(PROSE[2])
    assert her.corrected() == PROSE
    fitted = her.tab.locator("#paper").bounding_box()
    her.touch([(300, 250), (400, 250)], [(275, 250), (425, 250)], [(250, 250), (450, 250)])
    pinched = her.tab.locator("#paper").bounding_box()
    assert pinched["width"] == pytest.approx(2 * fitted["width"], 0.02)
    her.touch([(400, 250)], [(350, 250)], [(300, 250)])
    assert her.tab.locator("#paper").bounding_box()["x"] == pytest.approx(pinched["x"] - 100, abs=1)


def test_random_edits_come_out_as_the_page_shows_them(her):
    page = printed_page("a.png", **MISTAKES)
    last = page.lines[2]
    deleted = [replace(last.corrections[0], start=start, old="・", new="") for start in (0, len(last.text))]
    last = replace(last, corrections=(deleted[0], *last.corrections, deleted[1]))
    write_result("a.json", *[replace(page, lines=(*page.lines[:2], last), image=None)] * 60)
    her.review()
    shown = her.tab.evaluate(Path(__file__).with_name("random_edits.js").read_text(encoding="utf-8"), 7)
    pages = json.loads("".join(her.corrected("json")))["pages"]
    assert [[line["text"] for line in page["lines"]] for page in pages] == [list(filter(None, each)) for each in shown]
    assert all(char["box"] for page in pages for line in page["lines"] for char in line["characters"])
