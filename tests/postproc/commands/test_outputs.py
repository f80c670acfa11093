"""Several formats from one reading, formats from a stored result, and folders with their scans."""

import io
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from PIL import Image

import postproc
from benchmarks.pdf_text import extracted_lines
from postproc.batch.pairing import pair_with_scans
from postproc.document import Character, Document, Line, Page
from postproc.formats import registry
from postproc.review.decisions.records import text_digest
from postproc.scans import ScanPage
from spotter.boxes import Box
from spotter.tables import Grid, GridCell
from tests.postproc.pdf.test_pdf import images
from tests.support import TEXTS, picture, save

FIRST, SECOND = "図書館は駅に近い。", "利用者は座席を予約する。"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(picture([FIRST]), tmp_path / "scans" / "a.png")
    save(picture([SECOND]), tmp_path / "scans" / "b.png")
    return tmp_path


@pytest.fixture
def ok(cli):
    def call(*arguments, **options):
        done = cli(*arguments, **options)
        assert done.returncode == 0, done.stderr
        return done

    return call


def names(folder):
    return sorted(
        path.relative_to(folder).as_posix() for path in Path(folder).rglob("[!.]*") if ".cjkpost" not in str(path)
    )


def scans_named(path):
    return [(page.image, page.image_page) for page in postproc.load(path).pages]


def text_of(pdf):
    return extracted_lines(Path(pdf))["pdfium"]


def test_each_of_several_formats_is_what_it_would_be_alone(ok):
    kinds = ["txt", "md", "json", "hocr", "tsv", "alto"]
    ok("ocr", "scans", "-l", "ja", "-f", ",".join(kinds), "-f", "pdf", "-o", "all/two.txt")
    for kind in kinds:
        name = f"two{registry.SUFFIXES[kind]}"
        ok("ocr", "scans", "-l", "ja", "-o", f"one/{name}")
        assert Path("all", name).read_bytes() == Path("one", name).read_bytes()
    assert text_of("all/two.pdf") == [FIRST, SECOND]


def test_several_formats_cost_one_reading_and_resume(ok, tesseract_runs):
    command = ("ocr", "scans/a.png", "-l", "ja", "-f", "alto,page,md", "-o", "out/")
    ok(*command)
    assert (tesseract_runs(), names("out")) == (1, ["a.alto.xml", "a.md", "a.page.xml"])
    assert "1 pages were done already" in ok(*command).stderr
    Path("out/a.md").unlink()
    ok(*command)
    assert Path("out/a.md").read_text(encoding="utf-8").strip() == FIRST


def test_a_page_that_the_pdf_keeps_is_still_read_for_the_other_formats(ok):
    ok("ocr", "scans/a.png", "-l", "ja", "-o", "first.pdf")
    assert "1 pages have text already" in ok("ocr", "first.pdf", "-l", "ja", "-f", "txt,pdf", "-o", "second.pdf").stderr
    assert (Path("second.txt").read_text(encoding="utf-8"), text_of("second.pdf")) == (FIRST + "\n", [FIRST])


@pytest.mark.parametrize("name", ["two.json", "two.hocr", "two.alto.xml"])
def test_every_page_names_its_own_image_from_wherever_the_file_goes(folder, ok, name):
    (folder / "deep" / "er").mkdir(parents=True)
    (folder / "link").symlink_to("deep/er")
    ok("ocr", "scans/a.png", folder / "scans" / "b.png", "-l", "ja", "-o", f"out/{name}")
    assert scans_named(f"out/{name}") == [("../scans/a.png", 0), ("../scans/b.png", 0)]
    ok("correct", f"out/{name}", "-o", "link/")
    assert scans_named(f"link/{name}") == [("../../scans/a.png", 0), ("../../scans/b.png", 0)]
    ok("correct", f"link/{name}", "-o", "two.page.xml")
    assert scans_named("two.page.p0002.xml") == [("scans/b.png", 0)]


def test_a_stored_result_gives_every_format_without_reading_again(ok, tesseract_runs):
    ok("ocr", "scans", "-l", "ja", "-f", "json,txt,md,hocr,pdf", "-o", "read/two.json")
    tesseract_runs()
    ok("correct", "read/two.json", "-f", "txt,md,hocr,pdf", "-o", "again/")
    assert tesseract_runs() == 0
    for name in ("two.txt", "two.md", "two.hocr"):
        assert Path("again", name).read_bytes() == Path("read", name).read_bytes()
    assert (text_of("again/two.pdf"), images("again/two.pdf")) == ([FIRST, SECOND], images("read/two.pdf"))


def test_a_pdf_needs_its_own_scans_and_never_overwrites_them(folder, cli, ok, monkeypatch):
    ok("ocr", "scans", "-l", "ja", "-o", "two.json")
    Path("scans").rename("moved")
    Path("plain.txt").write_text(FIRST, encoding="utf-8")
    save(np.full((400, 400), 255, np.uint8), folder / "square.pdf")
    for arguments, code, message in [
        (["two.json"], 1, "two.json, page 1: its scan scans/a.png was not found"),
        (["two.json", "--image", "moved/a.png"], 1, "two.json, page 2: its scan scans/b.png was not found"),
        (["two.json", "--image", "square.pdf"], 1, "page 1: it was not read from"),
        (["plain.txt", "--image", "moved/a.png"], 1, "plain.txt, page 1: its text has no positions"),
    ]:
        done = cli("correct", *arguments, "-o", "out.pdf")
        assert (done.returncode, message in done.stderr, Path("out.pdf").exists()) == (code, True, False), done.stderr
    monkeypatch.setattr("postproc.pipeline.from_both.correct_with_images", None)
    ok("correct", "two.json", "--image", "moved", "-o", "x.pdf")
    assert text_of("x.pdf") == [FIRST, SECOND]
    ok("ocr", "x.pdf", "-l", "ja", "-o", "x.json")
    assert "x.pdf: the output would overwrite an input" in cli("correct", "x.json", "-o", "x.pdf").stderr
    # The scan's own hidden text gives way to the result's.
    Path("terms.txt").write_text("座席 → 会議室", encoding="utf-8")
    ok("correct", "x.json", "--dict", "terms.txt", "-o", "y.pdf")
    assert text_of("y.pdf") == [FIRST, SECOND.replace("座席", "会議室")]


def test_one_page_of_a_book_gets_a_pdf_of_that_page(folder, ok):
    save(picture([FIRST]), folder / "book.tif", save_all=True, append_images=[Image.fromarray(picture([SECOND]))])
    document = postproc.ocr("book.tif", "jpn")
    assert [(page.image, page.image_page) for page in document.pages] == [("book.tif", 0), ("book.tif", 1)]
    Path("page.json").write_text(postproc.dumps(replace(document, pages=document.pages[1:])), encoding="utf-8")
    ok("correct", "page.json", "-o", "page.pdf")
    assert (text_of("page.pdf"), len(images("page.pdf"))) == ([SECOND], 1)


def test_a_character_that_a_correction_put_in_keeps_its_line_in_the_pdf(ok):
    ok("ocr", "scans/a.png", "-l", "ja", "-o", "a.json")
    Path("terms.txt").write_text("図書館 → 市立図書館\n近い → 近いです", encoding="utf-8")
    ok("correct", "a.json", "--dict", "terms.txt", "-o", "a.pdf")
    assert text_of("a.pdf") == ["市立図書館は駅に近いです。"]


def _reviewed(result, name, changes=(), added=()):
    """One document of a download. Each change and addition is to the first line."""
    document = postproc.load(result)
    line = {"page": 1, "line": 1, "line_text": document.pages[0].lines[0].text}
    choices = [
        {"start": line["line_text"].index(old), "shown": old, "original": old, "chosen": new} for old, new in changes
    ]
    additions = [{"before": False, "box": box, "vertical": False, "text": text} for text, box in added]
    rows = {"decisions": [line | row for row in choices], "added": [line | row for row in additions]}
    return {"name": name, "source": document.source, "digest": text_digest(document)} | rows


def _download(path, *documents):
    Path(path).write_text(json.dumps({"format": "cjkpost-decisions", "version": 2, "documents": documents}))


def test_several_downloads_reach_a_whole_folders_pdfs(folder, ok, cli):
    save(np.pad(picture([FIRST]), ((0, 100), (0, 0)), constant_values=255), folder / "scans" / "a.png")
    ok("ocr", "scans", "-l", "ja", "-f", "json,txt,alto,page", "-o", "results/")
    addition = ("追記した行", [40, 150, 220, 186])
    _download("monday.json", _reviewed("results/a.json", "a.json", [("駅", "市役所")]))
    _download(
        "results/tuesday.json",
        _reviewed("results/a.json", "a.json", added=[addition]),
        _reviewed("results/b.json", "b.json", [("座席", "部屋")]),
    )
    decisions = ("--decisions", "monday.json", "--decisions", "results/tuesday.json")
    ok("correct", "results", *decisions, "-f", "pdf,txt", "-o", "final/", "--changes", "changes.jsonl")
    expected = {"a": ["図書館は市役所に近い。", "追記した行"], "b": ["利用者は部屋を予約する。"]}
    assert names("final") == ["a.pdf", "a.txt", "b.pdf", "b.txt"]
    for stem, lines in expected.items():
        assert text_of(f"final/{stem}.pdf") == Path(f"final/{stem}.txt").read_text(encoding="utf-8").split() == lines
    changes = map(json.loads, Path("changes.jsonl").read_text(encoding="utf-8").splitlines())
    assert [row["new"] for row in changes if row["reason"] == "review"] == ["市役所", "追記した行", "部屋"]
    # An added line has no place in a file's own markup.
    ok("correct", "results/a.json", "-o", "a.hocr")
    assert "add or remove lines: give -o" in cli("correct", "a.hocr", *decisions, "--in-place").stderr
    assert "the file is written anew" in ok("correct", "a.hocr", *decisions, "-o", "new.hocr").stderr
    assert postproc.load("new.hocr").text.split() == expected["a"]


def _page_with_table(rows):
    cells = [
        GridCell(y, x, Box(200 * x, 50 * y, 200 * x + 200, 50 * y + 50)) for y in range(2) for x in range(len(rows[0]))
    ]
    lines = []
    for cell in cells:
        text = rows[cell.row][cell.column]
        boxes = cell.box.widened(-10).split(len(text), False)
        lines.append(Line(tuple(map(Character, text, boxes)), cell.box.widened(-10), table=0))
    return Page(tuple(lines), 600, 100, tables=(Grid(tuple(cells), Box(0, 0, 600, 100), 1),))


def test_each_table_gets_a_sheet_and_a_file(ok):
    tables = [[["科目", "金額"], ["売上", "1200"]], [["氏名", "部署", "内線"], ["山田", "総務", "なし"]]]
    stored = Document(tuple(map(_page_with_table, tables)), "jpn")
    Path("a.json").write_text(postproc.dumps(stored), encoding="utf-8")
    assert ok("correct", "a.json", "-l", "ja", "-f", "csv,xlsx", "-o", "out/").stderr == ""
    assert names("out") == ["a.table0001.csv", "a.table0002.csv", "a.xlsx"]
    assert Path("out/a.table0001.csv").read_bytes() == "科目,金額\r\n売上,1200\r\n".encode("utf-8-sig")
    assert [sheet["B2"].value for sheet in openpyxl.load_workbook("out/a.xlsx")] == [1200, "総務"]
    assert ok("correct", "a.json", "-f", "csv").stdout.split() == postproc.dumps(stored, "csv").split() != []


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_document_without_tables_is_reported_even_when_quiet(ok, kind):
    done = ok("ocr", "scans/a.png", "-l", "ja", "-q", "-o", f"a.{kind}")
    assert done.stderr == f"cjkpost: scans/a.png: no table was found, so its {kind} output is empty\n"


@pytest.mark.parametrize(
    ("name", "text"), [("notes.md", "# 予定\n\n- 図書館\n- 駅\n"), ("list.csv", "図書館,1\n駅,2\n")]
)
def test_markdown_and_csv_that_are_corrected_stay_as_they_are(ok, name, text):
    Path(name).write_text(text, encoding="utf-8")
    ok("correct", name, "-o", f"out/{name}")
    ok("correct", "-o", f"piped/{name}", stdin=text.encode())
    assert [Path(folder, name).read_text(encoding="utf-8") for folder in ("out", "piped")] == [text, text]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["ocr", "scans/a.png", "-f", "txt,md"], "give -o FILE or -o DIR/"),
        (["ocr", "scans/a.png", "-f", "txt,doc", "-o", "out/"], "'doc' cannot be written"),
        (["ocr", "scans/a.png", "-o", "a.csv", "--keep-margins"], "cannot be kept in csv"),
        (["correct", "a.txt", "b.txt", "--image", "scans/a.png", "-o", "out/"], "give the folder of their scans"),
    ],
)
def test_wrong_calls_are_refused(cli, arguments, message):
    done = cli(*arguments)
    assert (done.returncode, message in done.stderr) == (2, True), done.stderr


def test_a_folder_is_corrected_with_its_scans_and_resumes(folder, ok):
    lines = TEXTS["jpn"]
    save(picture(lines), folder / "scans" / "棚" / "c.tif")
    (folder / "old" / "棚").mkdir(parents=True)
    damaged = "\n".join(lines).replace("来月", "今月") + "\n"
    Path("old/棚/c.txt").write_text(damaged, encoding="utf-8")
    Path("old/alone.txt").write_text(damaged, encoding="utf-8")
    ok("ocr", "scans/a.png", "-l", "ja", "-o", "old/renamed.hocr")
    command = ("correct", "old", "--image", "scans", "-l", "ja", "-o", "new/")
    assert ok(*command).stderr.splitlines() == [
        "cjkpost: old/alone.txt: no scan in scans is clearly its own, so it is not checked against one",
        "cjkpost: scans/b.png: no input belongs to this scan",
    ]
    assert Path("new/棚/c.txt").read_text(encoding="utf-8").split() == lines
    assert Path("new/alone.txt").read_text(encoding="utf-8") == damaged
    assert postproc.load("new/renamed.hocr").text == FIRST + "\n"
    assert "3 files were done already" in ok(*command).stderr
    save(picture(damaged.split()), folder / "scans" / "棚" / "c.tif")
    assert "2 files were done already" in ok(*command).stderr
    assert Path("new/棚/c.txt").read_text(encoding="utf-8") == damaged


@pytest.mark.parametrize(
    ("file", "named", "expected"),
    [
        ("x/1.txt", [], ["x/1.png"]),
        ("y/1.page.xml", [], ["y/1.jpg"]),
        ("twin.tif.txt", [], ["twin.tif"]),
        ("twin.txt", [], []),
        ("twin.hocr", ["/old/machine/twin.tif"], ["twin.tif"]),
        ("1.txt", [], []),
        ("other.hocr", ["../elsewhere/x/1.png"], ["x/1.png"]),
        ("z/other.hocr", ["1.png"], ["z/1.png"]),
        ("other.hocr", ["1.png"], []),
        ("x/1.json", ["x/1.png", "twin.png"], ["x/1.png", "twin.png"]),
        ("\u1100\u1161.txt", [], ["가.pdf"]),
    ],
)
def test_files_are_paired_by_stem_or_by_name_and_never_by_a_guess(file, named, expected):
    scans = {
        Path("in", name): Path(name) for name in ["x/1.png", "y/1.jpg", "z/1.png", "twin.png", "twin.tif", "가.pdf"]
    }
    pairs = pair_with_scans({Path(file): Path(file)}, scans, lambda _: [ScanPage(Path(name), 0) for name in named])
    assert [scans[scan].as_posix() for scan in pairs.get(Path(file), ())] == expected


def test_the_library_takes_bytes_open_files_and_terms(folder):
    data = Path("scans/a.png").read_bytes()
    save(picture([FIRST]), folder / "a.pdf", quality=95)
    with open("a.pdf", "rb") as pdf:
        assert {postproc.ocr(source, "jpn").text for source in (data, io.BytesIO(data), pdf)} == {FIRST + "\n"}
    document = postproc.ocr(data, "jpn", dictionaries=["山田商事", "駅 → 港"])
    assert (postproc.dumps(document, "md").strip(), document.pages[0].image) == (FIRST.replace("駅", "港"), None)
    assert postproc.correct(FIRST.replace("図", "囲"), "jpn", image=io.BytesIO(data)).text == FIRST + "\n"
    with pytest.raises(postproc.InputError, match=r"^the image: not a readable image"):
        postproc.ocr(b"words")
    with open("scans/a.png", encoding="utf-8") as as_text, pytest.raises(postproc.InputError, match='"rb"'):
        postproc.ocr(as_text)
