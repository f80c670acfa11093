"""Text is read and corrected wherever in a file it stands, and is never read twice."""

import pytest

import postproc
from postproc.formats import registry

A, B = "新しいコンビュータを", "使う。"
TEXT = A + B


def hocr(body, outside="", doctype=""):
    page = f'<div class="ocr_page" title="bbox 0 0 99 99">{body}</div>'
    return f"{doctype}<html><head><title>題</title><style>p {{}}</style></head><body>{page}{outside}</body></html>\n"


def span(kind, text):
    return f'<span class="{kind}">{text}</span>'


def alto(block):
    return f"<alto><Layout><Page><PrintSpace><TextBlock>{block}</TextBlock></PrintSpace></Page></Layout></alto>\n"


def page(content):
    return f"<PcGts><Page>{content}</Page></PcGts>\n"


def equiv(text, form="Unicode"):
    return f"<TextEquiv><{form}>{text}</{form}></TextEquiv>"


def element(tag, *content):
    return f"<{tag}>{''.join(content)}</{tag}>"


def region(*content):
    return element("TextRegion", *content)


def line(*content):
    return element("TextLine", *content)


XHTML = '<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN" "strict.dtd">\n'
CASES = {
    "hOCR in a paragraph": (hocr(f'<p class="ocr_par">{TEXT}</p>'), [TEXT]),
    "hOCR in the page": (hocr(f"{A}\n<b>{B}</b><!-- 注 --><br/>以上"), [TEXT, "以上"]),
    "hOCR between lines": (hocr(f"{span('ocr_line', '前')}{TEXT}{span('ocr_line', '後')}"), ["前", TEXT, "後"]),
    "hOCR between words": (
        hocr(span("ocr_line", f"{span('ocrx_word', '新しい')}{A[3:]}{span('ocrx_word', B)}")),
        [TEXT],
    ),
    "hOCR after a word": (hocr(span("ocr_line", f"{A} {span('ocrx_word', 'PC')}, x")), [f"{A}PC, x"]),
    "hOCR beside its words": (hocr(span("ocr_line", TEXT + span("ocrx_word", A) + span("ocrx_word", B))), [TEXT]),
    "hOCR around a line": (hocr(f'<div class="ocr_caption">{TEXT}{span("ocr_line", "後")}</div>'), [TEXT, "後"]),
    "hOCR outside the page": (hocr("", span("ocr_line", TEXT) + "<script>x</script>"), [TEXT]),
    "hOCR in a plain table": (hocr(f"<table><tr><td>{TEXT}</td><td>12</td></tr></table>"), [TEXT, "12"]),
    "hOCR without a page": (f'<html><p class="ocr_par">{TEXT}</p></html>\n', [TEXT]),
    "hOCR in a picture": (hocr(span("ocr_line", span("ocr_dropcap", '<img alt="新"/>') + TEXT[1:])), [TEXT]),
    "hOCR with entities": (hocr(span("ocr_line", f"{TEXT}&yen;5"), doctype=XHTML), [f"{TEXT}¥5"]),
    "ALTO outside a line": (alto(f'<String CONTENT="{TEXT}"/>'), [TEXT]),
    "ALTO bare in a block": (alto(TEXT), [TEXT]),
    "ALTO bare in a line": (alto(line(TEXT)), [TEXT]),
    "ALTO as a line's attribute": (alto(f'<TextLine CONTENT="{TEXT}"/>'), [TEXT]),
    "ALTO without a page": (element("alto", line(f'<String CONTENT="{TEXT}"/>')) + "\n", [TEXT]),
    "ALTO with a hyphen": (alto(line(f'<String CONTENT="{TEXT}Li"/><HYP CONTENT="172"/>')), [f"{TEXT}Li-"]),
    "PAGE as plain text": (page(region(line(equiv(TEXT, "PlainText")))), [TEXT]),
    "PAGE after an empty reading": (page(region(line(equiv(" "), equiv(TEXT)))), [TEXT]),
    "PAGE around a comment": (page(region(line(equiv(f"{B}<!-- 注 -->{A}")))), [B + A]),
    "PAGE bare in a reading": (page(region(line(element("TextEquiv", TEXT)))), [TEXT]),
    "PAGE above empty lines": (page(region("<TextLine/><TextLine/>", equiv(f"{A}\n{B}"))), [A, B]),
    "PAGE above one empty line": (page(region(line(equiv(A)), "<TextLine/>", equiv(f"{A}\n{B}"))), [A, B]),
    "PAGE above too few lines": (page(region(line(equiv(A)), equiv(f"前\n{A}\n{B}"))), ["前", A, B]),
    "PAGE above other regions": (page(region(region(equiv(A)), region(equiv(B)), equiv(f"{A}\n{B}"))), [A, B]),
    "PAGE in a cell": (page(element("TableRegion", element("TableCell", equiv(TEXT)))), [TEXT]),
    "PAGE in another region": (page(element("MathsRegion", equiv(TEXT))), [TEXT]),
    "PAGE outside a line": (page(region(element("Word", equiv(TEXT)))), [TEXT]),
    "PAGE outside a region": (page(line(equiv(TEXT))), [TEXT]),
    "PAGE in glyphs": (page(region(line(element("Word", *(element("Glyph", equiv(char)) for char in A))))), [A]),
}


@pytest.mark.parametrize(("text", "lines"), CASES.values(), ids=CASES)
def test_text_is_read_once_and_corrected_where_it_stands(text, lines):
    source = registry.parse(text, "f.xml")
    assert [each.text for each in source.document.lines] == lines
    assert source.rewrite(postproc.correct(source.document, "jpn")) == text.replace("ビ", "ピ")


@pytest.mark.parametrize("content", [TEXT, "".join(f'<Glyph CONTENT="{char}"/>' for char in TEXT)])
def test_an_alto_word_without_its_attribute_is_read_and_gets_one(content):
    source = registry.parse(alto(line(element("String", content))), "f")
    assert source.document.text == f"{TEXT}\n"
    rewritten = source.rewrite(postproc.correct(source.document, "jpn"))
    assert f'CONTENT="{TEXT.replace("ビ", "ピ")}"' in rewritten
    assert "ビ" not in rewritten


def test_a_files_own_entities_are_read_and_others_stay_visible():
    doctype = '<!DOCTYPE PcGts [<!ENTITY own "株式会社"><!ENTITY far SYSTEM "other.txt">]>'
    assert registry.parse(doctype + page(region(equiv("&own;山田&far;"))), "f").document.text == "株式会社山田&far;\n"
