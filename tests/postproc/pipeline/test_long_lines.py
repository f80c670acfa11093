from hypothesis import given
from hypothesis import strategies as st

import postproc
from postproc.document import Line, plain_characters
from postproc.pipeline import from_text
from postproc.pipeline.long_lines import in_pieces, rejoined
from postproc.text.editing import Change, edit


@given(st.text("甲乙。、 ", min_size=1, max_size=9), st.integers(0, 2500), st.sampled_from(["", "丙", "丙丁"]))
def test_changes_to_the_pieces_are_the_same_changes_to_the_line(unit, repeats, new):
    def changed(line):
        places = [index for index, char in enumerate(line.text) if char == "誤"]
        return edit(line, [Change(index, index + 1, new, "ngram", 0.9) for index in places])

    lines = [Line(plain_characters(text)) for text in ("誤", f"誤{unit * repeats}誤誤{unit * repeats}誤", "")]
    assert list(rejoined(lines, map(changed, in_pieces(lines)))) == list(map(changed, lines))


def test_one_long_line_is_searched_in_stretches_and_stays_one_line(monkeypatch):
    searched, search = [], from_text.first_pass
    monkeypatch.setattr(from_text, "first_pass", lambda *given: searched.append(len(given[0].base)) or search(*given))
    monkeypatch.setattr(from_text, "_CHUNK_CHARACTERS", 3000)
    filler = "図書館は駅に近い。" * 1500
    corrected = postproc.correct(f"{filler}新しいコンビュータを使って計算する。", "jpn")
    assert corrected.text == f"{filler}新しいコンピュータを使って計算する。\n"
    assert max(searched) < 8000
