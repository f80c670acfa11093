import numpy as np
import pytest

from dictionaries.language.profiles import PROFILES
from spotter.boxes import Box
from spotter.hits import Place, Query
from spotter.matchers.zhu.confusion import Hypothesis, Matcher, written_out
from spotter.matchers.zhu.confusion_sets import confusion_set
from spotter.matchers.zhu.font_features import templates
from spotter.matchers.zhu.stroke_directions import features, run_lengths, similarity

PROFILE = PROFILES["chi_sim"]


def test_similarity_is_twice_the_products_over_the_squares():
    x, others = np.array([[1.0, 2, 0]]), np.array([[2.0, 2, 1], [1, 2, 0], [2, 4, 0], [0, 0, 3]])
    assert similarity(x, others)[0] == pytest.approx([2 * 6 / (5 + 9), 1, 2 * 10 / (5 + 20), 0])


def test_a_black_pixel_has_a_run_in_each_of_four_directions():
    picture = np.zeros((32, 32), bool)
    picture[10, 4:13] = picture[8:15, 6] = True
    picture[[11, 12], [7, 8]] = True
    runs = run_lengths(picture[None])[0]
    assert runs[:, 10, 6].tolist() == [9, 7, 3, 1]
    assert not runs[:, ~picture].any()


def test_stroke_directions_tell_a_bar_from_a_post():
    pictures = np.zeros((2, 32, 32), bool)
    pictures[0, 15:17], pictures[1, :, 15:17] = True, True
    vectors = features(pictures)
    assert vectors.reshape(2, 4, 64).sum(axis=2).argmax(axis=1).tolist() == [0, 1]
    assert similarity(vectors, vectors) == pytest.approx(np.eye(2), abs=0.05)


def test_a_confusion_set_holds_like_strings_that_share_a_character():
    known = templates(PROFILE, ())
    members = confusion_set("人口", PROFILE, known).members(known)
    assert "入口" in members
    assert {"人口", "霸口"}.isdisjoint(members)
    assert {(first == "人") + (second == "口") for first, second in members} == {1}


def test_a_member_of_the_confusion_set_that_fits_better_suppresses_the_hit():
    text = "城市的人口很多而地铁的入口很少"
    vectors = templates(PROFILE, ()).of(text)[0]
    places = [Place(0, Box(index, 0, index + 1, 1)) for index in range(len(text))]
    # At this threshold every pair of characters becomes a hypothesis, so only the testing rejects them.
    matches = Matcher(Query(("人口",), "confusion", threshold=0.3), PROFILE).recognise(vectors, places)
    assert [match.boxes for match in matches] == [(Box(3, 0, 5, 1),)]


@pytest.mark.parametrize(
    ("accepted", "written"),
    [
        ([(0, "图书"), (0, "图书馆"), (1, "书馆")], ["图书馆", "图书", "书馆"]),
        ([(0, "因书"), (0, "图书馆")], ["图书馆"]),
        ([(0, "未来"), (0, "末来"), (2, "世界")], ["世界"]),
        ([(0, "哈哈"), (1, "哈哈")], ["哈哈"]),
    ],
    ids=["words inside others count", "the longest decides the reading", "two of one length", "no overlap with itself"],
)
def test_what_is_written_out(accepted, written):
    assert [found.word for found in written_out([Hypothesis(*pair, 1.0, pair[1]) for pair in accepted])] == written
