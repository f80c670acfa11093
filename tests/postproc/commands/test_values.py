import csv
import json
import zipfile

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference

import postproc

LISTED = ["北浜運輸株式会社", "株式会社青葉クリーンサービス", "太田和子"]


@pytest.fixture(autouse=True)
def _beside_a_list(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = "".join(f"{number},担当{number}課,{name}\n" for number, name in enumerate(LISTED))
    (tmp_path / "list.csv").write_text("No,部署,会社名\n" + rows, encoding="utf-8")


def test_lines_are_corrected_and_the_changes_show_what_was_left(cli, tmp_path):
    lines = "北浜運輸株式会教\n\n大田和子\nみどり薬局\n太田和子\n"
    done = cli("correct", "--values", "--dict", "list.csv", "--changes", "changes.csv", stdin=lines.encode())
    assert (done.returncode, done.stdout) == (0, lines.replace("教", "社"))
    assert "1 listed, 1 corrected, 1 to review, 1 unmatched, 1 empty" in done.stderr
    with open("changes.csv", encoding="utf-8-sig") as file:
        assert [(row["row"], row["new"], row["status"], row["candidate_1"]) for row in csv.DictReader(file)] == [
            ("1", LISTED[0], "corrected", LISTED[0]),
            ("3", "大田和子", "review", "太田和子"),
            ("4", "みどり薬局", "unmatched", ""),
        ]


@pytest.mark.parametrize(("encoding", "mark"), [("cp932", ","), ("utf-8-sig", ";"), ("utf-16", "\t")])
def test_only_the_columns_cells_change_in_a_csv_file(cli, tmp_path, encoding, mark):
    rows = ["注文一覧", '番号,"会社名",備考', '007,"北浜運輸株式会教","北浜運輸株式会数,""至急""\n2行目"', "8"]
    text = "\r\n".join([*rows, "9,株式会社青葉クーンサス,"]).replace(",", mark)
    (path := tmp_path / "orders.csv").write_text(text, encoding=encoding, newline="")
    assert cli("correct", path, "--column", "会社名", "--dict", "list.csv", "--in-place").returncode == 0
    assert path.read_bytes() == text.replace("教", "社").replace("クーンサス", "クリーンサービス").encode(encoding)


def test_only_the_columns_cells_change_in_a_workbook(cli, tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ("注文一覧",),
        (),
        ("額", "会社名", "備考"),
        (1200, "北浜運輸株式会教", "北浜運輸株式会教"),
        ("=A4*2", 5),
        (3, "=C4"),
    ]:
        book.active.append(row)
    book.active["B4"].font = openpyxl.styles.Font(bold=True)
    (chart := BarChart()).add_data(Reference(book.active, 1, 4, 1, 6))
    book.active.add_chart(chart)
    book.create_sheet("控え").append(["北浜運輸株式会教"])
    book.save("orders.xlsx")
    done = cli(
        "correct", "orders.xlsx", "--column", "会社名", "--dict", "list.csv", "-o", "new.xlsx", "--changes", "c.jsonl"
    )
    assert done.returncode == 0, done.stderr
    sheet = openpyxl.load_workbook("new.xlsx").active
    assert list(sheet.values)[3:] == [(1200, LISTED[0], "北浜運輸株式会教"), ("=A4*2", 5, None), (3, "=C4", None)]
    assert sheet["B4"].font.bold
    with zipfile.ZipFile("orders.xlsx") as old, zipfile.ZipFile("new.xlsx") as new:
        changed = {name for name in old.namelist() if old.read(name) != new.read(name)}
    assert changed == {"xl/workbook.xml", "xl/worksheets/sheet1.xml"}
    change = json.loads((tmp_path / "c.jsonl").read_text(encoding="utf-8"))
    assert (change["sheet"], change["row"], change["candidates"][0]["text"]) == ("Sheet", 4, LISTED[0])


@pytest.mark.parametrize(
    ("content", "arguments", "message"),
    [
        (
            "番号,社名\n1,山田\n",
            ["--column", "会社名"],
            "no column is headed 会社名; the header seems to be 番号, 社名",
        ),
        ("社名,社名\n甲,乙\n", ["--column", "社名"], "columns 1 and 2 are both headed 社名"),
        ('番号,社名\n1,"山田\n2,佐藤\n', ["--column", "社名"], "line 2: a quoted cell does not end"),
        ("1,山田\n", ["--column", "3"], "no row has 3 columns"),
        ("番号,社名\n1,山田\n", ["--values"], "a table needs --column NAME"),
        ("山田\n", ["--values", "-o", "a.csv"], "would overwrite an input"),
        ("山田\n", ["--values", "-o", "list.csv"], "would overwrite an input"),
        ("山田\n", ["--values", "-o", "a.xlsx"], "give it the same ending"),
    ],
)
def test_wrong_files_and_calls_are_named(cli, tmp_path, content, arguments, message):
    (tmp_path / "a.csv").write_text(content, encoding="utf-8")
    done = cli("correct", "a.csv", "--dict", "list.csv", *arguments)
    assert done.returncode
    assert message in done.stderr


def test_a_house_number_in_the_list_is_no_frequency(cli, tmp_path):
    listed = ["서울특별시 강남구 테헤란로 152", "서울특별시 중구 세종대로 110"]
    (addresses := tmp_path / "addresses.txt").write_text("\n".join(listed), encoding="utf-8")
    read = [listed[0].replace("란", "린"), listed[1]]
    assert cli("correct", "--values", "--dict", addresses, stdin="\n".join(read).encode()).stdout.split("\n") == listed
    assert [value.text for value in postproc.correct_values(read, addresses)] == listed
