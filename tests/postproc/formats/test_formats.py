import json
from dataclasses import replace
from functools import cache

import pytesseract
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import postproc
from postproc.formats import registry
from tests.postproc.formats.report import FIRST, REPORT
from tests.support import TEXTS, document, errors, page, picture
from training.paths import ROOT

KINDS = ["txt", "json", "hocr", "alto", "page", "tsv"]
WRONG, RIGHT = "新しいコンビュータを使って計算する。", "新しいコンピュータを使って計算する。"
PAGE = f"""<?xml version="1.0" encoding="UTF-8"?>
<!-- kept --><PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2013-07-15" xmlns:x="urn:x">
<Page imageWidth="9" imageHeight="9">
<ReadingOrder><OrderedGroup id="o"><RegionRefIndexed index="1" regionRef="a"/>
<RegionRefIndexed index="0" regionRef="b"/></OrderedGroup></ReadingOrder>
<TextRegion id="a"><x:own keep="me"/><TextLine id="l"><Coords points="0,0 90,0 90,9"/>
<Word id="w1"><TextEquiv><Unicode>{WRONG[:3]}</Unicode></TextEquiv></Word>
<Word id="w2"><Glyph id="g"><TextEquiv index="1" conf="0.5"><Unicode>ビ</Unicode></TextEquiv>
<TextEquiv index="2" conf="0.4"><Unicode>ぴ</Unicode></TextEquiv></Glyph>
<TextEquiv><Unicode>{WRONG[3:]}</Unicode></TextEquiv></Word>
<TextEquiv><Unicode>{WRONG}</Unicode></TextEquiv></TextLine><TextEquiv><Unicode>{WRONG}</Unicode></TextEquiv></TextRegion>
<TextRegion id="b"><TextEquiv><Unicode>見出し</Unicode></TextEquiv></TextRegion></Page></PcGts>
"""
ALTO = f"""<alto xmlns="http://www.loc.gov/standards/alto/ns-v2#"><Layout><Page><PrintSpace><TextBlock><TextLine ID="l">
<String ID="a" CONTENT="{WRONG[:5]}" HPOS="1.5" VPOS="0" WIDTH="50" HEIGHT="9"/><SP/>
<String ID="b" CONTENT="{WRONG[5:]}" STYLE="bold"/>
<Unknown/></TextLine></TextBlock></PrintSpace></Page></Layout></alto>
"""
HTML = f"""<!DOCTYPE html>
<html><head><meta charset="utf-8"><title></title></head><body><div class="ocr_page">
<span class="ocr_line" id="l"><span class="ocrx_word"> <em>{WRONG[:7]}</em> </span>
<span class="ocrx_word">{WRONG[7:]}</span></span><br></div></body></html>
"""
XHTML = HTML.replace("<br>", "<br/>").replace('id="l"', 'id="l" lang="ja"').replace('"utf-8">', '"utf-8"/>')
XHTML = XHTML.replace("html>\n<html", 'html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN" "strict.dtd">\n<html', 1)


def rewritten(text):
    source = registry.parse(text, "f")
    return source.rewrite(postproc.correct(source.document, "jpn"))


@pytest.mark.parametrize(
    "text", [PAGE, ALTO, HTML, XHTML, f"\n{WRONG}\n\n\f次の頁\f"], ids=["page", "alto", "html", "xhtml", "txt"]
)
def test_only_the_text_changes_and_at_every_level(text):
    assert rewritten(text) == text.replace("ビ", "ピ")


def test_page_is_read_in_its_reading_order_with_its_alternatives():
    lines = list(registry.parse(PAGE, "f").document.lines)
    assert [line.text for line in lines] == ["見出し", WRONG]
    assert lines[1].characters[5].candidates == (postproc.Candidate("ぴ", 0.4, "file"),)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("lang", "vertical"), [("jpn", True), ("chi_sim", False), ("kor", False)])
def test_what_is_written_reads_back_and_is_told_from_its_content(kind, lang, vertical):
    written = postproc.dumps(document(lang, vertical), kind)
    source = registry.parse(written, "f")
    assert (source.format, source.document.text) == (kind, document(lang, vertical).text)
    if kind != "txt":
        assert [line.box for line in source.document.lines] == [line.box for line in document(lang, vertical).lines]
    assert source.rewrite(source.document) == written


def test_json_holds_the_whole_document():
    assert registry.parse(postproc.dumps(document("jpn")), "f").document == document("jpn")


def test_word_elements_are_real_words():
    words = [
        string.get("CONTENT")
        for string in etree.fromstring(postproc.dumps(document("chi_sim"), "alto").encode()).iter("{*}String")
    ]
    assert {"图书馆", "预约", "座位"} <= set(words)


@pytest.mark.parametrize("kind", KINDS)
def test_markup_in_text_and_names_stays_text(kind):
    nasty = replace(postproc.correct('甲<b>&amp;"乙]]>', "jpn", min_confidence=1), source='<a href="x">&\x01\udcff')
    assert registry.parse(postproc.dumps(nasty, kind).encode().decode(), "f").document.text == nasty.text


@cache
def tesseracts(kind):
    grey = picture([WRONG, "もし a < b & c ならば"], em_px=44)
    if kind in ("tsv", "xml"):
        return pytesseract.run_and_get_output(
            grey, kind, "jpn", f"--psm 6 -c tessedit_create_{kind.replace('xml', 'alto')}=1"
        )
    return pytesseract.image_to_pdf_or_hocr(grey, "jpn", f"--psm 6 {kind}", extension="hocr").decode()


@pytest.mark.parametrize(
    "kind",
    ["tsv", "xml", "", "-c lstm_choice_mode=1", "-c lstm_choice_mode=2", "-c hocr_char_boxes=1 -c lstm_choice_mode=2"],
)
def test_tesseracts_own_files_are_corrected(kind):
    before = registry.parse(tesseracts(kind), "f").document
    after = registry.parse(rewritten(tesseracts(kind)), "f").document
    assert next(after.lines).text == RIGHT
    assert [line.box for line in after.lines] == [line.box for line in before.lines]
    assert any(char.candidates for char in next(before.lines).characters) == ("mode=2" in kind)


def test_tsv_that_was_saved_again_is_read_or_refused():
    header, rows = tesseracts("tsv").split("\n", 1)
    expected = registry.parse(tesseracts("tsv"), "f").document.text
    for saved in (header, header.upper(), header.replace("\t", " \t"), header.replace("_", " ").title()):
        assert registry.parse(f"{saved}\n{rows}".replace("\n", "\r"), "f").document.text == expected
    backwards = "\t".join(reversed(header.split("\t")))
    for saved in (header.replace("\t", ","), header.replace("\t", '"\t"'), backwards, header.removesuffix("\ttext")):
        with pytest.raises(postproc.InputError, match="f, line 1: Tesseract's TSV has these columns"):
            registry.parse(f"{saved}\n{rows}", "f")


def test_korean_spaces_are_recovered_from_tesseracts_broken_words():
    text = registry.parse(pytesseract.image_to_data(page("kor").grey, "kor", "--psm 6"), "f").document.text
    assert errors(text, TEXTS["kor"]) <= 4
    assert abs(text.count(" ") - "".join(TEXTS["kor"]).count(" ")) <= 6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ALTO.replace("<Unknown/>", "<Unknown>"), "f, line 4: broken XML"),
        (HTML[:-30], "broken XML"),
        ('<?xml version="1.0"?><notes><a/></notes>', "root <notes>"),
        ("<html><body>just a page</body></html>", "not hOCR"),
        ("<alto>" + "<a>" * 220 + "</a>" * 220 + "</alto>", "deeper than the limit"),
        ("<alto>" + "<a>" * 5000 + "</a>" * 5000 + "</alto>", "deeper than the limit"),
        ('{"format": "cjkpost-result", "version": 99}', "upgrade cjkpost"),
        ('{"format": "cjkpost-result", "version": 1}', "damaged"),
        ('{"format": "cjkpost-result", "version": "1"}', 'must be a number, not "1"'),
        ('{"format": "cjkpost-result", "version": 1, "pages": [{"lines": [{"characters": []}]}]}', "the field 'text'"),
        ('{"a":\n', "line 2: broken JSON"),
        ('{"a":' + "[" * 100_000, "broken JSON"),
        ("1\t1\t0\t0\t0\t0\t0\t0\t9\t9\t-1\t\n5\tx", "line 2: not a row"),
    ],
    ids=lambda value: value[:20],
)
def test_broken_files_are_errors_not_text(text, message):
    with pytest.raises(postproc.InputError, match=message):
        registry.parse(text, "f")


@pytest.mark.parametrize(
    "start", ["<script>alert(1)</script>", "<!-- 注 -->", '<a href="x">', "<html>", "<?php", "<注>", '{"a": 1}']
)
def test_a_text_file_may_begin_like_markup(start):
    source = registry.parse(f"{start}\n{RIGHT}\n", "notes.txt")
    assert (source.format, source.document.text) == ("txt", f"{start}\n{RIGHT}\n")


@pytest.mark.parametrize("name", ["a.hocr", "a.xml", "a.json", "a.tsv"])
def test_only_plain_text_may_be_empty(name):
    assert registry.parse("", "a.txt").document.text == ""
    with pytest.raises(postproc.InputError, match=f"{name}: the file is empty"):
        registry.parse("\n", name)


def test_markup_is_told_by_its_content_or_else_by_its_name():
    assert registry.parse("<script>x</script>", "standard input").format == "txt"
    assert [registry.parse(text, "misnamed.txt").format for text in (PAGE, ALTO, HTML)] == ["page", "alto", "hocr"]
    with pytest.raises(postproc.InputError, match="root <notes>"):
        registry.parse("<notes><a/></notes>", "notes.xml")
    with pytest.raises(postproc.InputError, match="line 1: broken JSON"):
        registry.parse('```json\n{"format": "cjkpost-result"}\n```', "result.json")


@pytest.mark.parametrize(("unit", "inch"), [("mm10", 254), ("inch1200", 1200), ("pixel", 300)])
def test_alto_in_other_units_becomes_pixels_and_keeps_its_own_numbers(unit, inch):
    place = f'HPOS="{inch}" VPOS="0" WIDTH="{2 * inch}" HEIGHT="{inch / 2}"'
    text = (
        f"<alto><Description><MeasurementUnit>{unit}</MeasurementUnit></Description><Layout>"
        f'<Page WIDTH="{4 * inch}" HEIGHT="{inch}"><TextLine {place}><String {place} CONTENT="{WRONG}"/></TextLine>'
        "</Page></Layout></alto>\n"
    )
    (read,) = registry.parse(text, "f").document.pages
    assert (read.width, read.height, read.lines[0].box) == (1200, 300, (300, 0, 900, 150))
    assert rewritten(text) == text.replace("ビ", "ピ")
    if unit != "pixel":
        height, width = (scan := picture([WRONG])).shape
        (fitted,) = postproc.correct(text, "jpn", image=scan).pages
        assert (fitted.width, fitted.height, fitted.lines[0].box.left) == (width, height, width // 4)


def test_alto_names_the_version_that_has_its_attributes():
    root = etree.fromstring(postproc.dumps(document("jpn", True), "alto").encode())
    assert (root.find(".//{*}TextLine").get("BASEDIRECTION"), root.get("SCHEMAVERSION")) == ("ttb", "4.3")


def test_no_external_entity_is_resolved(tmp_path):
    (tmp_path / "secret").write_text("SECRET")
    doctype = f'<!DOCTYPE PcGts [<!ENTITY e SYSTEM "{(tmp_path / "secret").as_uri()}">]>'
    result = rewritten(PAGE.replace("<!-- kept -->", doctype).replace("見出し", "見出し&e;"))
    assert "SECRET" not in result
    assert "見出し&e;" in result


def test_a_declared_legacy_encoding_is_read_and_declared_as_utf8(tmp_path):
    (tmp_path / "f").write_bytes(PAGE.replace("UTF-8", "Shift_JIS").encode("cp932"))
    source = registry.read_source(tmp_path / "f")
    assert source.rewrite(source.document) == PAGE


def test_a_result_of_format_version_1_opens_whole():
    path = ROOT / "tests" / "data" / "result-v1.json"
    stored = json.loads(path.read_text(encoding="utf-8"))
    written = json.loads(postproc.dumps(postproc.load(path)))
    for old, new in zip(stored["pages"], written["pages"], strict=True):
        for old_part, new_part in ((old, new), *zip(old["lines"], new["lines"], strict=True)):
            assert not any(new_part.pop(name) for name in new_part.keys() - old_part.keys())  # Later fields are empty.
    assert written == stored


@cache
def _seeds():
    with_a_table = (postproc.dumps(replace(REPORT, pages=(FIRST,)), kind) for kind in ("hocr", "alto", "page"))
    return [PAGE, ALTO, HTML, *(postproc.dumps(document("jpn"), kind) for kind in KINDS[1:]), *with_a_table]


@given(
    st.integers(0, 10),
    st.lists(
        st.tuples(
            st.integers(0, 9999),
            st.integers(0, 9),
            st.sampled_from(["", "-", "1e999", "null", "[]", '""', "\t", "\n", " ", "9" * 30, "\\ud800", "<!--x-->"]),
        ),
        min_size=1,
        max_size=3,
    ),
)
def test_a_mangled_file_is_handled_or_refused(seed, edits):
    text = _seeds()[seed]
    for place, length, new in edits:
        start = place * len(text) // 10_000
        text = text[:start] + new + text[start + length :]
    try:
        source = registry.parse(text, "f")
    except postproc.InputError:
        return
    corrected = postproc.correct(source.document, "jpn")
    assert all(postproc.dumps(corrected, kind).encode() for kind in ("json", "hocr", "alto", "tsv"))
    assert registry.parse(source.rewrite(corrected), "f").format == source.format
