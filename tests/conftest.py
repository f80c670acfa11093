import contextvars
import io
import logging
import os
import pickle
import shutil
import sys
from subprocess import CompletedProcess

import pytest
from hypothesis import HealthCheck, settings

from postproc.batch import pools
from postproc.batch.process import limit_threads

limit_threads()
# Containers often set this, and then each command that a test starts would compile the whole checkout again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
settings.register_profile(
    "quick", derandomize=True, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.register_profile("fuzz", deadline=None, max_examples=4000, suppress_health_check=list(HealthCheck))
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(scope="session", autouse=True)
def _shared_readings():
    """Many tests read the same page. In this process, the installed Tesseract is asked about the same lines once."""
    import pytesseract

    from postproc.candidates.image import tesseract_readings

    def set_up():
        return pytesseract.pytesseract.tesseract_cmd, os.environ.get("PATH"), os.environ.get("TESSDATA_PREFIX")

    read_lines, usual_set_up, readings = tesseract_readings.read_lines, set_up(), {}

    def read_once(images, *options):
        key = (*((image.shape, image.tobytes()) for image in images), *options)
        if set_up() != usual_set_up:
            return read_lines(images, *options)
        if key not in readings:
            readings[key] = read_lines(images, *options)
        return list(map(list, readings[key]))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tesseract_readings, "read_lines", read_once)
        yield


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    assert program, "these tests need Chromium: run `make test`"
    with sync_playwright() as playwright:
        offline = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        yield playwright.chromium.launch(executable_path=program, args=offline)


@pytest.fixture
def tab(browser):
    """A browser tab whose test fails on any script error or request beyond the file itself."""
    page, faults = browser.new_page(viewport={"width": 1400, "height": 800}), []
    page.on("pageerror", faults.append)
    page.on(
        "request", lambda request: request.url.startswith(("file:", "data:", "blob:")) or faults.append(request.url)
    )
    yield page
    page.close()
    assert not faults


@pytest.fixture
def scheduler():
    """A Dask scheduler in this process, without workers."""
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=0, threads_per_worker=1, processes=False, host="127.0.0.1", protocol="tcp://", dashboard_address=None
    ) as local:
        yield local


@pytest.fixture
def faulty_tesseract(tmp_path):
    """Return a function that makes an environment whose Tesseract runs a shell snippet before reading."""

    def environment(snippet, version=None):
        script = tmp_path / "bin" / "tesseract"
        script.parent.mkdir(exist_ok=True)
        real = shutil.which("tesseract")
        claim = f"--version) echo tesseract {version}; exit ;;" if version else ""
        script.write_text(f'#!/bin/sh\ncase "$1" in {claim} --*) ;; *) {snippet} ;; esac\nexec {real} "$@"\n')
        script.chmod(0o755)
        return os.environ | {"PATH": f"{script.parent}{os.pathsep}{os.environ['PATH']}"}

    return environment


@pytest.fixture
def tesseract_runs(tmp_path, faulty_tesseract, monkeypatch):
    """Return a function that tells how often Tesseract has read something since the function was last called."""
    tally = tmp_path / "tesseract-runs"
    tally.touch()
    monkeypatch.setenv("PATH", faulty_tesseract(f'echo >> "{tally}"')["PATH"])

    def count():
        runs = tally.read_text().count("\n")
        tally.write_text("")
        return runs

    return count


class _WorkerInThisProcess(pools.InlinePool):
    """Like a real worker, it has a copy of the job and none of the command's context, such as a password."""

    def __init__(self, job, size, timeout_s):
        super().__init__(pickle.loads(pickle.dumps(job)), timeout_s)

    def collect(self):
        return contextvars.Context().run(super().collect)


@pytest.fixture
def cli(capfd, monkeypatch):
    """Return a function that runs a command and its workers' share in this process, where all is loaded already.

    Use `support.run` where the process itself matters: its signals, limits, environment or workers.
    """
    from postproc.commands.console import log, show_messages
    from postproc.commands.main import execute

    monkeypatch.setattr(log, "propagate", True)
    monkeypatch.setattr(pools, "LocalPool", _WorkerInThisProcess)

    def invoke(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        monkeypatch.setattr(log, "handlers", [])
        show_messages()
        capfd.readouterr()
        with pytest.raises(SystemExit) as ending:
            execute(list(map(str, arguments)))
        done = CompletedProcess(arguments, ending.value.code, *capfd.readouterr())
        assert "internal error" not in done.stderr, done.stderr
        return done

    yield invoke
    log.setLevel(logging.NOTSET)
