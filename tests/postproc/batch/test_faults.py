import json
import resource
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest
from PIL import Image

from tests.support import CLI, TEXTS, picture, run, save
from training.paths import ROOT

LINES = TEXTS["jpn"]


@pytest.fixture
def shelf(tmp_path):
    first, *others = (picture([line]) for line in LINES)
    save(first, tmp_path / "in" / "棚 1" / "book.tif", save_all=True, append_images=list(map(Image.fromarray, others)))
    save(first, tmp_path / "in" / "-a.png")
    return tmp_path / "in"


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def texts(folder):
    return {name: data.decode() for name, data in contents(folder).items() if not name.startswith(".")}


WHOLE = {"-a.txt": LINES[0] + "\n", "棚 1/book.txt": "\f".join(line + "\n" for line in LINES)}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def on_call(number, action, folder):
    """A shell snippet that does something on Tesseract's nth run only."""
    return f'echo >> "{folder}/calls"; if [ $(wc -l < "{folder}/calls") = {number} ]; then {action}; fi'


def test_two_workers_share_a_batch_also_where_they_cannot_be_forked(shelf, tmp_path):
    code = "from postproc.batch import pools; pools._can_fork = lambda: False; import cli; cli.main()"
    command = [sys.executable, "-c", code, "ocr", shelf, "-l", "jpn", "--fast", "-j", "2", "-o", f"{tmp_path}/out/"]
    subprocess.run(command, cwd=ROOT, check=True, timeout=200)
    assert texts(tmp_path / "out") == WHOLE


def test_only_what_is_missing_or_changed_is_redone(shelf, tmp_path, cli, tesseract_runs):
    out = tmp_path / "out"

    def calls(*options):
        assert cli("ocr", shelf, "-l", "jpn", "-o", f"{out}/", *options).returncode == 0
        return tesseract_runs()

    assert (calls(), texts(out)) == (4, WHOLE)
    assert calls() == 0
    (out / "-a.txt").unlink()
    assert calls() == 1
    save(picture([LINES[1]]), shelf / "-a.png")
    assert (calls(), texts(out)["-a.txt"]) == (1, LINES[1] + "\n")
    (tmp_path / "terms.txt").write_text("図書館", encoding="utf-8")
    assert calls("--dict", tmp_path / "terms.txt") == 4


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        ("kill -SEGV $$", "Tesseract failed"),
        ("exec sleep 600", "did not finish within 8 seconds"),
        ("kill -9 $PPID; exec sleep 600", "worker died"),
    ],
    ids=["crash", "hang", "dead worker"],
)
def test_a_fault_costs_one_page_and_the_next_run_does_only_that(
    shelf, tmp_path, faulty_tesseract, cli, monkeypatch, action, cause
):
    command = ("ocr", shelf, "-l", "jpn", "-j", 1, "--timeout", 8, "-o", f"{tmp_path}/out/")
    environment = faulty_tesseract(on_call(3, action, tmp_path))
    done = run(*command, env=environment)
    assert done.returncode == 1
    assert "book.tif, page 2: " in done.stderr
    assert cause in done.stderr
    assert texts(tmp_path / "out")["棚 1/book.txt"] == f"{LINES[0]}\n\f\f{LINES[2]}\n"
    monkeypatch.setenv("PATH", environment["PATH"])
    assert cli(*command).returncode == 0
    assert texts(tmp_path / "out") == WHOLE
    assert (tmp_path / "calls").read_text().count("\n") == 5


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_batch_leaves_no_child_and_resumes_to_the_same_bytes(shelf, tmp_path, faulty_tesseract, cli, stop):
    command = ["ocr", str(shelf), "-l", "jpn", "-j", "1", "-f", "json", "-o"]
    environment = faulty_tesseract(on_call(3, f'touch "{tmp_path}/stuck"; exec sleep 600', tmp_path))
    process = subprocess.Popen(
        [*CLI, *command, f"{tmp_path}/out/"], env=environment, stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )  # fmt: skip
    wait_for((tmp_path / "stuck").exists)
    children = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(stop)
    assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode != 0
    assert len(children) >= 2
    wait_for(
        lambda: (
            not any(
                other.pid in {child.pid for child in children} and other.info["status"] != "zombie"
                for other in psutil.process_iter(["status"])
            )
        )
    )
    assert list(texts(tmp_path / "out")) == ["-a.json"]
    assert "2 pages were done already" in cli(*command, f"{tmp_path}/out/").stderr
    cli(*command, f"{tmp_path}/undisturbed/")
    assert contents(tmp_path / "out") == contents(tmp_path / "undisturbed")


def test_a_full_disk_leaves_no_half_written_output(tmp_path, monkeypatch, cli):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")  # The size limit would truncate Python's .pyc files too.
    (tmp_path / "in.txt").write_text("\n".join(LINES * 50), encoding="utf-8")
    command = ("correct", tmp_path / "in.txt", "-l", "jpn", "-o", f"{tmp_path}/out/")
    done = run(*command, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)))
    assert done.returncode == 1
    assert "cannot be written" in done.stderr
    assert contents(tmp_path / "out") == {}
    assert cli(*command).returncode == 0
    assert texts(tmp_path / "out") == {"in.txt": "\n".join(LINES * 50)}


def test_job_state_of_format_version_1_is_still_understood(tmp_path):
    from postproc.batch.state import ItemState
    from postproc.pipeline.drafts import dump_draft, load_draft

    shutil.copytree(ROOT / "tests" / "data" / "state-v1", tmp_path / ".cjkpost")
    (tmp_path / "page.txt").touch()
    state = ItemState(tmp_path / ".cjkpost", "document", "key")
    assert json.loads(state.summary())["lang"] == "jpn"
    draft = load_draft(state.page(0))
    assert draft.lines
    assert load_draft(dump_draft(draft)) == draft


def test_a_dask_cluster_gives_the_local_results_although_a_worker_is_killed(
    shelf, tmp_path, faulty_tesseract, cli, scheduler
):
    address = scheduler.scheduler_address
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads", "1", "--no-nanny", *local]
    environment = faulty_tesseract(f'mkdir "{tmp_path}/killed" 2>/dev/null && kill -9 $PPID && exit 1')
    environment["PYTHONPATH"] = str(ROOT)
    processes = [subprocess.Popen(worker, env=environment, cwd=tmp_path, stderr=subprocess.DEVNULL) for _ in range(2)]
    try:
        done = cli("ocr", shelf, "-l", "jpn", "-f", "json", "-o", f"{tmp_path}/cluster/", "--scheduler", address)
        assert done.returncode == 0, done.stderr
        assert [process.poll() for process in processes].count(-signal.SIGKILL) == 1
    finally:
        for process in processes:
            process.kill()
            process.wait()
    cli("ocr", shelf, "-l", "jpn", "-f", "json", "-o", f"{tmp_path}/local/")
    assert contents(tmp_path / "cluster") == contents(tmp_path / "local")
