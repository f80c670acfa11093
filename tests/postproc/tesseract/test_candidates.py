import pytest

from postproc.tesseract import runner
from postproc.tesseract.installation import installation
from postproc.tesseract.timesteps import decode_line
from postproc.tesseract.traineddata import Recoder, recoder
from tests.support import TEXTS, photocopy, picture

CODES = {"甲": ("a", "b"), "乙": ("a", "c"), "丙": ("d", "d")}
TOY = Recoder(
    {codes: text for text, codes in CODES.items()},
    frozenset(codes[:n] for codes in CODES.values() for n in (1, 2)),
    CODES,
)


def test_probabilities_sum_over_alignments_and_a_repeated_code_needs_a_blank():
    steps = [
        [("a", 1.0)],
        [("", 0.6), ("a", 0.4)],
        [("b", 0.7), ("c", 0.3)],
        [("", 1.0)],
        [("d", 1.0)],
        [("", 0.8), ("d", 0.2)],
        [("d", 1.0)],
    ]
    assert decode_line(steps, "甲丙", TOY) == [pytest.approx({"甲": 0.7, "乙": 0.3}), pytest.approx({"丙": 0.8})]


def _read(lang, top_n=10):
    grey = photocopy(picture(TEXTS[lang][:1], lang, em_px=22))[14:-14]
    return [char for char in runner.read_lines([grey], lang, top_n, runner.TesseractOptions())[0] if char.text != " "]


@pytest.mark.parametrize("lang", TEXTS)
def test_candidates_are_whole_characters_with_true_probabilities(lang):
    read = _read(lang)
    assert all(char.candidates[0].text == char.text for char in read)
    assert all(sum(option.probability for option in char.candidates) < 1.1 for char in read)
    assert sum(char.confidence > 0.6 for char in read) > len(read) / 2
    assert 1 < max(len(char.candidates) for char in read) <= 10


def test_top_n_limits_the_candidates():
    assert max(len(char.candidates) for char in _read("jpn", top_n=2)) == 2


def test_a_recoder_that_does_not_fit_falls_back_to_tesseracts_own_lists(monkeypatch):
    expected = "".join(char.text for char in _read("jpn"))
    monkeypatch.setattr(runner, "_recoder", lambda *_: recoder(installation().require("kor")))
    read = _read("jpn")
    assert "".join(char.text for char in read) == expected
    assert any(len(char.candidates) > 1 for char in read)


def test_a_damaged_traineddata_gives_an_empty_recoder(tmp_path):
    (tmp_path / "x.traineddata").write_bytes(installation().require("jpn").read_bytes()[:5000])
    assert recoder(tmp_path / "x.traineddata").codes == {}
