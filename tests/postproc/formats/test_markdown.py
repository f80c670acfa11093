import lxml.html
import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

import postproc
from tests.laid_out import document, line, page, table_page

MARKUP = st.lists(st.sampled_from([*"#|*_`~[]()<>!&\\-+=.1:$ 字a", "<script>", "&amp;", "1. ", "---"]), min_size=1)
TEXTS = MARKUP.map("".join).map(str.strip).filter(bool)


def markdown(*blocks, **options):
    lines = (line(text, 5, 2 * n, role=role, level=2, starts_block=True) for n, (role, text) in enumerate(blocks))
    return postproc.dumps(document(page(*lines)), "md", **options)


def shown(text):
    return lxml.html.fromstring(f"<div>{MarkdownIt().enable(['table', 'strikethrough']).render(text)}</div>")


@given(TEXTS, st.sampled_from([("paragraph", "p"), ("heading", "h2")]))
def test_text_is_never_markup(text, kind):
    (element,) = shown(markdown((kind[0], text)))
    assert (element.tag, element.text, len(element)) == (kind[1], text, 0)


@given(TEXTS.filter(lambda text: text != "<"), st.sampled_from(["乙", "<"]))
def test_a_cells_text_is_never_markup(text, second):
    table = shown(postproc.dumps(document(table_page([["甲", second], [text, "丙"]])), "md"))
    assert [(cell.text, len(cell)) for cell in table.iter("td")] == [(text, 0), ("丙", 0)]


def test_a_plain_table_has_pipes_and_one_with_merged_cells_is_html():
    plain, merged = [["项目", "金额"], ["现金", ""]], [["项目", "金额", "<"], ["^", "本期", "上期"], ["现金", "1", ""]]
    assert postproc.dumps(document(table_page(plain)), "md") == "| 项目 | 金额 |\n| --- | --- |\n| 现金 |  |\n"
    assert postproc.dumps(document(table_page(merged, header_rows=2)), "md").splitlines() == [
        "<table>",
        '<tr><th rowspan="2">项目</th><th colspan="2">金额</th></tr>',
        "<tr><th>本期</th><th>上期</th></tr>",
        "<tr><td>现金</td><td>1</td><td></td></tr>",
        "</table>",
    ]


@pytest.mark.parametrize(
    ("items", "written"),
    [
        (["• 甲", "・乙"], "- 甲\n- 乙\n"),
        (["3. 甲", "4. 乙"], "3. 甲\n4. 乙\n"),
        (["1. 甲", "3. 乙"], "1. 甲\n\n3\\. 乙\n"),
        (["□ 甲", "（2）乙"], "□ 甲\n\n（2）乙\n"),
        (["- 1,200"], "\\- 1,200\n"),
    ],
    ids=["bullets", "numbers", "a viewer would renumber", "marks with a meaning", "a minus sign"],
)
def test_lists_show_the_numbers_and_marks_of_the_page(items, written):
    assert markdown(*(("list_item", text) for text in items)) == written


def test_margins_are_left_out_unless_asked_for():
    blocks = ("header", "年鉴"), ("paragraph", "正文"), ("page_number", "7")
    assert markdown(*blocks) == "正文\n"
    assert markdown(*blocks, keep_margins=True) == "年鉴\n\n正文\n\n7\n"


def test_a_program_listing_keeps_its_lines():
    code = ["def total(rows):", "    # 合计", "    return sum(rows)  # ```"]
    whole = document(page(line("示例如下：", 5, 5), *(line(text, 5, 7 + 1.5 * n) for n, text in enumerate(code))))
    assert shown(postproc.dumps(whole, "md")).findtext("pre/code").splitlines() == code
    assert postproc.dumps(whole, "txt", reflow=True).splitlines() == ["示例如下：", *code]
