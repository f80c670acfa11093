import numpy as np
import pytest

from spotter.boxes import Box
from spotter.index.entry import NO_GLYPH, PageIndex


def entry(*segments):
    """Three segments to a line, each 10 pixels square. It goes through its stored form."""
    places = [(n // 3, n % 3 * 10, n // 3 * 10, n % 3 * 10 + 10, n // 3 * 10 + 10) for n in range(len(segments))]
    probabilities = np.array([share for segment in segments for share in segment.values()], np.float16)
    starts = np.cumsum([0, *map(len, segments)], dtype=np.int32)
    return PageIndex.loads(PageIndex("".join(map("".join, segments)), probabilities, starts, np.array(places)).dumps())


def search(page, word, threshold=0.1):
    return page.search({word: [{char: 1.0} for char in word]}, threshold)


def test_look_alikes_are_not_hits_until_the_threshold_is_lowered():
    page = entry({"週": 0.5, "過": 0.5}, {"末": 0.875, "未": 0.125})
    assert [match.score for match in search(page, "週末")] == [0.5 * 0.875]
    assert search(page, "週未") == []
    assert [match.score for match in search(page, "週未", threshold=0.05)] == [0.5 * 0.125]


def test_a_word_passes_over_a_speck_and_wraps():
    page = entry({"の": 1}, {"資": 1}, {"・": 0.25, NO_GLYPH: 0.75}, {"料": 1})
    assert search(page, "資料") == [("資料", (Box(10, 0, 30, 10), Box(0, 10, 10, 20)), 0.75)]


@pytest.mark.parametrize(("text", "count"), [("ははは", 1), ("はははは", 2), ("はのは", 0), ("は", 0)])
def test_a_words_matches_do_not_overlap(text, count):
    assert len(search(entry(*({char: 1} for char in text)), "はは")) == count
