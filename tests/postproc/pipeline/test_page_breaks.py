"""A paragraph that goes on overleaf, from real pictures."""

from functools import cache

import pytest

import postproc
from dictionaries.language.profiles import parse_language
from dictionaries.user.terms import UserDictionary
from postproc.correction.lattice import Edge
from postproc.correction.search import Context, Site
from postproc.pipeline.drafts import dump_draft, load_draft
from postproc.pipeline.from_image import Settings, draft_page, whole_document
from postproc.pipeline.wrapped_replacements import with_wrapped_replacements
from spotter.images.pages import PageImage
from tests.laid_out import document, table_page
from tests.support import paste, picture

PAGES = [
    ["　　河边的小路两旁种满了柳树，春天一到，散", "步的人就多了起来，学生们下课以后也常常到图"],
    ["书馆门前的草地上看书，一直到天黑才回家。", "　　冬天的河边就冷清多了。"],
]
PARAGRAPHS = [(PAGES[0][0] + PAGES[0][1] + PAGES[1][0]).strip(), PAGES[1][1].strip()]
SETTINGS = Settings(parse_language("chi_sim"), fast=True)


@cache
def drafts():
    def sheet(number, lines):
        head, folio = (picture([text], "chi_sim", em_px=26) for text in ("小城四季", str(41 + number)))
        return paste((1000, 620), (head, 420, 30), (picture(lines, "chi_sim"), 86, 160), (folio, 460, 510))

    return [draft_page(PageImage(sheet(number, lines)), SETTINGS) for number, lines in enumerate(PAGES)]


def test_the_paragraph_is_whole_and_without_its_margins():
    read = whole_document(drafts(), "", SETTINGS)
    assert postproc.dumps(read, "md").split() == postproc.dumps(read, "txt", reflow=True).split() == PARAGRAPHS
    assert [line.role for line in read.pages[1].lines] == ["header", "paragraph", "paragraph", "page_number"]


def test_the_next_page_decides_a_doubtful_last_character():
    """Pass 1 is made to prefer 家 for the 图 of 图书馆, as it would at the end of a text."""
    first, second = drafts()
    slot, scorer = first.base.index("图"), SETTINGS.scorer("chi_sim")
    context = Context.around(first.base[: slot + 1] + "\n", slot, slot + 1)
    wrong = scorer.reading("家", (Edge(slot, slot + 1, "家", {}, (first.glyphs[slot],)),), context)
    doubt = Site(slot, slot + 1, *context, [wrong, scorer.reading("图", (), context)], wrong)
    first = first._replace(sites=[*(site for site in first.sites if site.end <= slot), doubt])
    assert "常常到家" in whole_document([first], "", SETTINGS).text
    assert "常常到图" in whole_document([first, second], "", SETTINGS).text


@pytest.mark.parametrize(("wrong", "right"), [("图书馆", "阅览室"), ("图书馆", "市图书大楼"), ("散步", "跑")])
def test_a_dictionarys_pair_applies_to_a_word_that_wraps(wrong, right):
    settings = Settings(SETTINGS.language, UserDictionary((), {wrong: right}), fast=True)
    markdown = postproc.dumps(whole_document(drafts(), "", settings), "md")
    assert markdown.split()[0] == PARAGRAPHS[0].replace(wrong, right)


def test_a_dictionarys_pair_applies_within_a_cell_and_not_across_two():
    page = table_page([["应收帐\n款", "帐"], ["帐", "款"]])
    pages = with_wrapped_replacements([page], UserDictionary((), {"帐款": "账款"}))
    assert document(*pages).blocks[0].table.texts == [["应收账款", "帐"], ["帐", "款"]]


def test_a_draft_is_stored_whole_and_damage_is_noticed():
    stored = dump_draft(drafts()[0])
    assert load_draft(stored) == drafts()[0]
    for damaged in (stored[:-9], stored[:9], b"", stored.replace(b'"version":2', b'"version":3')):
        with pytest.raises(ValueError):
            load_draft(damaged)
