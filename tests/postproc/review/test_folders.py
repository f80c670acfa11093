"""The review of a folder, from its list of documents to the corrected files."""

from dataclasses import replace
from pathlib import Path

from tests.postproc.review.results import PROSE, printed_page, write_result

INVOICE = ["請求番号 AB-1058", "2024年3月9日", "山田様 合計 12,750円"]


def make_folder():
    write_result("results/clean.json", printed_page("scans/clean.png"))
    write_result("results/prose.json", printed_page("scans/prose.png", doubts={"座": "挫"}))
    doubts = {"B": "8", "9": "8", "田": "由", "7": "1", "合": "合"}
    write_result("results/2024/invoice.json", printed_page("scans/invoice.png", INVOICE, doubts=doubts))


def test_a_folder_is_settled_on_its_check_sheet_and_corrected_in_one_go(her, cli):
    make_folder()
    Path("results/prose.txt").write_text("\n".join(PROSE).replace("座", "挫") + "\n", encoding="utf-8")
    assert cli("review", "results/", "-o", "review/").returncode == 0
    her.open("review/index.html")
    assert her.tab.locator("#documents a").all_inner_texts() == ["2024/invoice.json", "prose.json", "clean.json"]
    her.click("showSheet")
    assert her.texts("#values") == ["A8-1058", "2024年3月8日", "山由", "12,150円"]
    assert [note.split()[0] for note in her.tab.locator("#values .note").all_inner_texts()] == [
        "code",
        "date",
        "name",
        "amount",
    ]
    her.wait_for_ink("#values li:last-child canvas")
    for typed in "B9田7":
        her.tab.keyboard.insert_text(typed)
        her.press("Enter")
    assert her.says("status") == "4 of 4 decided"
    her.click("showFolder")
    her.tab.click("a:text('prose.json')")
    her.tab.wait_for_selector("#proof:visible")
    her.press("2")
    her.tab.go_back()
    her.tab.wait_for_selector("#folder:visible")
    progress = her.tab.locator("#documents td:last-child").all_inner_texts()
    assert progress == ["4 of 5 decided", "1 of 1 decided", "nothing is marked"]
    her.download("results/decisions.json")
    done = cli("correct", "results/", "--decisions", "results/decisions.json", "-f", "txt", "-o", "final/")
    assert done.returncode == 0, done.stderr
    texts = {path.name: path.read_text(encoding="utf-8").splitlines() for path in Path("final").rglob("*.txt")}
    assert texts == {"invoice.txt": INVOICE, "clean.txt": PROSE, "prose.json.txt": PROSE, "prose.txt": PROSE}

    her.tab.evaluate("localStorage.clear()")
    assert cli("review", "results/", "-o", "review/", "--decisions", "results/decisions.json").returncode == 0
    her.open("review/index.html")
    assert her.says("status") == "5 of 6 decided"


def test_a_long_document_loads_only_the_pages_that_are_shown(her, cli):
    write_result("book.json", *[printed_page("a.png", PROSE[:1], doubts={"書": "晝"})] * 54, printed_page("b.png"))
    assert cli("review", "book.json", "-o", "review/").returncode == 0
    loaded = []
    her.tab.on("request", lambda request: request.url.endswith(".js") and loaded.append(request.url.rpartition("-")[2]))
    her.open("review/book.html")
    her.tab.fill("#page-number", "55")
    her.press("Enter")
    her.tab.wait_for_function("() => document.querySelectorAll('#text textarea').length === 3")
    assert loaded == ["0.js", "54.js"]
    Path("review/book.pages").rename("elsewhere")
    her.open("review/book.html")
    assert "book.pages must stay beside this file" in her.says("warnings")
    assert her.texts() == [PROSE[0].replace("書", "晝")]


def test_a_broken_result_costs_only_itself_and_no_scan_of_a_removed_one_stays(cli):
    make_folder()
    cli("review", "results/", "-o", "review/")
    Path("results/clean.json").write_text('{"format": "cjkpost-result", "version": 1, "pages": [')
    done = cli("review", "results/", "-o", "review/")
    assert (done.returncode, "clean.json" in done.stderr) == (1, True)
    assert len(list(Path("review/index.pages").iterdir())) == 2
    assert cli("review", "results/").returncode == 2


def test_scans_that_were_moved_can_be_given(cli):
    pages = [replace(printed_page(f"moved/{number}.png"), image=None) for number in (1, 2)]
    write_result("results/1.json", pages[0])
    write_result("both.json", *pages)
    assert "its scan was not found" in cli("review", "results/", "-o", "review/").stderr
    assert "not found" not in cli("review", "results/", "--image", "moved/", "-o", "review/").stderr
    done = cli("review", "both.json", "--image", "moved/1.png", "--image", "moved/2.png")
    assert (done.stderr, done.stdout.count("data:image/jpeg")) == ("", 2)
