"""Reading order, on tracks that are placed by hand. The type is 20 pixels high."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spotter.boxes import Box
from spotter.layout.blocks import Link, arrange, ruby_like
from spotter.layout.joining import join_broken
from spotter.layout.order import reading_order
from spotter.layout.pieces import views
from spotter.layout.tracks import Track

NO_RULES = np.zeros((0, 2))


def line(left, top, characters, size=20):
    return Track.across(Box(left, top, left + characters * size, top + size), vertical=False, light=False)


def column(left, top, characters, size=20):
    return Track.across(Box(left, top, left + size, top + characters * size), vertical=True, light=False)


def rules(*ends):
    return np.concatenate([np.linspace(end[:2], end[2:], 400) for end in ends])


def placed(tracks, rule_points=NO_RULES, figures=()):
    """Return the placements under the tracks' own numbers, although they are handed over backwards."""
    last = len(tracks) - 1
    page = views(tracks[::-1], rule_points, {last - number for number in figures})
    return {
        last - number: place for number, place in arrange(reading_order(page, list(range(len(tracks)))), False).items()
    }


def in_order(tracks, *arguments):
    return list(placed(tracks, *arguments)) == list(range(len(tracks)))


HEADING_AND_COLUMNS = [
    line(200, 0, 10, size=40),
    *(line(left, 80 + 30 * row, 18) for left in (0, 400) for row in range(8)),
    line(0, 340, 38),
]


def test_columns_come_between_their_heading_and_their_footnote_as_blocks_of_their_own():
    found = placed(HEADING_AND_COLUMNS)
    assert list(found) == list(range(18))
    assert [place.block for place in found.values()] == [0, *[1] * 8, *[2] * 8, 3]


@pytest.mark.parametrize("degrees", [-20, 7])
def test_a_slanted_page_has_the_same_order(degrees):
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    turn = np.array([[cosine, sine], [-sine, cosine]])
    assert in_order(
        [Track(track.points @ turn + 500, track.thickness, False, track.light) for track in HEADING_AND_COLUMNS]
    )


def test_tiers_of_columns_run_leftwards_under_a_level_heading():
    tiers = [column(300 - 30 * place, top, 14) for top in (60, 370) for place in range(8)]
    found = placed([line(100, 0, 8, size=26), *tiers])
    assert list(found) == list(range(17))
    assert [place.vertical for place in found.values()] == [False, *[True] * 16]


def test_long_labels_stay_with_long_figures():
    cells = [line(left, 30 * row, 10) for row in range(6) for left in (0, 260)]
    found = placed(cells, NO_RULES, range(1, 12, 2))
    assert list(found) == list(range(12))
    assert [place.link for place in found.values()] == [Link.BLANK, Link.NEW_LINE] * 6


def test_a_wrapped_cell_is_read_whole_and_a_spanning_cell_first():
    cells = [line(10, 50, 2), line(110, 8, 3), line(110, 32, 3), line(210, 20, 3), line(110, 80, 3), line(210, 80, 3)]
    grid = rules((90, 0, 90, 120), (195, 0, 195, 120), (90, 62, 300, 62))
    found = placed(cells, grid)
    assert list(found) == list(range(6))
    assert found[4].link == Link.RULE


def test_paragraphs_end_at_a_short_line_and_before_an_indent():
    lines = [
        line(20, 0, 19),
        line(0, 30, 20),
        line(0, 60, 9),
        line(20, 90, 19),
        line(0, 120, 20),
        line(20, 150, 19),
        line(0, 180, 4),
    ]
    assert [place.ends_paragraph for place in placed(lines).values()] == [False, False, True, False, True, False, True]


def test_ruby_is_small_and_clings_to_the_top_of_its_line():
    tracks = [line(0, 40, 20), line(40, 29, 4, size=10), line(40, 75, 4, size=10)]
    assert ruby_like(views(tracks, NO_RULES, set()), [False] * 3) == {1}


def test_a_broken_line_is_mended_unless_a_rule_parts_it():
    pieces = [line(0, 0, 5), line(108, 0, 5)]
    assert [round(track.length) for track in join_broken(pieces, NO_RULES)] == [208]
    assert [track.reach for track in join_broken(pieces, rules((104, -20, 104, 40)))] == [(0.75, 0.2), (0.2, 0.75)]


@given(
    st.lists(
        st.tuples(st.booleans(), st.integers(0, 600), st.integers(0, 600), st.integers(1, 25)), min_size=1, max_size=30
    )
)
def test_no_arrangement_loses_a_line(lines):
    tracks = [(column if vertical else line)(*place) for vertical, *place in lines]
    assert sorted(placed(tracks, rules((300, 0, 300, 900), (0, 200, 900, 200)))) == list(range(len(tracks)))


def test_a_tier_of_justified_prose_is_not_joined_to_the_table_below_it():
    prose = [column(300 - 30 * place, 0, 20) for place in range(8)]
    table = [column(300 - 30 * place, top, 4) for place in range(8) for top in (450, 600)]
    assert in_order(prose + table)
