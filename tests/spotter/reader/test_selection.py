"""Selecting among proposals, with real readings of one page and scores that the test sets."""

from random import Random

import numpy as np
import pytest

from dictionaries.language.profiles import PROFILES
from spotter.boxes import union
from spotter.glyphs.alphabet import alphabet
from spotter.glyphs.recognition import read_strips
from spotter.layout.strips import Canvas, Strip
from spotter.layout.tracks import Track
from spotter.reader.contest import Contest
from spotter.reader.selection import select
from spotter.reader.text_score import ScoredLine
from training.synthesis.plain import TEST_FACES, set_page

ROWS = ["市立图书馆决", "定从下个月起", "延长开放时间"]
PAGE = set_page(ROWS, TEST_FACES["chi_sim"], leading=1.05)


def proposal(boxes, accuracy, vertical=False):
    track = Track.across(union(boxes), vertical, light=False)
    strip = Strip.cut(Canvas(PAGE.grey), Track(track.points, 38, vertical, track.light, reach=(0, 0)))
    return ScoredLine(*read_strips([strip], alphabet(PROFILES["chi_sim"])), 1, accuracy)


def texts(proposals):
    return sorted(line.text for line in select(proposals))


@pytest.mark.parametrize(("of_rows", "of_columns"), [(0.9, 0.6), (0.6, 0.9)])
def test_the_better_direction_wins_as_a_whole(of_rows, of_columns):
    rows = [proposal(boxes, of_rows) for boxes in PAGE.boxes]
    columns = [proposal(boxes, of_columns, vertical=True) for boxes in zip(*PAGE.boxes, strict=True)]
    assert texts(rows + columns) == sorted(ROWS if of_rows > of_columns else map("".join, zip(*ROWS, strict=True)))


def test_a_whole_line_beats_its_equally_good_pieces_and_junk_is_dropped():
    first, second, _ = PAGE.boxes
    pieces = [proposal(first[:3], 0.9), proposal(first[3:], 0.9)]
    assert texts([*pieces, proposal(first, 0.9), proposal(second, 0.1)]) == ROWS[:1]


@pytest.mark.parametrize("seed", range(8))
def test_no_glyph_is_read_twice(seed):
    rng = Random(seed)
    starts = [rng.randrange(5) for _ in range(6)]
    found = select(
        [proposal(PAGE.boxes[0][start : start + rng.randint(2, 6)], rng.uniform(0.5, 1)) for start in starts]
    )
    read = "".join(line.text for line in found)
    assert read and len(set(read)) == len(read)
    assert np.isin(list(read), list(ROWS[0])).all()


def test_two_short_lines_take_the_place_of_a_long_one_that_is_worth_less():
    assert Contest([5, 4, 3, 1], [{1, 2}, {0}, {0, 3}, {2}], [{}] * 4).winners(set()) == {1, 2}


def test_the_glyph_at_which_two_short_lines_meet_counts_once():
    assert Contest([6.5, 4, 3], [{1, 2}, {0}, {0}], [{}, {2: 1}, {1: 1}]).winners(set()) == {0}
