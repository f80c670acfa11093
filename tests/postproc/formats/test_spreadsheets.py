import csv
import io

import openpyxl
import pytest

from postproc.formats import registry
from tests.laid_out import document, line, page, table_page


def workbook(*pages):
    file, whole = io.BytesIO(), document(*pages)
    count = registry.write_workbook(whole, whole.pages, file)
    return count, openpyxl.load_workbook(file)


def column(*texts):
    return table_page([["值"], *([text] for text in texts)])


def csv_values(table):
    (text,) = registry.csv_tables(document(table), [table])
    return [row[0] for row in csv.reader(io.StringIO(text))][1:]


@pytest.mark.parametrize(
    ("text", "value", "number_format", "in_csv"),
    [
        ("1,234.50", 1234.5, "#,##0.00", "1234.50"),
        ("(1,234)", -1234, "#,##0", "-1234"),
        ("（１，２３４）", -1234, "#,##0", "-1234"),
        ("△1,234", -1234, "#,##0", "-1234"),
        ("▲ 5.0%", -0.05, "0.0%", "-5.0%"),
        ("¥1,200", 1200, '"¥"#,##0', "¥1200"),
        ("980円", 980, '0"円"', "980円"),
        ("2024", 2024, "0", "2024"),
    ],
)
def test_amounts_are_numbers(text, value, number_format, in_csv):
    cell = workbook(column(text))[1].active["A2"]
    assert (cell.value, cell.data_type, cell.number_format) == (value, "n", number_format)
    assert csv_values(column(text)) == [in_csv]


@pytest.mark.parametrize(
    "text", ["007", "13800138000", "1,234,567,890,123,456", "4,16", "1.2.3", "3-5", "-", "(1)", "①", "12³", "#N/A"]
)
def test_codes_and_labels_stay_text(text):
    cell = workbook(column(text))[1].active["A2"]
    assert (cell.value, cell.data_type) == (text, "s")
    assert csv_values(column(text)) == [text]


def test_a_column_shows_what_its_doubtful_cells_are():
    assert [cell.value for cell in workbook(column("1,200", "(75)"))[1].active["A"]] == ["值", 1200, -75]
    assert [cell.value for cell in workbook(column("0042", "1203"))[1].active["A"]] == ["值", "0042", "1203"]


@pytest.mark.parametrize("text", ["=1+2", "+A1", "-A1", "@SUM(A1)"])
def test_text_is_never_a_formula(text):
    cell = workbook(column(text))[1].active["A2"]
    assert (cell.value, cell.data_type) == (text, "s")
    assert csv_values(column(text)) == [f"'{text}"]


def test_each_table_is_a_sheet_with_its_merged_and_doubtful_cells():
    merged = table_page([["项目", "金额", "<"], ["^", "本期", "上期"], ["现金", "", "5"]], header_rows=2)
    count, book = workbook(merged, table_page([["甲", "乙"], ["丙", ""]], confidence=0.6))
    sure, doubtful = book.worksheets
    assert (count, book.sheetnames) == (2, ["Table 1 (page 1)", "Table 2 (page 2)"])
    assert sorted(map(str, sure.merged_cells.ranges)) == ["A1:A2", "B1:C1"]
    assert list(sure.values)[2] == ("现金", None, 5)
    assert [cell.fill.fill_type for cell in (sure["A3"], doubtful["A2"], doubtful["B2"])] == [None, "solid", None]


def test_a_document_without_tables_gives_a_workbook_that_opens():
    count, book = workbook(page(line("正文", 5, 5)))
    assert (count, book.sheetnames) == (0, ["No tables"])
