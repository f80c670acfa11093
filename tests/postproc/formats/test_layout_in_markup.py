"""Roles, cells, images, baselines and rotation in hOCR, ALTO and PAGE."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import postproc
from benchmarks.formats import FORMATS, schema_errors
from postproc.document import Document, Page
from postproc.formats import registry
from postproc.formats.geometry import baseline_of, corners, outline
from postproc.overlay import overlay
from spotter.boxes import Box
from spotter.images.pages import load_pages
from tests.postproc.formats.report import CELL_TEXTS, FIRST, GRID, HEIGHT, REPORT, SECOND, WIDTH, line, turned

KINDS = ["hocr", "alto", "page"]


def written(kind, *pages):
    return postproc.dumps(replace(REPORT, pages=pages), kind)


def tree(kind, *pages):
    root = etree.fromstring(written(kind, *pages).encode())
    for element in root.iter():
        element.tag = etree.QName(element).localname
    return root


def read_back(kind, *pages):
    files = [written(kind, page) for page in pages] if kind == "page" else [written(kind, *pages)]
    return tuple(page for text in files for page in registry.parse(text, "f").document.pages)


def layout(page):
    lines = [(each.text, each.box, each.role, each.level, each.starts_block, each.table) for each in page.lines]
    return lines, page.tables, page.figures, page.image, page.image_page, page.rotation


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("turns", range(4))
def test_the_whole_layout_reads_back(kind, turns):
    pages = REPORT.pages
    for _ in range(turns):
        pages = tuple(map(turned, pages))
    found = read_back(kind, *pages)
    assert list(map(layout, found)) == list(map(layout, pages))
    for old, new in zip(pages[0].lines, found[0].lines, strict=True):
        assert (new.vertical, new.characters[0].box) == (False, old.characters[0].box)
        assert new.baseline == (() if kind == "hocr" and turns else old.baseline)
    blocks = Document(found, "jpn").blocks
    assert [block.table.texts for block in blocks if block.table] == [CELL_TEXTS]
    assert "利用者は座席を予約し、古い資料を借りる。" in [block.text for block in blocks]


@pytest.mark.parametrize("kind", KINDS)
def test_a_table_that_goes_on_from_the_page_before_says_so(kind):
    rows = tuple(replace(each, starts_block=False) for each in FIRST.lines if each.table == 0)
    page = replace(FIRST, lines=rows)
    assert layout(*read_back(kind, page)) == layout(page)


@pytest.mark.parametrize("kind", KINDS)
def test_a_correction_lands_in_its_own_cell(kind, tmp_path):
    (pairs := tmp_path / "pairs.txt").write_text("当期→今期", encoding="utf-8")
    source = registry.parse(text := written(kind, FIRST), "f")
    rewritten = source.rewrite(postproc.correct(source.document, "jpn", dictionaries=[pairs]))
    expected = [[cell.replace("ビ", "ピ").replace("当", "今") for cell in row] for row in CELL_TEXTS]
    assert [block.table.texts for block in registry.parse(rewritten, "f").document.blocks if block.table] == [expected]
    assert (rewritten.count("ビ"), rewritten.count("当"), rewritten.count("100")) == (0, 0, text.count("100"))


@pytest.mark.parametrize("kind", KINDS)
def test_a_file_that_is_written_to_another_folder_names_its_images_anew(kind):
    source = registry.parse(text := written(kind, *REPORT.pages[: 1 if kind == "page" else 2]), "f")
    moved = tuple(replace(page, image=f"up/{page.image}") for page in source.document.pages)
    rewritten = source.rewrite(replace(source.document, pages=moved))
    assert registry.parse(rewritten, "f").document.pages == moved
    assert rewritten.count("up/scans/a.png") == text.count("scans/a.png")


def test_hocr_has_its_classes_and_an_html_table():
    root = tree("hocr", FIRST)

    def texts(path):
        return ["".join("".join(element.itertext()).split()) for element in root.xpath(path)]

    assert [texts(f"//*[@class='ocr_{name}']") for name in ("header", "pageno", "caption", "chapter")] == [
        ["年次報告"], ["1"], ["表1備品"], ["第一章概要"]
    ]  # fmt: skip
    assert texts("//table[@class='ocr_table']/tr[1]/th[@rowspan=2 or @colspan=2]") == ["品名", "金額"]
    assert texts("//tr[4]/td") == ["机", "", "(1,234)"]
    assert not root.xpath("//*[@class='ocr_line'][not(parent::p[@class='ocr_par'])]")


def test_alto_has_its_tags_and_names_each_pages_image():
    root = tree("alto", FIRST, turned(SECOND))
    assert set(root.xpath("//Tags/*/@ID")) == set(" ".join(root.xpath("//@TAGREFS")).split())
    cells = root.xpath("//ComposedBlock[@TYPE='table']/following-sibling::TextBlock[contains(@TAGREFS, 'Cell')]")
    assert len(cells) == len(GRID.cells)
    assert root.xpath("//TextBlock[@TAGREFS='Heading1']//@CONTENT")[-1] == "概要"
    assert (root.findtext(".//fileName"), root.xpath("//fileIdentifier/text()")) == (
        FIRST.image,
        [FIRST.image, SECOND.image],
    )
    assert root.xpath("//@BASELINE")[0] == "40 28 120 28"
    assert set(root.xpath("//Page[2]//@ROTATION")) == {"270"}
    what_kraken_reads = "//PrintSpace/TextBlock/TextLine[@BASELINE]/Shape/Polygon"
    assert len(root.xpath(what_kraken_reads)) == len(root.xpath("//TextLine"))


def test_page_has_its_types_and_cell_roles():
    root = tree("page", turned(FIRST))
    assert root.xpath("Page/TextRegion/@type") == (
        "header heading heading paragraph caption floating paragraph paragraph footnote footer page-number".split()
    )
    (spanning,) = root.xpath("//TableRegion[@rows=4][@columns=3]/TextRegion[Roles/TableCellRole[@colSpan=2][@header]]")
    assert spanning.findtext("TextEquiv/Unicode") == "金額"
    assert (root[1].get("imageFilename"), root[1].get("orientation")) == (FIRST.image, "-90")


@pytest.mark.skipif(not FORMATS.exists(), reason="the schemas are shared material")
@pytest.mark.parametrize("page", [FIRST, turned(turned(SECOND)), Page(()), Page((), tables=(GRID,))])
def test_alto_and_page_are_valid(page):
    assert schema_errors(replace(REPORT, pages=(page, SECOND))) == []


@given(st.text("図書館駅 a1。\u3000\t", min_size=1, max_size=12))
def test_a_page_lines_text_is_its_words_as_ocr_d_joins_them(text):
    page = Page((line(0, (0, text)),), WIDTH, HEIGHT)
    root = tree("page", page)
    joins = {tuple(relation.xpath("*/@regionRef")) for relation in root.xpath("//Relation[@type='join']")}
    words = [(word.get("id"), word.findtext(".//Unicode")) for word in root.iter("Word")]
    gaps = ["" if (first, second) in joins else " " for (first, _), (second, _) in pairwise(words)]
    assert "".join(word + gap for (_, word), gap in zip(words, [*gaps, ""], strict=False)) == text.strip()
    assert read_back("page", page)[0].text.strip() == text.strip()


@pytest.mark.parametrize(
    ("rotation", "vertical", "expected"),
    [
        (0, False, ((10, 60), (30, 60))),
        (90, False, ((10, 20), (10, 60))),
        (180, False, ((30, 20), (10, 20))),
        (270, False, ((30, 60), (30, 20))),
        (0, True, ((20, 20), (20, 60))),
        (90, True, ((30, 40), (10, 40))),
    ],
)
def test_a_line_that_came_without_a_baseline_gets_one_along_its_foot_or_middle(rotation, vertical, expected):
    assert baseline_of(postproc.Line((), Box(10, 20, 30, 60), vertical), rotation) == expected


def test_a_slanted_lines_polygon_holds_its_words_and_not_the_corners_of_its_box():
    words = [Box(0, 0, 100, 20), Box(100, 15, 200, 35), Box(200, 30, 300, 50)]
    assert outline(Box(0, 0, 300, 50), ((0, 15), (300, 48)), words) == [
        (0, 0), (100, 0), (300, 30), (300, 50), (200, 50), (0, 20)
    ]  # fmt: skip
    assert outline(Box(0, 0, 300, 50), ((0, 45), (300, 48)), words) == corners(Box(0, 0, 300, 50))


def transkribus(*cells):
    markup = "".join(
        f'<TableCell row="{row}" col="{column}"><Coords points="{x},{y} {x + 90},{y + 30}"/><TextLine>'
        f'<Coords points="{x},{y} {x + 40},{y + 20}"/>'
        f"<TextEquiv><Unicode>{text}</Unicode></TextEquiv></TextLine></TableCell>"
        for row, column, x, y, text in cells
    )
    after = '<TextRegion id="b" type="paragraph"><TextEquiv><Unicode>以上</Unicode></TextEquiv></TextRegion>'
    order = '<RegionRefIndexed index="0" regionRef="a"/><RegionRefIndexed index="1" regionRef="b"/>'
    return (
        f'<PcGts><Page imageFilename="scans\\a.png"><ReadingOrder><OrderedGroup>{order}</OrderedGroup></ReadingOrder>'
        f'{after}<TableRegion id="a">{markup}</TableRegion></Page></PcGts>'
    )


def test_another_programs_table_is_read_with_the_cells_that_it_leaves_out():
    document = registry.parse(transkribus((0, 0, 0, 0, "品名"), (1, 1, 100, 40, "100")), "f").document
    assert [(each.text, each.role) for each in document.lines] == [("品名", "table"), ("100", "table"), ("以上", None)]
    assert document.blocks[0].table.texts == [["品名", ""], ["", "100"]]
    assert document.pages[0].image == "scans/a.png"


@pytest.mark.parametrize("place", [(0, 0), (-1, 0), (10**8, 5)], ids=["overlapping", "negative", "absurd"])
def test_a_table_that_makes_no_sense_keeps_its_text(place):
    (page,) = registry.parse(transkribus((0, 0, 0, 0, "品名"), (*place, 100, 40, "100")), "f").document.pages
    assert (page.text, page.tables, page.lines[0].role) == ("品名\n100\n以上\n", (), None)


def test_tesseracts_headers_and_photos_take_no_text_out_of_the_body():
    sheet = (
        """<div class='ocr_page' title='image "a.tif"'><div class='ocr_photo' title='bbox 0 0 99 99'></div>"""
        "<span class='ocr_header' title='bbox 0 0 80 20; baseline 0.05 -6'>概要</span></div>"
    )
    pages = registry.parse(f"<html>{sheet}{sheet}</html>", "f").document.pages
    assert [(page.image, page.image_page, page.figures) for page in pages] == [("a.tif", 0, ()), ("a.tif", 1, ())]
    assert (pages[0].lines[0].role, pages[0].lines[0].baseline) == (None, ((0, 14), (80, 18)))


def test_the_overlay_shows_roles_and_cells():
    drawn = overlay(next(load_pages(np.full((HEIGHT, WIDTH), 255, np.uint8))), FIRST).convert("RGB")
    header, heading, paragraph = (drawn.getpixel((70, top + 10)) for top in (10, 60, 560))
    assert len({header, heading, paragraph, (255, 255, 255)}) == 4
    edge_of_empty_cell, within_it, within_header_cell = map(drawn.getpixel, [(240, 370), (320, 370), (380, 260)])
    assert edge_of_empty_cell != within_it == (255, 255, 255) != within_header_cell
