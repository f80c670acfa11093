"""Files that change during a batch, and runs that meet on one output."""

import errno
import os
import shutil
import subprocess
import sys
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

import pytest
from PIL import Image

from postproc.batch import locks
from postproc.batch.job import Finished, Job, sink
from postproc.batch.jobs.correct import CorrectJob
from postproc.batch.plan import Destination, Item
from postproc.commands.batches import Run
from tests.postproc.batch.test_faults import on_call, wait_for
from tests.postproc.formats.test_formats import RIGHT, WRONG
from tests.support import CLI, TEXTS, picture, save
from training.paths import ROOT

LINES = TEXTS["jpn"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def book(path, lines):
    first, *others = (picture([line]) for line in lines)
    return save(first, path, save_all=True, append_images=list(map(Image.fromarray, others)))


@dataclass
class CopyJob(Job):
    """Each letter of a file is a page. `events` happen after so many pages have been read."""

    events: dict = field(default_factory=dict)
    pages_read: int = 0

    def fingerprint(self):
        return "copy"

    def pages(self, path):
        return [True] * len(path.read_bytes())

    def work(self, task):
        letter = task.path.read_bytes()[task.page : task.page + 1]
        self.pages_read += 1
        self.events.get(self.pages_read, lambda: None)()
        return letter

    def finish(self, item, results):
        with sink(item.output, results.check_inputs) as file:
            file.writelines(letter for _, letter in results)
            self.events.pop("writing", lambda: None)()
        return Finished([item.output])


@pytest.fixture
def copy(monkeypatch):
    monkeypatch.setattr("postproc.commands.batches.cores", lambda: 0)
    Path("a").write_text("abc")
    Path("b").write_text("de")

    def run(job):
        items = [Item((Path(name),), Path("out", name)) for name in "ab"]
        return Run(destination=Destination(folder=Path("out")))(job, items, lambda *_: None)

    return run


def rewrite(name, text, keeps_time=False):
    def event():
        status = os.stat(name)
        Path(name).write_text(text)
        if keeps_time:
            os.utime(name, ns=(status.st_atime_ns, status.st_mtime_ns))

    return event


@pytest.mark.parametrize("when", [1, 2, 3, 4, 5, "writing"])
@pytest.mark.parametrize(
    ("name", "event"),
    [
        ("a", rewrite("a", "ABCDEFG")),
        ("a", rewrite("a", "A")),
        ("a", rewrite("a", "ABC", keeps_time=True)),
        ("b", rewrite("b", "DEFGH")),
    ],
    ids=["grows", "shrinks", "same size and time", "the waiting one grows"],
)
def test_an_output_matches_its_input_whenever_that_changes(copy, when, name, event):
    assert copy(CopyJob({when: event})) == []
    was_finished = name == "a" and when in (4, 5)
    assert Path("out", name).read_text() == ("abc" if was_finished else Path(name).read_text())
    again = CopyJob()
    assert copy(again) == []
    assert Path("out", name).read_text() == Path(name).read_text()
    assert bool(again.pages_read) == was_finished


def test_a_file_that_keeps_changing_gets_no_output_and_costs_no_other_file(copy):
    failures = copy(CopyJob({count: rewrite("a", "x" * (5 + count)) for count in range(1, 4)}))
    assert failures == [
        "a: the file changed while it was being read, 3 times: run the command again once it is complete"
    ]
    assert (Path("out/a").exists(), Path("out/b").read_text()) == (False, "de")


def test_a_document_whose_stored_pages_are_gone_is_not_called_done(copy):
    (failure,) = copy(CopyJob({3: lambda: shutil.rmtree(next(Path("out/.cjkpost").glob("*.pages")))}))
    assert failure.startswith("a, page 1: its result is gone")
    assert not Path("out/a").exists()
    assert (copy(CopyJob()), Path("out/a").read_text()) == ([], "abc")


def test_a_file_system_without_locks_gets_a_warning(copy, monkeypatch, caplog):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(locks, "_lock", refuse)
    assert (copy(CopyJob()), Path("out/b").read_text()) == ([], "de")
    assert caplog.text.count("start only one run at a time") == 1


def test_runs_share_a_folder_but_no_document_and_a_killed_one_holds_nothing(folder):
    code = "import pathlib; from postproc.batch.locks import Locks; Locks(pathlib.Path()).acquire('a', ''); input('!')"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "env": os.environ | {"PYTHONPATH": str(ROOT)}}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as other:
        assert other.stdout.read(1) == b"!"
        for _ in range(2):  # Our leaving does not take its lock away.
            with closing(locks.Locks(folder)) as ours:
                assert (ours.try_acquire("a"), ours.try_acquire("b")) == (False, True)
        other.kill()
    with closing(locks.Locks(folder)) as ours:
        assert ours.try_acquire("a")
    assert list(folder.iterdir()) == []


def test_a_scan_that_grows_while_it_waits_is_read_whole(folder, cli, faulty_tesseract, monkeypatch):
    book(folder / "in" / "a.tif", LINES[:1])
    book(folder / "in" / "b.tif", LINES[:1])
    book(folder / "longer.tif", LINES)
    monkeypatch.setenv(
        "PATH", faulty_tesseract(on_call(1, f'cp "{folder}/longer.tif" "{folder}/in/b.tif"', folder))["PATH"]
    )
    assert cli("ocr", "in", "-l", "jpn", "-o", "out/").returncode == 0
    assert (folder / "out" / "b.txt").read_text(encoding="utf-8") == "\f".join(line + "\n" for line in LINES)


def test_a_second_run_waits_and_takes_no_page_from_the_first(folder, faulty_tesseract):
    book(folder / "pages.tif", LINES)
    command = [*CLI, "ocr", "pages.tif", "-l", "jpn", "-j", "1", "-o", "out/"]
    pause = f'touch "{folder}/paused"; until [ -e "{folder}/go" ]; do sleep 0.1; done'
    with subprocess.Popen(command, env=faulty_tesseract(on_call(3, pause, folder))) as first:
        try:
            wait_for((folder / "paused").exists)
            with subprocess.Popen([*command, "--top-n", "5"], stderr=subprocess.PIPE) as second:
                said = second.stderr.readline()
                second.kill()
        finally:
            (folder / "go").touch()
    assert (first.returncode, b"pages.txt: waiting for another run" in said) == (0, True)
    assert (folder / "out" / "pages.txt").read_text(encoding="utf-8") == "\f".join(line + "\n" for line in LINES)


def test_index_waits_for_another_run_too(folder):
    book(folder / "pages.tif", LINES[:1])
    with closing(locks.Locks(folder / ".shelf.idx.cjkpost")) as ours:
        ours.acquire("", "")
        second = subprocess.Popen([*CLI, "index", "pages.tif", "-l", "ja", "-o", "shelf.idx"], stderr=subprocess.PIPE)
        said = second.stderr.readline()
    assert b"shelf.idx: waiting for another run" in said
    assert b"files added: 1" in second.communicate(timeout=100)[1]
    assert sorted(path.name for path in folder.iterdir()) == ["pages.tif", "shelf.idx"]


@pytest.mark.parametrize("step", ["work", "finish"])
def test_an_edit_during_a_correction_in_place_is_kept(folder, cli, monkeypatch, step):
    (path := folder / "a.txt").write_text(WRONG, encoding="utf-8")
    real = getattr(CorrectJob, step)

    def with_an_edit(*arguments):
        path.write_text(WRONG + "追記", encoding="utf-8")
        return real(*arguments)

    monkeypatch.setattr(CorrectJob, step, with_an_edit)
    done = cli("correct", "a.txt", "--in-place")
    assert (done.returncode, path.read_text(encoding="utf-8")) == (1, WRONG + "追記")
    assert "a.txt: the file changed while it was being read, so it is left as it now is" in done.stderr


def test_hard_links_are_not_split_without_a_word(folder, cli):
    (folder / "a.txt").write_text(WRONG, encoding="utf-8")
    os.link("a.txt", "b.txt")
    done = cli("correct", "a.txt", "--in-place")
    assert "a.txt: it had other names (hard links), and those keep the uncorrected text" in done.stderr
    assert [Path(name).read_text(encoding="utf-8") for name in ("a.txt", "b.txt")] == [RIGHT, WRONG]
