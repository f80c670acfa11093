import io
import struct
import zlib
from contextlib import suppress

import numpy as np
import pikepdf
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from dictionaries.base.errors import InputError
from dictionaries.base.limits import MAX_PIXELS
from spotter.images.pages import count_pages, load_page, load_pages
from tests.support import page, save

GREY = page("jpn").grey


def _transparent():
    return Image.merge("LA", [Image.new("L", GREY.shape[::-1]), Image.fromarray(255 - GREY)])


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("colour.jpg", lambda: Image.fromarray(GREY).convert("RGB")),
        ("cmyk.tif", lambda: Image.fromarray(GREY).convert("CMYK")),
        ("palette.png", lambda: Image.fromarray(GREY).convert("P")),
        ("binary.tif", lambda: Image.fromarray(GREY > 127)),
        ("deep.png", lambda: Image.fromarray(GREY.astype(np.uint16) * 257)),
        ("twelve_bits.tif", lambda: Image.fromarray(GREY.astype(np.uint16) * 16)),
        ("alpha.png", _transparent),
    ],
)
def test_every_kind_of_image_gives_the_same_page(tmp_path, name, make):
    make().save(tmp_path / name)
    assert np.abs(load_page(tmp_path / name).grey.astype(int) - GREY).mean() < 6


def test_exif_rotation_is_undone(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    assert np.array_equal(load_page(save(np.rot90(GREY), tmp_path / "turned.png", exif=exif)).grey, GREY)


@pytest.mark.parametrize("name", ["book.tif", "book.pdf"])
def test_several_pages(tmp_path, name):
    path = save(GREY, tmp_path / name, save_all=True, append_images=[Image.fromarray(GREY.T)])
    assert [own.grey.shape for own in load_pages(path)] == [GREY.shape, GREY.T.shape]


def test_the_content_decides_the_format(tmp_path):
    assert count_pages(save(GREY, tmp_path / "really_png.pdf", format="PNG")) == 1


def _encrypted():
    pdf = pikepdf.new()
    pdf.add_blank_page()
    pdf.save(buffer := io.BytesIO(), encryption=pikepdf.Encryption(user="secret", owner="secret"))
    return buffer.getvalue()


def _png(width=None, height=None):
    Image.fromarray(GREY).save(buffer := io.BytesIO(), "PNG")
    data = buffer.getvalue()
    header = data[12:16] + struct.pack(">II", width or GREY.shape[1], height or GREY.shape[0]) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", "empty"),
        (lambda: _png()[:900], "truncated"),
        (lambda: b"<html>Not found</html>", "HTML or XML"),
        (lambda: b"%PDF-1.4\n1 0 obj", "truncated or damaged"),
        (_encrypted, "encrypted"),
        (lambda: _png(30_000, 30_000), "30,000 × 30,000 pixels is over the limit"),
    ],
)
def test_bad_files_are_named_with_their_cause(tmp_path, make, cause):
    (tmp_path / "bad.png").write_bytes(make())
    with pytest.raises(InputError, match=f"bad.png: .*{cause}"):
        list(load_pages(tmp_path / "bad.png"))


def test_a2_at_600_ppi_is_within_the_limit(tmp_path):
    Image.new("1", (9921, 14031), 1).save(tmp_path / "a2.tif", compression="group4")
    assert 139e6 < load_page(tmp_path / "a2.tif").grey.size < MAX_PIXELS


@given(st.integers(0, 400), st.binary(min_size=1, max_size=4))
def test_a_damaged_image_is_read_or_refused(tmp_path_factory, place, noise):
    path, data = tmp_path_factory.getbasetemp() / "damaged.png", _png()
    path.write_bytes(data[:place] + noise + data[place + len(noise) :])
    with suppress(InputError):
        assert load_page(path).grey.ndim == 2
