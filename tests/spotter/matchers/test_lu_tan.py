import numpy as np
import pytest

from dictionaries.language.profiles import PROFILES
from spotter.boxes import Box
from spotter.hits import Query
from spotter.matchers.lu_tan.character_boxes import bound
from spotter.matchers.lu_tan.hausdorff import UNWEIGHTED, WEIGHTED, Pictures, coarse_distances, hausdorff
from spotter.matchers.lu_tan.neighbours import Way, neighbours
from spotter.matchers.lu_tan.whd import Matcher

HEART, CORNER, PERIPHERY = (15, 15), (5, 5), (0, 10)
"""The last two are 20 city blocks from the first, which is 10 in the paper's pixels."""


def dots(*points, weights=WEIGHTED):
    picture = np.zeros((32, 32), bool)
    picture[tuple(zip(*points, strict=True))] = True
    return Pictures([picture], weights)


@pytest.mark.parametrize(
    ("stray", "weights", "distance"),
    [
        # Equation 11: with w(c) = 6, w(h) is 3 and w(p) is 2.
        (CORNER, WEIGHTED, (3 * 0 + 6 * 10) / (3 + 6)),
        (PERIPHERY, WEIGHTED, (3 * 0 + 2 * 10) / (3 + 2)),
        (CORNER, UNWEIGHTED, (0 + 10) / 2),
    ],
)
def test_the_distance_is_the_larger_of_the_two_weighted_means(stray, weights, distance):
    marked, plain = dots(HEART, stray, weights=weights), dots(HEART, weights=weights)
    assert hausdorff(marked, plain).item() == pytest.approx(distance)
    assert hausdorff(plain, marked).item() == pytest.approx(distance)
    assert hausdorff(marked, marked).item() == 0


def test_coarse_matching_counts_edges_and_so_ignores_the_width_of_a_stroke():
    thin, bold, upright = np.zeros((3, 32, 32), bool)
    thin[11:13], bold[10:14], upright[:, 11:13] = True, True, True
    to_bold, to_upright = coarse_distances(Pictures([thin]), Pictures([bold, upright]))[0]
    assert to_bold < to_upright / 5


def test_close_elements_are_bounded_as_one_character_and_specks_are_dropped():
    mask = np.zeros((60, 120), np.uint8)
    mask[10:50, 10:25] = mask[10:50, 28:50] = mask[10:50, 53:93] = mask[30, 110] = 1
    assert sorted(bound(mask, em_px=40).tolist()) == [[10, 10, 50, 50], [53, 10, 93, 50]]


def test_the_next_character_stands_beside_below_or_at_the_start_of_the_next_line():
    grid = [[Box(44 * column, 60 * row, 44 * column + 40, 60 * row + 40) for column in range(3)] for row in range(2)]
    boxes = np.array(grid).reshape(-1, 4)
    assert neighbours(grid[0][1], Way(False, 1), boxes, 40) == ([grid[0][2]], False)
    assert neighbours(grid[0][1], Way(True, 1), boxes, 40) == ([grid[1][1]], False)
    assert neighbours(grid[0][2], Way(False, 1), boxes, 40) == ([grid[1][0]], True)
    assert neighbours(grid[1][0], Way(False, -1), boxes, 40) == ([grid[0][2]], True)
    assert neighbours(grid[1][2], Way(True, 1), boxes, 40) == ([grid[0][1]], True)
    assert neighbours(grid[1][2], Way(False, 1), boxes, 40).boxes == []
    assert neighbours(grid[0][1], Way(True, 1), boxes[:3], 40).boxes == []  # One row is not three columns.


def test_the_blacklist_holds_characters_in_separate_pieces():
    assert Matcher(Query(("二川中国",), "whd"), PROFILES["chi_sim"]).blacklist == {"二", "川"}
