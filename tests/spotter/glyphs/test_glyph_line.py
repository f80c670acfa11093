"""The glyph model's pieces, on segments that are placed by hand and on single strips."""

from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dictionaries.language.profiles import PROFILES
from spotter.boxes import union
from spotter.glyphs.alphabet import Ranking, alphabet
from spotter.glyphs.classes import classes
from spotter.glyphs.cutting import Cuts
from spotter.glyphs.glyph_line import GlyphLine
from spotter.glyphs.page_templates import Templates
from spotter.glyphs.recognition import read_strips
from spotter.layout.strips import Canvas, Strip
from spotter.layout.tracks import Track
from training.synthesis.plain import TEST_FACES, set_page


def segments(spans, odds):
    """Return a line whose segments are all surely named, so that only the cutter's odds count."""
    zeros = np.zeros(len(spans), np.float32)
    cuts = Cuts(np.array(spans, np.float32), np.array(odds, np.float32), *[zeros] * 5)
    return GlyphLine(None, cuts, zeros, Ranking(np.ones((len(spans), 1), int), zeros[:, None], *[zeros] * 3), None)


def read(text, lang, thickness_share=1.0):
    page = set_page([text], TEST_FACES[lang], em_px=36)
    track = Track.across(union(page.boxes[0]), vertical=False, light=False)
    strip = Strip.cut(Canvas(page.grey), replace(track, thickness=track.thickness * thickness_share))
    return read_strips([strip], alphabet(PROFILES[lang]))[0], page.boxes[0]


@pytest.mark.parametrize(("whole", "path"), [(4, [1, 3]), (0, [0, 2, 3])])
def test_the_path_takes_a_whole_glyph_or_its_halves(whole, path):
    assert segments([(0, 14), (0, 30), (16, 30), (32, 62)], [-1, whole, -1, 4]).path == path


def test_a_doubtful_segment_is_on_the_path_but_not_in_the_text():
    line = segments([(0, 30), (32, 36), (40, 44)], [4, -2, -4])
    assert (line.path, line.sure_path) == ([0, 1], [0])


@given(st.lists(st.tuples(st.integers(0, 5), st.sampled_from([1, 2]), st.integers(-5, 5)), min_size=1, max_size=7))
def test_no_choice_of_segments_beats_the_path(drawn):
    drawn.sort(key=lambda segment: 2 * segment[0] + segment[1])
    line = segments([(20 * start, 20 * (start + width)) for start, width, _ in drawn], [odds for *_, odds in drawn])

    def worth(path):
        return sum(drawn[segment][2] + 3 for segment in path)

    choices = (path for count in range(len(drawn) + 1) for path in combinations(range(len(drawn)), count))
    possible = [list(path) for path in choices if all(line.follows(*pair) for pair in pairwise(path))]
    assert line.path in possible
    assert worth(line.path) == max(map(worth, possible))


@pytest.mark.parametrize("thickness_share", [0.8, 1.0, 1.35])
def test_a_strip_of_the_wrong_size_is_cut_again_and_its_segments_map_back_to_the_page(thickness_share):
    line, boxes = read("図書館は駅に近い", "jpn", thickness_share)
    assert line.text == "図書館は駅に近い"
    found = line.strip.boxes(line.cuts.spans[line.sure_path])
    assert min(box.overlap(true) for box, true in zip(found, boxes, strict=True)) > 0.8


def test_ranking_the_common_classes_first_finds_what_a_full_scoring_does():
    line, _ = read("昱郃鑫淼犇的是國靑爲，1A", "chi_sim")
    known, vectors = line.alphabet, line.vectors[line.path]
    scores = vectors @ classes().shapes(slice(None)).T + known.log_prior
    assert len(vectors) == 13
    assert known.rank(vectors).ids[:, 0].tolist() == (1 + scores[:, 1:].argmax(axis=1)).tolist()


def test_a_page_s_other_prints_vouch_for_a_glyph():
    line, _ = read("未来と週末と未来と週末", "jpn")
    templates, first = Templates([line]), line.vectors[line.path[0]]
    assert templates.likeness("未", first) > templates.likeness("末", first) + 0.5
    assert templates.likeness("本", first) is None
