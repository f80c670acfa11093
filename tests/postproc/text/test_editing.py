from hypothesis import given
from hypothesis import strategies as st

from postproc.document import Line, plain_characters
from postproc.text.editing import Change, edit


@given(
    st.text("甲乙 ", max_size=8),
    st.lists(st.tuples(st.integers(0, 8), st.integers(0, 3), st.text("丙丁", max_size=3)), max_size=5),
)
def test_any_series_of_edits_can_be_undone(text, steps):
    line, expected = Line(plain_characters(text)), text
    for start, length, new in steps:
        start = min(start, len(expected))
        end = min(start + length, len(expected))
        line, expected = edit(line, [Change(start, end, new, "test", 1.0)]), expected[:start] + new + expected[end:]
    assert (line.text, line.original) == (expected, text)
