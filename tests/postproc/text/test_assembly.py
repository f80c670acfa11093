"""From chosen characters to lines, on glyphs that are made by hand."""

import pytest

from dictionaries.language.profiles import PROFILES
from postproc.correction.lattice import SIGNS, Glyph
from postproc.document import Candidate
from postproc.pipeline.from_image import Settings
from postproc.text.assembly import assemble
from postproc.text.best_path import PathCharacter
from spotter.boxes import Box

SIGNS_OF_A_CLEAN_GLYPH = tuple(float(name in ("tesseract", "agreed", "letter")) + 4 * (name == "cut") for name in SIGNS)


def chosen(text, **special):
    """`special` gives, for some fields of `Glyph`, the characters that have another value, and that value."""
    plain = Glyph(Box(0, 0, 0, 0), -9.0, 0, -9.0, 0.0, SIGNS_OF_A_CLEAN_GLYPH, ())
    found = []
    for place, char in enumerate(text):
        fields = {name: value for name, (chars, value) in special.items() if char in chars}
        found.append(PathCharacter(char, plain._replace(box=Box(30 * place, 0, 30 * place + 28, 30), **fields), None))
    return found


def lines(lang, *page, first_readings=None):
    return list(assemble(list(page), first_readings or [""] * len(page), Settings().scorer(PROFILES[lang].name)))


@pytest.mark.parametrize(("lang", "gap_em", "dot"), [("kor", 0.3, "ㆍ"), ("kor", 0, "·"), ("jpn", 0, "・")])
def test_a_page_has_one_middle_dot_but_keeps_its_bullets(lang, gap_em, dot):
    page = (chosen(text, gap_em=("·・ㆍ", gap_em)) for text in ("山·川・海", "·東ㆍ西"))
    assert [line.text.replace(" ", "") for line in lines(lang, *page)] == [f"山{dot}川{dot}海", f"·東{dot}西"]


def test_a_ring_among_numerals_is_zero_unless_its_shape_rules_that_out():
    may_be_zero = ("○", (Candidate("〇", 0.1, "glyph"),))
    page = chosen("二○二四年", candidates=may_be_zero), chosen("二○二四年"), chosen("○印", candidates=may_be_zero)
    assert [line.text for line in lines("chi_sim", *page)] == ["二〇二四年", "二○二四年", "○印"]


@pytest.mark.parametrize(
    ("read", "printed"), [("REPoRT", "REPORT"), ("JPEGs", "JPEGs"), ("IoT", "IoT"), ("HTMLvoice", "HTMLvoice")]
)
def test_a_word_in_capitals_has_no_small_letter_that_differs_only_in_height(read, printed):
    either_case = ("osv", tuple(Candidate(capital, 0.1, "glyph") for capital in "OSV"))
    assert lines("jpn", chosen(read, candidates=either_case))[0].text == printed


def test_per_cent_and_a_touching_ring_are_per_mille():
    (line,) = lines("chi_sim", chosen("坡度25%₀以下"))
    assert (line.text, line.characters[4].box) == ("坡度25‰以下", Box(120, 0, 178, 30))


def test_brackets_and_numbers_have_one_width_throughout():
    (line,) = lines("jpn", chosen("注(12)と34", wide=("(1", 30.0)))
    assert line.text == "注（１２）と34"


def test_a_blank_between_fields_is_a_space_but_not_that_after_a_comma():
    (line,) = lines("chi_sim", chosen("姓名、年龄", space=("名年", 5.0), gap_em=("名年", 0.8)))
    assert line.text == "姓 名、年龄"


def test_every_difference_from_the_first_reading_is_listed_with_its_kind():
    (line,) = lines("jpn", chosen("図書館の1階"), first_readings=["図 書飴の１階"])
    changes = [(change.start, change.old, change.new, change.reason) for change in line.corrections]
    assert changes == [(1, " ", "", "spacing"), (2, "飴", "館", "glyph"), (4, "１", "1", "width")]


def test_a_glyph_like_no_class_gets_a_lower_confidence():
    strange = tuple((dict(zip(SIGNS, SIGNS_OF_A_CLEAN_GLYPH, strict=True)) | {"strangeness": 0.9}).values())
    usual, odd = lines("jpn", chosen("図書館"), chosen("図書館", signs=("書", strange)))
    assert odd.characters[1].confidence < usual.characters[1].confidence


def test_the_notation_tells_a_worn_comma_from_a_point():
    may_be_a_comma = (".", (Candidate(",", 0.1, "glyph"),))
    page = chosen("计1.234,567元", candidates=may_be_a_comma), chosen("计1.234元", candidates=may_be_a_comma)
    assert [line.text for line in lines("chi_sim", *page)] == ["计1,234,567元", "计1.234元"]


@pytest.mark.parametrize(("read", "printed"), [("Mocквa", "Москва"), ("Πλάτων", "Πλάτων"), ("10μm", "10μm")])
def test_a_word_has_one_alphabet(read, printed):
    assert lines("chi_sim", chosen(read))[0].text == printed
