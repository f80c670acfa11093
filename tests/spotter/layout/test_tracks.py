import numpy as np
import pytest

from spotter.boxes import Box
from spotter.layout.inking import Inking, ink_of
from spotter.layout.joining import join_broken
from spotter.layout.tracks import Cover, Track, smooth_middle


def test_a_track_runs_straight_on_beyond_its_ends():
    slope = Track(np.array([(0.0, 0.0), (30.0, 40.0)]), 10, False, np.zeros(2))
    points, normals = slope.at(np.array([-5.0, 25.0, 60.0]))
    assert points == pytest.approx(np.array([(-3, -4), (15, 20), (36, 48)]))
    assert normals == pytest.approx(np.array([(-0.8, 0.6)] * 3))


def test_a_column_s_normal_points_right():
    column = Track.across(Box(10, 0, 30, 100), vertical=True, light=False)
    assert (column.normals.tolist(), column.characters, column.box) == ([[1, 0], [1, 0]], 5, Box(10, 0, 30, 100))


def test_the_middle_follows_a_curl_but_not_single_glyphs():
    along = np.arange(600.0)
    curl = 20 * np.sin(along / 200)
    xs, ys = smooth_middle(along, curl + 3 * np.sin(along / 3), np.ones(600), 20, False, (0, 599)).T
    assert np.abs(ys - 20 * np.sin(xs / 200)).max() < 1


def test_cover_gives_the_share_of_a_track_under_others():
    cover = Cover([Track.across(Box(0, 0, 100, 20), False, False)], (50, 100), scale=0.5)
    shares = [cover.share(Track.across(Box(50, top, 150, top + 20), False, False)) for top in (0, 40)]
    assert shares == pytest.approx([0.5, 0], abs=0.06)


def test_black_only_inking_sees_through_a_red_seal():
    picture = np.full((40, 120, 3), 255, np.uint8)
    picture[10:30, 20:24], picture[10:30, 80:84] = (0, 0, 0), (255, 30, 30)
    levels = [ink_of(picture, np.zeros(120, bool), inking)[0][20, [22, 82]] for inking in Inking]
    (any_black, any_red), (only_black, only_red) = levels[:2]
    assert min(any_black, any_red, only_black) > 200
    assert only_red < 20


def test_a_faint_track_bridges_a_gap_that_would_part_a_line():
    spans = [(0, 100), (102, 138), (140, 300)]
    first, faint, second = (Track.across(Box(left, 0, right, 20), False, False) for left, right in spans)
    no_rules = np.zeros((0, 2))
    assert len(join_broken([first, second], no_rules, Cover([], (20, 300), 1))) == 2
    (whole,) = join_broken([first, second], no_rules, Cover([faint], (20, 300), 1))
    assert whole.box == Box(0, 0, 300, 20)
