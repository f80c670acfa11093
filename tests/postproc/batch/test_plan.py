from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dictionaries.errors import InputError
from dictionaries.files import atomic_output
from postproc.batch.plan import Destination, plan


def outputs(*names):
    items = plan(
        {Path(name): Path(Path(name).name) for name in names}, Destination(folder=Path("out")), lambda _: ".txt"
    )
    return [item.output.relative_to("out").as_posix() for item in items]


def test_equal_stems_get_names_of_their_own():
    assert outputs("a.png", "a.jpg", "b.png") == ["a.png.txt", "a.jpg.txt", "b.txt"]
    assert outputs("x/a.png", "y/a.png") == ["x/a.txt", "y/a.txt"]


@given(st.sets(st.from_regex(r"([xX]/){0,2}[aA](\.png|\.jpg|\.txt|~1){1,2}", fullmatch=True), max_size=8))
def test_no_two_inputs_share_an_output_even_where_case_is_ignored(names):
    assert len({name.lower() for name in outputs(*sorted(names))}) == len(names)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (tmp_path / "out").write_bytes(b"old")
    with pytest.raises(InputError, match="out: cannot be written: No space"), atomic_output(tmp_path / "out") as file:
        file.write(b"half")
        raise OSError(28, "No space left on device")
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("out", b"old")]
