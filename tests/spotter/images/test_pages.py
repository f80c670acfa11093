import io
import struct
import subprocess
import sys
import zlib
from contextlib import suppress

import numpy as np
import pikepdf
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageOps, TiffImagePlugin

from dictionaries.errors import InputError
from postproc.pdf.sheets import editing
from spotter.boxes import Box
from spotter.images.pages import count_pages, load_page, load_pages
from spotter.images.pixels import planes
from spotter.images.sizes import Geometry, Size
from tests.support import page, save
from training.paths import ROOT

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
    assert [loaded.grey.shape for loaded in load_pages(path)] == [GREY.shape, GREY.T.shape]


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
    loaded = load_page(tmp_path / "a2.tif")
    assert loaded.geometry == (9921, 14031, None)
    assert loaded.grey.size == pytest.approx(36e6, rel=0.01)


@given(st.integers(0, 400), st.binary(min_size=1, max_size=4))
def test_a_damaged_image_is_read_or_refused(tmp_path_factory, place, noise):
    path, data = tmp_path_factory.getbasetemp() / "damaged.png", _png()
    path.write_bytes(data[:place] + noise + data[place + len(noise) :])
    with suppress(InputError):
        assert load_page(path).grey.ndim == 2


def difference(one, other):
    assert one.shape == other.shape
    return np.abs(one.astype(int) - other).mean()


def as_pdf(path):
    with path.with_suffix(".pdf").open("wb") as output, editing([path], output):
        return path.with_suffix(".pdf")


def page_sizes_pt(path):
    with pikepdf.open(path) as pdf:
        return [tuple(map(float, sheet.mediabox))[2:] for sheet in pdf.pages]


def sealed():
    """The test page in RGB, with a red square in its corner."""
    pixels = np.dstack([GREY] * 3)
    pixels[:32, :32] = (220, 30, 30)
    return pixels


@pytest.mark.parametrize(
    ("name", "mode"),
    [("a.png", "RGB"), ("a.png", "RGBA"), ("a.gif", "P"), ("a.jpg", "RGB"), ("a.tif", "CMYK"), ("a.pdf", "RGB")],
)
def test_colour_is_kept_where_there_is_some(tmp_path, name, mode):
    Image.fromarray(sealed()).convert(mode).save(tmp_path / name, dpi=(300, 300))
    loaded = load_page(tmp_path / name)
    assert loaded.colour.shape == (*GREY.shape, 3)
    assert loaded.colour[8, 8].tolist() == pytest.approx([220, 30, 30], abs=25)
    Image.fromarray(GREY).convert(mode).save(tmp_path / name, dpi=(300, 300))
    assert load_page(tmp_path / name).colour is None


def test_arrays_and_transparent_pictures_keep_their_colour_into_a_pdf(tmp_path):
    assert np.array_equal(next(load_pages(sealed())).colour, sealed())
    Image.fromarray(sealed()).convert("RGBA").save(tmp_path / "a.png")
    assert np.array_equal(load_page(as_pdf(tmp_path / "a.png")).colour, sealed())


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize(
    ("mode", "compression"),
    [("L", "raw"), ("RGB", "raw"), ("1", "raw"), ("1", "group4"), ("L", "tiff_lzw"), ("L", "packbits"),
     ("RGB", "tiff_adobe_deflate"), ("YCbCr", "jpeg"), ("YCbCr", "tiff_lzw"), ("L", "a JPEG file")],
)  # fmt: skip
def test_every_orientation_is_shown_upright_and_so_is_its_pdf(tmp_path, orientation, mode, compression):
    stored = Image.fromarray(GREY[:120, :200]).convert(mode, dither=Image.Dither.NONE)
    if compression == "a JPEG file":
        (exif := Image.Exif())[0x0112] = orientation
        stored.save(path := tmp_path / "a.jpg", dpi=(300, 300), exif=exif, quality=95)
    else:
        stored.save(path := tmp_path / "a.tif", dpi=(300, 300), compression=compression, tiffinfo={274: orientation})
    (shown := stored.convert("L")).getexif()[0x0112] = orientation
    upright = np.asarray(ImageOps.exif_transpose(shown))
    with Image.open(path) as opened:
        for source in (path, as_pdf(path), opened):
            assert difference(next(load_pages(source)).grey, upright) < 3, source


def write_tiff(path, *frames):
    """Each frame is its pixels and its options."""
    with TiffImagePlugin.AppendingTiffWriter(path, True) as file:
        for grey, options in frames:
            Image.fromarray(grey).save(file, "TIFF", **options)
            file.newFrame()
    return path


def test_each_tiff_page_has_its_own_resolution_and_a_thumbnail_is_no_page(tmp_path):
    sheet = GREY[:150, :300]
    path = write_tiff(
        tmp_path / "a.tif",
        (sheet, {"dpi": (150, 150)}),
        (sheet[::2, ::2], {"dpi": (75, 75), "tiffinfo": {254: 1}}),
        (sheet, {"dpi": (600, 600)}),
        (sheet, {"resolution": 1, "resolution_unit": 1}),
    )
    assert [loaded.geometry for loaded in load_pages(path)] == [(300, 150, 150), (300, 150, 600), (300, 150, None)]
    assert page_sizes_pt(as_pdf(path)) == [(144, 72), (36, 18), (72, 36)]


@pytest.mark.parametrize(("orientation", "size", "size_pt"), [(1, (400, 100), (144, 72)), (6, (100, 400), (72, 144))])
def test_a_fax_is_read_with_square_pixels_and_keeps_its_geometry(tmp_path, orientation, size, size_pt):
    path = save(GREY[:100, :400], tmp_path / "fax.tif", dpi=(200, 100), tiffinfo={274: orientation})
    loaded = load_page(path)
    assert (loaded.size, loaded.dpi) == (tuple(side * 200 / 72 for side in size_pt), 200)
    assert loaded.to_original(Box(0, 0, *loaded.size)) == (0, 0, *size)
    assert page_sizes_pt(as_pdf(path)) == [size_pt]


@given(st.tuples(*[st.integers(1, 5000)] * 4), st.data())
def test_a_carried_box_stays_on_the_page_and_never_vanishes(sizes, data):
    original, read = Geometry(*sizes[:2], None), Size(*sizes[2:])
    left, top = (data.draw(st.integers(0, side - 1)) for side in read)
    box = original.box_from(Box(left, top, left + 1, top + 1), read)
    assert 0 <= box.left < box.right <= original.width
    assert 0 <= box.top < box.bottom <= original.height


@pytest.mark.parametrize("size", [Size(700, 900), Size(1500, 3001)])
def test_resampling_in_bands_leaves_no_seams(size):
    noise = Image.fromarray(np.random.default_rng(0).integers(0, 256, (1700, 1500), np.uint8))
    whole = np.asarray(noise.resize(size, Image.Resampling.BICUBIC))
    assert np.abs(planes(noise, size).grey.astype(int) - whole).max() <= 1


@pytest.mark.parametrize("kind", ["form", "mask", "soft mask", "strips", "user unit"])
def test_a_pdf_page_is_drawn_at_the_resolution_of_its_scan(tmp_path, kind):
    pdf, scan = pikepdf.new(), np.where(GREY[:160, :400] > 127, 255, 0).astype(np.uint8)

    def picture(grey, **entries):
        entries = {"BitsPerComponent": 8, "ColorSpace": pikepdf.Name.DeviceGray} | entries
        height, width = grey.shape
        return pdf.make_stream(grey.tobytes(), Subtype=pikepdf.Name.Image, Width=width, Height=height, **entries)

    sheet = pdf.add_blank_page(page_size=(7.2, 3) if kind == "user unit" else (72, 28.8))
    content, parts, black = b"72 0 0 28.8 0 0 cm /A Do", {"/A": picture(scan)}, np.zeros((16, 40), np.uint8)
    if kind == "form":
        inner = {"Subtype": pikepdf.Name.Form, "BBox": [0, 0, 400, 160], "Resources": {"/XObject": parts}}
        content, parts = b".18 0 0 .18 0 0 cm /A Do", {"/A": pdf.make_stream(b"400 0 0 160 0 0 cm /A Do", **inner)}
    elif kind == "mask":
        stencil = {"Subtype": pikepdf.Name.Image, "ImageMask": True, "Width": 400, "Height": 160}
        parts = {"/A": picture(black, Mask=pdf.make_stream(np.packbits(scan > 0).tobytes(), **stencil))}
    elif kind == "soft mask":
        parts = {"/A": picture(black, SMask=picture(255 - scan))}
    elif kind == "strips":
        content = b"72 0 0 7.2 0 21.6 cm" + b"".join(b" /S%d Do 1 0 0 1 0 -1 cm" % row for row in range(4))
        parts = {f"/S{row}": picture(strip) for row, strip in enumerate(np.split(scan, 4))}
    else:
        content, sheet.UserUnit, sheet.MediaBox = b"7.2 0 0 2.88 0 0 cm /A Do", 10, [0, 0, 7.2, 2.88]
    sheet.Contents, sheet.Resources = pdf.make_stream(content), pikepdf.Dictionary(XObject=parts)
    pdf.save(tmp_path / "a.pdf")
    loaded = load_page(tmp_path / "a.pdf")
    assert loaded.dpi == pytest.approx(400)
    assert difference(loaded.grey, scan) < (12 if kind == "strips" else 1)  # PDFium lets strips overlap by a pixel.


def test_a_heic_photo_opens_with_the_extra_which_the_message_names(tmp_path, monkeypatch):
    import pillow_heif

    pillow_heif.from_pillow(Image.fromarray(sealed()[:128, :256])).save(tmp_path / "a.heic", quality=90)
    assert difference(load_page(tmp_path / "a.heic").colour, sealed()[:128, :256]) < 3
    assert difference(load_page(as_pdf(tmp_path / "a.heic")).colour, sealed()[:128, :256]) < 3
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    with pytest.raises(InputError, match=r"a.heic: .*extra \[heic\]"):
        load_page(tmp_path / "a.heic")


def test_a3_at_600_ppi_in_colour_loads_without_a_spare_copy(tmp_path):
    Image.new("RGB", (7016, 9921), "red").save(tmp_path / "a3.tif", compression="tiff_lzw", tiffinfo={274: 6})
    code = (
        "import sys; from spotter.images.pages import load_page; page = load_page(sys.argv[1]);"
        "print(*page.geometry[:2], open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    shown = subprocess.check_output([sys.executable, "-c", code, tmp_path / "a3.tif"], cwd=ROOT)
    width, height, peak_kb = map(int, shown.split())
    assert (width, height) == (9921, 7016)
    assert peak_kb < 450_000
