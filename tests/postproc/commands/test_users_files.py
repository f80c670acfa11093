import json
import os
import re
import shlex
import shutil
from pathlib import Path

import cv2
import numpy as np
import pikepdf
import pypdfium2
import pytest
import typer
from PIL import Image

import postproc
import spotter
from benchmarks.pdf_text import found_boxes
from postproc.commands.app import app
from postproc.commands.examples import EXAMPLES
from postproc.tesseract.installation import installation
from spotter.boxes import Box, union
from tests.support import picture, run, save
from training.synthesis.plain import TEST_FACES, set_page

LINE = "図書館は駅に近い。"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(picture([LINE]), tmp_path / "scan.pdf", quality=95)
    return tmp_path


def test_a_fax_gives_its_own_pixels_in_every_output(folder, cli):
    sheet = set_page([LINE], TEST_FACES["jpn"], em_px=48)
    height, width = sheet.grey.shape[0] // 2, sheet.grey.shape[1]
    save(cv2.resize(sheet.grey, (width, height), interpolation=cv2.INTER_AREA), folder / "fax.tif", dpi=(204, 102))
    left, top, right, bottom = union(sheet.boxes[0][:3])
    inked = left + np.flatnonzero((sheet.grey[:, left:right] < 128).any(axis=0))
    word = pytest.approx(Box(inked[0], top / 2, inked[-1] + 1, bottom / 2), abs=5)
    (read,) = postproc.ocr("fax.tif", "jpn").pages
    assert (read.text, read.width, read.height, read.dpi) == (LINE + "\n", width, height, 204)
    assert union(char.box for char in read.lines[0].characters[:3]) == word
    assert postproc.correct(LINE.replace("図", "囲"), "jpn", image="fax.tif").text == LINE + "\n"
    assert [hit.boxes for hit in spotter.spot("fax.tif", "図書館", "jpn")] == [(word,)]
    cli("index", "fax.tif", "-l", "ja", "-o", "index")
    assert Box(*json.loads(cli("spot", "--index", "index", "-k", "図書館", "--json").stdout)["boxes"][0]) == word
    cli("spot", "fax.tif", "-l", "ja", "-k", "図書館", "-o", "marked.png")
    marked = np.asarray(Image.open("marked.png")).astype(int)
    rows, columns = np.nonzero(marked[..., 0] - marked[..., 2] > 30)
    assert Box(columns.min(), rows.min(), columns.max(), rows.max()) == word
    (folder / "fax.pdf").write_bytes(postproc.pytesseract.image_to_pdf_or_hocr("fax.tif", "jpn"))
    assert found_boxes(folder / "fax.pdf", "図書館", width) == [pytest.approx(Box(left, top, right, bottom), abs=8)]


def with_signature_field(name, signed):
    with pikepdf.open("scan.pdf") as pdf:
        value = {"/V": {"/ByteRange": [0, 9, 99, 9], "/Contents": b"0"}} if signed else {}
        pdf.Root.AcroForm = pikepdf.Dictionary(Fields=[{"/Kids": [{"/FT": pikepdf.Name.Sig} | value]}])
        pdf.save(name)


@pytest.mark.parametrize("command", [["ocr"], ["spot", "-k", "図書館"]], ids=["ocr", "spot"])
def test_a_signature_is_not_invalidated_unasked(folder, cli, command):
    with_signature_field("signed.pdf", signed=True)
    done = cli(*command, "signed.pdf", "-l", "ja", "-o", "out.pdf")
    assert (done.returncode, (folder / "out.pdf").exists()) == (1, False)
    assert re.search("signed.pdf: the PDF is digitally signed.*--invalidate-signatures", done.stderr)
    done = cli(*command, "signed.pdf", "-l", "ja", "-o", "out.pdf", "--invalidate-signatures")
    assert (done.returncode, (folder / "out.pdf").exists()) == (0, True)
    assert "signature is not valid in the output" in done.stderr


def test_a_signed_pdf_can_be_searched_and_an_empty_signature_field_is_none(cli):
    with_signature_field("signed.pdf", signed=True)
    with_signature_field("form.pdf", signed=False)
    assert "図書館" in cli("spot", "signed.pdf", "-l", "ja", "-k", "図書館").stdout
    assert cli("spot", "form.pdf", "-l", "ja", "-k", "図書館", "-o", "out.pdf").returncode == 0


@pytest.mark.parametrize("inputs", [["locked.pdf"], ["scan.pdf", "locked.pdf"]], ids=["alone", "behind an open one"])
def test_a_locked_pdf_opens_with_its_password_and_its_output_stays_locked(folder, cli, inputs):
    with pikepdf.open("scan.pdf") as pdf:
        pdf.save("locked.pdf", encryption=pikepdf.Encryption(user="合言葉 1", owner="other"))
    (folder / "right").write_text("合言葉 1\r\n", encoding="utf-8-sig")
    (folder / "wrong").write_text("合言葉")
    assert "locked.pdf: the PDF is encrypted: give its password with --password-file" in cli("ocr", "locked.pdf").stderr
    assert "the password given does not open it" in cli("ocr", "locked.pdf", "--password-file", "wrong").stderr
    done = cli("ocr", *inputs, "-l", "ja", "-j", 1, "--password-file", "right", "-o", "out.pdf", "--state", "state")
    assert (done.returncode, done.stderr) == (0, "")
    with pytest.raises(pikepdf.PasswordError):
        pikepdf.open("out.pdf")
    with pypdfium2.PdfDocument("out.pdf", "合言葉 1") as pdf:
        assert [sheet.get_textpage().get_text_range() for sheet in pdf] == [LINE] * len(inputs)
    assert postproc.ocr("locked.pdf", "ja", password="合言葉 1").text == LINE + "\n"


@pytest.mark.parametrize(("output", "written"), [("scans/", "a.pdf"), ("scans/all.pdf", "all.pdf")])
def test_pdfs_beside_their_scans_are_no_inputs_of_the_next_run(folder, cli, output, written):
    scan = save(picture([LINE]), folder / "scans" / "a.png")
    command = ("ocr", "scans", "-l", "ja", "-f", "pdf", "-o", output)
    assert cli(*command).returncode == 0
    done = cli(*command)
    assert (done.returncode, done.stderr) == (0, "cjkpost: 1 pages were done already\n")
    assert {path.name for path in scan.parent.glob("[!.]*")} == {"a.png", written}
    # Once its scan is gone, the PDF is the only copy.
    scan.rename(scan.with_name("b.png"))
    assert "would overwrite an input" in cli(*command).stderr


def test_an_index_tells_of_changed_and_missing_files_and_prunes_them(folder, cli):
    names = ["changed.png", "gone.png", "touched.png"]
    for name in names:
        cli("index", save(picture([LINE]), folder / name), "-l", "ja+ko", "-o", "index")
    save(picture(["別の文書"]), folder / "changed.png")
    os.remove("gone.png")
    os.utime("touched.png", (1e9, 1e9))

    def hits():
        found = map(json.loads, cli("spot", "--index", "index", "-k", "図書館", "--json").stdout.splitlines())
        return [(Path(hit["file"]).name, hit.get("stale")) for hit in found]

    assert hits() == list(zip(names, ["changed", "gone", None], strict=True))
    done = cli("spot", "--index", "index", "-k", "図書館")
    assert [row.split("\t")[5:] for row in done.stdout.splitlines()] == [["changed"], ["gone"], []]
    assert "index --prune" in done.stderr
    assert "files removed: 2" in cli("index", "--prune", "-o", "index").stderr
    assert hits() == [("touched.png", None)]


def test_an_image_or_pdf_on_standard_input(folder):
    done = run("ocr", "-", "-f", "json", "--quiet", stdin=(folder / "scan.pdf").read_bytes())
    result = json.loads(done.stdout)
    assert (result["source"], result["pages"][0]["lines"][0]["text"], done.stderr) == ("-", LINE, "")
    done = run("-q", "spot", "-", "-k", "図書", stdin=b"words")
    assert done.returncode == 1
    assert done.stderr.startswith("cjkpost: error: standard input: not a readable image")


def test_quiet_and_verbose_change_the_messages_only(folder, cli):
    (folder / "a.txt").write_text(LINE, encoding="utf-8")
    quiet, usual, verbose = (cli("correct", "a.txt", *flag) for flag in (["-q"], [], ["-v"]))
    assert quiet.stdout == usual.stdout == verbose.stdout == LINE
    assert (quiet.stderr, usual.stderr) == ("", "cjkpost: a.txt: detected jpn (Japanese)\n")
    assert "a.txt: done" in verbose.stderr


def commands(group, words=()):
    for name, command in getattr(group, "commands", {}).items():
        yield " ".join([*words, name]), command
        yield from commands(command, [*words, name])


@pytest.mark.parametrize(("words", "command"), dict(commands(typer.main.get_command(app))).items(), ids=str)
def test_help_has_sentences_and_examples_that_parse(cli, words, command):
    shown = cli(*words.split(), "--help").stdout
    for text in (command.help, *(option.help for option in command.params)):
        assert re.fullmatch(r"(?s)[A-Z].* .*\.\s*", text), text
    assert EXAMPLES[words]
    for arguments in EXAMPLES[words]:
        assert f"cjkpost {words} {arguments}\n" in shown
        command.make_context(words, shlex.split(arguments))


def test_the_shell_completes_commands_and_languages():
    def completions(line):
        asking = {"_CJKPOST_COMPLETE": "complete_bash", "COMP_WORDS": line, "COMP_CWORD": str(line.count(" "))}
        return run(env=os.environ | asking).stdout.split()

    assert completions("cjkpost co") == ["correct", "compare"]
    assert completions("cjkpost ocr -l jp") == ["jpn", "jpn_vert"]


def test_the_doctor_knows_that_a_vertical_model_needs_its_twin(folder, cli, monkeypatch):
    (tessdata := folder / "my jpn data").mkdir()
    shutil.copy(installation().require("jpn_vert"), tessdata)
    monkeypatch.setenv("TESSDATA_PREFIX", str(tessdata))
    done = cli("doctor", "-l", "jpn_vert")
    assert done.returncode == 3
    assert re.search(
        r"missing +language jpn_vert: it needs jpn\. TESSDATA_PREFIX names .* no jpn\.traineddata", done.stdout
    )
