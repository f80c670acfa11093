import io
import zlib

import numpy as np
import pikepdf
import pytest
from PIL import Image

from dictionaries.errors import InputError
from postproc.batch.plan import find_files
from spotter.images.file_types import SUFFIXES
from spotter.images.pages import load_page, load_pages
from tests.spotter.images.test_pages import GREY, as_pdf, difference
from tests.support import save


def test_a_folder_is_read_by_content_and_the_rest_is_counted(tmp_path, caplog):
    kinds = ["PNG", "JPEG", "TIFF", "BMP", "WEBP", "JPEG2000", "PPM", "GIF", "AVIF", "PDF"]
    names = {f"scan-{kind}": kind for kind in kinds} | {"a.jfif": "JPEG", "a.j2k": "JPEG2000", "fax.001": "TIFF"}
    scans = {save(GREY[:64, :64], tmp_path / name, format=kind) for name, kind in names.items()}
    for name, text in {"a.md": "from %PDF-1.4", "b.md": "P1 is done", "BMW": "BMW cars", "a.gt.txt": "true"}.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "linked").symlink_to(tmp_path)
    caplog.set_level("INFO", "postproc")
    assert set(find_files([tmp_path], SUFFIXES)) == scans
    assert "other files passed over: 4 (.md: 2, no ending: 1, link to a folder: 1)" in caplog.text
    assert {load_page(scan).grey.shape for scan in scans} == {(64, 64)}


def test_an_image_that_mentions_a_pdf_is_an_image(tmp_path):
    path = save(GREY, tmp_path / "a.jpg", comment="Converted from %PDF-1.4")
    assert difference(load_page(path).grey, GREY) < 3


@pytest.mark.parametrize("name", ["a.gif", "a.png", "a.webp"])
def test_each_frame_is_a_page_also_of_the_pdf(tmp_path, name):
    frames = [GREY[:100, :200], GREY[100:200, 200:400]]
    path = save(frames[0], tmp_path / name, save_all=True, append_images=[Image.fromarray(frames[1])], lossless=True)
    for source in (path, as_pdf(path)):
        assert all(difference(read.grey, frame) < 1 for read, frame in zip(load_pages(source), frames, strict=True))


def _encoded(kind):
    if kind == "FlateDecode":
        return zlib.compress(GREY.tobytes())
    Image.fromarray(GREY).save(buffer := io.BytesIO(), {"DCTDecode": "JPEG", "JPXDecode": "JPEG2000"}[kind])
    return buffer.getvalue()


def _pdf_of(path, kind, *streams):
    pdf, (height, width) = pikepdf.new(), GREY.shape
    for data in streams:
        image = pdf.make_stream(data, Subtype=pikepdf.Name.Image, Width=width, Height=height, BitsPerComponent=8)
        image.ColorSpace, image.Filter = pikepdf.Name.DeviceGray, pikepdf.Name(f"/{kind}")
        sheet = pdf.add_blank_page(page_size=(width / 4, height / 4))
        sheet.Resources = pikepdf.Dictionary(XObject={"/A": image})
        sheet.Contents = pdf.make_stream(f"{width / 4} 0 0 {height / 4} 0 0 cm /A Do".encode())
    pdf.save(path)
    return path


@pytest.mark.parametrize(
    ("kind", "damage"),
    [
        *((kind, lambda data: bytes(300) + data[300:]) for kind in ("DCTDecode", "FlateDecode", "JPXDecode")),
        *((kind, lambda data: data[: len(data) // 2]) for kind in ("DCTDecode", "FlateDecode")),
    ],
)
def test_a_damaged_picture_in_a_pdf_is_an_error_that_names_its_page(tmp_path, kind, damage):
    path = _pdf_of(tmp_path / "a.pdf", kind, _encoded(kind), damage(_encoded(kind)))
    assert difference(load_page(path, 0).grey, GREY) < 3
    with pytest.raises(InputError, match=r"a.pdf, page 2: the picture on this page is truncated or damaged"):
        load_page(path, 1)


@pytest.mark.parametrize("kind", ["DCTDecode", "FlateDecode"])
def test_a_picture_that_lacks_only_its_last_mark_is_read(tmp_path, kind):
    read = load_page(_pdf_of(tmp_path / "a.pdf", kind, _encoded(kind)[:-2])).grey
    assert np.abs(read.astype(int) - GREY).mean() < 3
