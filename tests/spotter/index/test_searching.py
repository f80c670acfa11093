import pytest
from hypothesis import given
from hypothesis import strategies as st

from spotter.boxes import Box
from spotter.hits import Query
from spotter.index.entry import NO_GLYPH, PageIndex
from spotter.index.searching import occurrences
from spotter.matchers.auto import Matcher
from spotter.page_hits import SearchedPage, with_crossing_words

EM = 10


def entry(*segments):
    """Three segments to a line, each 10 pixels square. It goes through its stored form."""
    places = [(n // 3, n % 3 * 10, n // 3 * 10, n % 3 * 10 + 10, n // 3 * 10 + 10) for n in range(len(segments))]
    return PageIndex.loads(PageIndex.of(segments, places).dumps())


def search(page, word, threshold=0.1):
    return occurrences(page, {word: [{char: 1.0} for char in word]}, threshold)


def typeset(*lines):
    """Each line is its text, its left and top in characters, and perhaps "|" for a column or a size in pixels."""
    segments, places = [], []
    for number, (text, left, top, *style) in enumerate(lines):
        size = next((value for value in style if value != "|"), EM)
        for place, char in enumerate(text):
            x, y = round(left * EM) + place * size * ("|" not in style), round(top * EM) + place * size * ("|" in style)
            segments.append({char: 1.0})
            places.append((number, x, y, x + size, y + size))
    return PageIndex.of(segments, places)


def across(word, *pages, numbers=(0, 1)):
    searched = (SearchedPage("a", number, [], page) for number, page in zip(numbers, pages, strict=True))
    return [hit for page in with_crossing_words(searched, Query((word,))) for hit in page.hits]


def test_look_alikes_are_not_hits_until_the_threshold_is_lowered():
    page = entry({"週": 0.5, "過": 0.5}, {"末": 0.875, "未": 0.125})
    assert [match.score for match in search(page, "週末")] == [0.5 * 0.875]
    assert search(page, "週未") == []
    assert [match.score for match in search(page, "週未", threshold=0.05)] == [0.5 * 0.125]


def test_a_word_passes_over_a_speck_and_wraps():
    page = entry({"の": 1}, {"資": 1}, {"・": 0.25, NO_GLYPH: 0.75}, {"料": 1})
    assert search(page, "資料") == [((1, 3), "資料", 0.75)]
    assert page.boxes((1, 3)) == (Box(10, 0, 20, 10), Box(0, 10, 10, 20))


@given(st.text("はのが", max_size=20), st.text("はのが", min_size=1, max_size=3))
def test_a_sure_text_has_as_many_occurrences_as_a_string(text, word):
    assert len(search(entry(*({char: 1} for char in text)), word)) == text.count(word)


def test_the_probabilities_of_a_characters_forms_add_up_and_the_likeliest_is_reported():
    page = entry({"高": 0.375, "髙": 0.5, "亮": 0.125}, {"橋": 1})
    (match,) = Matcher(Query(("高橋",)), None).search(page, None)
    assert (match.score, match.printed) == (0.875, "髙橋")


def test_a_name_is_found_across_its_gap_when_the_two_sides_were_read_as_columns():
    page = typeset(("山田", 0, 0), ("佐藤", 0, 2), ("太郎", 4, 0), ("花子", 4, 2), ("一郎", 20, 2))
    found = [len(search(page, name)) for name in ("山田太郎", "佐藤花子", "山田花子", "花子太郎", "太郎一郎")]
    assert found == [1, 1, 0, 0, 0]


def test_two_columns_of_prose_are_not_read_across():
    assert not search(
        typeset(("隣の町に住む山田", 0, 0), ("さんが来た", 0, 2), ("太郎は学校へ行く", 10, 0)), "山田太郎"
    )


FIRST = [
    ("来月から開館の時間を延ばす", 0, 6),
    ("ことが先週の会議で決まった", 0, 7.6),
    ("と発表したのは駅前の市立図", 0, 9.2),
]
SECOND = [("書館である。利用者は座席を", 0, 6), ("予約して資料を借りることが", 0, 7.6), ("できる。", 0, 9.2)]


@pytest.mark.parametrize(
    ("below", "above"),
    [
        ([], []),
        ([("-12-", 5, 14)], [("年次報告", 0, 2), ("13", 11, 2)]),
        ([("注一　詳しくは別紙の案内を見ること", 0, 11, 7), ("広報なかの", 0, 14), ("12", 11, 14)], [("第二章", 0, 2)]),
    ],
    ids=["bare", "page numbers", "footnote and heads"],
)
def test_a_word_goes_on_overleaf_past_what_stands_in_the_margins(below, above):
    (hit,) = across("市立図書館", typeset(*FIRST, *below), typeset(*above, *SECOND))
    assert (hit.page, hit.boxes, hit.next_page_boxes) == (1, (Box(100, 92, 130, 102),), (Box(0, 60, 20, 70),))


def test_a_word_goes_on_overleaf_in_vertical_text():
    first, second = ([(text, 12 - top, 5, "|") for text, _, top in lines] for lines in (FIRST, SECOND))
    pages = typeset(("町の記録", 0, 1), *first, ("12", 3, 22)), typeset(("第二章", 0, 1), *second, ("13", 3, 22))
    assert len(across("図書館", *pages)) == 1


def test_only_the_last_line_of_the_body_goes_on_and_only_into_the_next_pages_first():
    assert not across("図書館", typeset(*FIRST, ("だった。", 0, 10.8)), typeset(*SECOND))
    assert not across("図予約", typeset(*FIRST), typeset(*SECOND))
    assert not across("図書館", typeset(*FIRST), typeset(*SECOND), numbers=(0, 2))
    assert not across("図書館", typeset(*FIRST), typeset())
    head = ("書庫だより", 0, 2)
    assert not across("図書庫", typeset(head, *FIRST), typeset(head, *SECOND))
    assert not across("12", typeset(*FIRST, ("1", 6, 14)), typeset(("2", 6, 2), *SECOND))
