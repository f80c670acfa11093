from dictionaries.language.profiles import PROFILES
from postproc.candidates.image.line_matching import match_lines
from postproc.candidates.image.trust import is_a_dispute, trusted
from postproc.text.editing import Change

IMAGE = ["市立図書館は来月から開館時間を延長する。", "利用者は座席を予約できる。"]


def pairs(image_lines, cells):
    text = "".join(cells)
    return [
        (image_lines[line][start:end], text[first:last])
        for line, start, end, first, last in match_lines(image_lines, cells)
    ]


def test_lines_match_in_any_order_with_their_misread_ends():
    cells = ["利用者は座席を予約できる", "この行は画像のどこにもない。", "巾立図書館は今月から開館時間を延長する。"]
    assert pairs(IMAGE, cells) == [(IMAGE[0], cells[2]), (IMAGE[1], cells[0])]


def test_a_paragraph_of_the_file_is_shared_out_among_the_lines():
    assert pairs(IMAGE, ["".join(IMAGE)]) == [(line, line) for line in IMAGE]


def test_a_line_of_the_image_may_be_two_of_the_file():
    cells = [IMAGE[1], "別の欄の見出し", IMAGE[0]]
    assert pairs(["".join(IMAGE)], cells) == [(line, line) for line in IMAGE]


def test_a_figure_is_not_taken_for_a_similar_one():
    assert pairs(["1,284", "1,234", "合計額"], ["合訃額", "1,234"]) == [("1,234", "1,234"), ("合計額", "合訃額")]


def test_the_same_dispute_is_won_against_a_poor_file_and_lost_against_a_good_one():
    dispute = Change(0, 1, "来", "glyph", 0.9, {"glyph": 5.0})
    assert trusted([dispute], 1000)[0] < 0.5 < trusted([dispute] * 40, 1000)[0]


def test_width_and_the_style_of_marks_are_the_files_own():
    assert not any(
        is_a_dispute(*pair, PROFILES["jpn"]) for pair in [("青", "靑"), ("（", "("), ("ㆍ", "·"), ("“", '"'), ("", " ")]
    )
    assert is_a_dispute("、", "。", PROFILES["jpn"])


def test_a_good_file_keeps_a_character_that_the_image_lacks_and_a_bad_one_does_not():
    deletion = Change(0, 1, "", "glyph", 0.998, {"glyph": 6.0})
    assert trusted([deletion], 1000)[0] < 0.5 < trusted([deletion._replace(new="晝")], 1000)[0]
    assert trusted([deletion] * 60, 1000)[0] > 0.9


def test_disputes_that_a_poor_image_explains_do_not_count_against_the_file():
    disputes = [Change(0, 1, "晝", "glyph", 0.95, {"glyph": 3.0})] * 6
    assert trusted(disputes, 200, misreadings=6)[0] < 0.5 < trusted(disputes, 200)[0]


def test_a_short_piece_of_two_korean_words_is_matched_with_both():
    phrases = ["전망에", "따르면", "금년", "보고에", "따르면", "우"]
    assert match_lines(["따르면", "따르면우"], phrases) == [(0, 0, 3, 3, 6), (1, 0, 4, 11, 15)]
