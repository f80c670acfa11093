import codecs
import os
import stat

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dictionaries.language.decoding import decode_fully
from postproc.formats.in_place import encode_like
from tests.postproc.formats.test_formats import HTML, PAGE, RIGHT, WRONG

MIXED = f"{WRONG}\r\n図書館は駅に近い。\n\r\n資料を借りる。\r最後の行"


@pytest.mark.parametrize(
    ("name", "text", "encoding", "mark"),
    [
        ("a.txt", MIXED, "cp932", b""),
        ("a.txt", MIXED, "euc_jp", b""),
        ("a.txt", MIXED, "iso2022_jp", b""),
        ("a.txt", MIXED, "utf-8", codecs.BOM_UTF8),
        ("a.txt", MIXED, "utf-16-be", codecs.BOM_UTF16_BE),
        ("a.txt", MIXED, "utf-16-le", b""),
        ("a.xml", PAGE.replace("UTF-8", "Shift_JIS").replace("\n", "\r\n"), "cp932", b""),
        ("a.xml", PAGE.replace("UTF-8", "UTF-16"), "utf-16-le", codecs.BOM_UTF16_LE),
        ("a.html", "\n" + HTML.replace("utf-8", "EUC-JP"), "euc_jp", b""),
    ],
    ids=lambda value: value[:10] if isinstance(value, str) and value.isascii() else "",
)
def test_only_the_wrong_character_changes(tmp_path, cli, name, text, encoding, mark):
    (tmp_path / name).write_bytes(mark + text.encode(encoding))
    assert cli("correct", tmp_path / name, "-l", "ja", "--in-place").returncode == 0
    assert (tmp_path / name).read_bytes() == mark + text.replace("ビ", "ピ").encode(encoding)


def test_permissions_and_links_stay(tmp_path, cli):
    (target := tmp_path / "private.txt").write_text(WRONG, encoding="utf-8")
    target.chmod(0o640)
    (link := tmp_path / "link.txt").symlink_to(target.name)
    (tmp_path / "twice.txt").write_text("計算 → 再計算", encoding="utf-8")
    cli("correct", link, target, "--in-place", "--dict", tmp_path / "twice.txt")
    assert (link.is_symlink(), stat.S_IMODE(target.stat().st_mode)) == (True, 0o640)
    assert target.read_text(encoding="utf-8") == RIGHT.replace("計算", "再計算")


def test_a_file_that_needs_no_change_is_not_touched(tmp_path, cli):
    (path := tmp_path / "a.txt").write_bytes(f"{RIGHT}\r\n".encode("cp932"))
    os.utime(path, (1e9, 1e9))
    inode = path.stat().st_ino
    assert cli("correct", path, "--in-place").returncode == 0
    assert (path.stat().st_ino, path.stat().st_mtime) == (inode, 1e9)


def test_a_character_that_the_encoding_lacks_is_refused_in_text_and_escaped_in_markup(tmp_path, cli):
    (tmp_path / "d.txt").write_text("計算 → 𠮷算", encoding="utf-8")
    (tmp_path / "a.txt").write_bytes(WRONG.encode("cp932"))
    (tmp_path / "a.xml").write_bytes(PAGE.replace("UTF-8", "Shift_JIS").encode("cp932"))
    done = cli("correct", tmp_path / "a.txt", "--in-place", "--dict", tmp_path / "d.txt")
    assert (done.returncode, (tmp_path / "a.txt").read_bytes()) == (1, WRONG.encode("cp932"))
    assert "a.txt: left as it is, since its encoding cp932 lacks '𠮷'" in done.stderr
    cli("correct", tmp_path / "a.xml", "--in-place", "--dict", tmp_path / "d.txt")
    assert "&#134071;算" in (tmp_path / "a.xml").read_text(encoding="cp932")


@given(st.lists(st.sampled_from([b"\r\n", b"\n", b"\r", b"a", b"\xfb\xfc", b"\x87\x90", "図表".encode("cp932")])))
def test_unchanged_text_gives_the_same_bytes_even_where_a_character_has_two_codes(parts):
    data = b"".join(parts)
    decoded = decode_fully(data, "f", encoding="cp932")
    as_read = decoded.text.replace("\r\n", "\n").replace("\r", "\n")
    assert encode_like(decoded, data, as_read, "txt", "f") == data
