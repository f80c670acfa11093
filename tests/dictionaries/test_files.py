import pytest

from dictionaries.errors import InputError
from dictionaries.files import atomic_output


def test_long_names_that_end_alike_can_be_written_at_once(tmp_path):
    first, second = (tmp_path / f"{start}{'書' * 80}.txt" for start in "ab")
    with atomic_output(first) as one, atomic_output(second) as other:
        one.write(b"first")
        other.write(b"second")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == {first: b"first", second: b"second"}


def test_of_two_writers_of_one_file_the_later_wins_and_no_half_is_shown(tmp_path):
    path = tmp_path / "out.txt"
    path.write_bytes(b"old")
    earlier = atomic_output(path)
    earlier.__enter__().write(b"earlier")
    with atomic_output(path) as later:
        later.write(b"la")
        with pytest.raises(InputError, match=r"out\.txt: cannot be written: another program"):
            earlier.__exit__(None, None, None)
        assert path.read_bytes() == b"old"
        later.write(b"ter")
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == {path: b"later"}
