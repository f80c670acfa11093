from math import log

import numpy as np
import pytest

from dictionaries.language.profiles import PROFILES
from spotter.fonts import typefaces
from spotter.matchers.cho_sin.graphemes import Syllable, graphemes_of, learn_graphemes
from spotter.matchers.cho_sin.hmm import separated
from spotter.matchers.cho_sin.network import Network
from spotter.matchers.cho_sin.p2dhmm import FrameScorer, from_picture, merged


@pytest.fixture
def face():
    return learn_graphemes(typefaces(PROFILES["kor"], ())[0])


def test_there_are_six_layouts():
    assert [Syllable.of(char).layout for char in "가고과각곡곽"] == [0, 1, 2, 3, 4, 5]


def test_every_syllable_is_composed_from_a_few_hundred_graphemes(face):
    # 19 initials in six layouts, 21 vowels in two, and 27 finals in three.
    assert len(face.templates) == 19 * 6 + 21 * 2 + 27 * 3
    initial, vowel, final = (face.templates[part] for part in graphemes_of(Syllable.of("한")))
    assert np.array_equal(face.compose("한"), np.maximum(np.maximum(initial, vowel), final))
    assert initial[:, :12].sum() > initial[:, 12:].sum()
    assert vowel[:, 12:].sum() > vowel[:, :12].sum()
    assert final[12:].sum() > final[:12].sum()
    assert len({face.compose(chr(code)).tobytes() for code in range(0xAC00, 0xD7A4)}) == 11_172


def test_like_states_merge_into_their_mean_weighted_by_duration():
    runs = merged(np.array([0.1, 0.2, 0.3, 0.9]), threshold=0.03)
    assert [(round(ink, 6), duration) for ink, duration in runs] == [(0.2, 3), (0.9, 1)]


def test_a_frames_score_is_that_of_its_best_path_through_the_sub_states():
    (state,) = from_picture(np.array([[0.1], [0.1], [0.1], [0.8], [0.8], [0.8]]))
    frames = np.array([[0, 0, 0, 1, 1, 1], [1, 0, 0, 1, 1, 1], [0, 0, 1, 1, 1, 1], [0, 1, 1, 1, 1, 1]], bool)
    # Equation 4. Both sub-states last as long, so moving their border by a row costs nothing. Two rows are too far.
    assert FrameScorer([state]).scores(frames)[:, 0] == pytest.approx(
        [log(0.9**3 * 0.8**3), log(0.1 * 0.9**2 * 0.8**3), log(0.9**2 * 0.8**4), log(0.9 * 0.1 * 0.8**4)], abs=1e-4
    )


def test_the_network_gives_a_keyword_its_frames_and_the_rest_to_fillers(face):
    frames = np.hstack([face.compose(char) > 0.4 for char in "우리도서관은"]).T
    (passage,) = Network(["도서관"], [face], vertical=False).decode(frames)
    assert (passage.word, round(passage.start / 24), round(passage.end / 24)) == ("도서관", 2, 5)


def test_words_that_can_overlap_go_into_different_networks():
    assert separated(["도서관", "도서", "시간", "관장"]) == [["도서관", "시간"], ["도서", "관장"]]
