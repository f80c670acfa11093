import pytest

from dictionaries.language.lexicon import Pos, lexicon
from dictionaries.language.profiles import PROFILES

JAPANESE = lexicon(PROFILES["jpn"])


def test_a_parse_covers_listed_words_numbers_latin_and_marks():
    text = "雑誌を1,200冊のPDFに。"
    words = {text[word.start : word.end]: word.pos for word in JAPANESE.parse(text).words}
    assert list(words) == ["雑誌", "を", "1,200", "冊", "の", "PDF", "に", "。"]
    expected = {"雑誌": Pos.NOUN, "を": Pos.PARTICLE, "1,200": Pos.NUMBER, "PDF": Pos.FOREIGN, "。": Pos.BOUNDARY}
    assert expected.items() <= words.items()


@pytest.mark.parametrize(
    ("spelling", "is_a_word", "may_go_on"),
    [("図書", True, True), ("インターネッ", False, True), ("図善", False, False)],
)
def test_a_look_up_tells_whether_to_go_on(spelling, is_a_word, may_go_on):
    found = JAPANESE.look_up(spelling)
    assert (found.entry is not None, found.may_go_on) == (is_a_word, may_go_on)
