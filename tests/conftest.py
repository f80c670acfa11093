import logging
import os
import shutil
from subprocess import CompletedProcess

import pytest
from hypothesis import HealthCheck, settings

from postproc.batch.process import limit_threads

limit_threads()
settings.register_profile(
    "quick", derandomize=True, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.register_profile("fuzz", deadline=None, max_examples=4000, suppress_health_check=list(HealthCheck))
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    assert program, "these tests need Chromium: run `make test`"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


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
def cli(capfd, monkeypatch):
    """Return a function that runs a command in this process, which spares the start-up that `support.run` pays."""
    from dictionaries.base.errors import CjkpostError
    from postproc.commands.console import log, show_messages
    from postproc.commands.main import app

    monkeypatch.setattr(log, "propagate", True)

    def invoke(*arguments):
        monkeypatch.setattr(log, "handlers", [])
        show_messages()
        capfd.readouterr()
        with pytest.raises((SystemExit, CjkpostError)) as ending:
            app(list(map(str, arguments)), prog_name="cjkpost")
        if ending.type is SystemExit:
            return CompletedProcess(arguments, ending.value.code, *capfd.readouterr())
        log.error("%s", ending.value)
        return CompletedProcess(arguments, ending.value.exit_code, *capfd.readouterr())

    yield invoke
    log.setLevel(logging.NOTSET)
