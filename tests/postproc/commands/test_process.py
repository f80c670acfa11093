"""The command as a process: its streams, signals, messages and arguments."""

import os
import signal
import subprocess
import sys

import pytest
import typer

from postproc.commands.app import app
from tests.postproc.commands.test_users_files import commands
from tests.support import picture, run, save
from training.paths import ROOT


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.txt").write_text("図書館", encoding="utf-8")
    return tmp_path


def test_closed_streams_cost_only_what_was_meant_for_them(folder):
    done = run("correct", "a.txt", "-l", "ja", preexec_fn=lambda: os.close(1))
    assert (done.returncode, done.stderr) == (1, "cjkpost: error: the output: Bad file descriptor\n")
    done = run("correct", "a.txt", "-o", "b.txt", preexec_fn=lambda: os.closerange(0, 3))
    assert (done.returncode, (folder / "b.txt").read_text(encoding="utf-8")) == (0, "図書館")


ON_IMPORT = """
class Finder:
    def find_spec(self, name, *_):
        if name == {module!r}:
            {action}
sys.meta_path.insert(0, Finder())
"""
DISGUISED = """try: stop()
            except KeyboardInterrupt: raise ImportError("initialization failed")"""
IN_A_FINALIZER = "type('Garbage', (), {'__del__': lambda _: stop()})(); time.sleep(5)"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["Ctrl-C", "kill"])
@pytest.mark.parametrize(
    "moment",
    [
        ON_IMPORT.format(module="typer", action="stop()"),
        ON_IMPORT.format(module="postproc.document", action=DISGUISED),
        ON_IMPORT.format(module="typer", action=IN_A_FINALIZER),
        "os.register_at_fork(after_in_parent=stop, after_in_child=stop)",
    ],
    ids=["start-up", "within a library", "within a finalizer", "fork"],
)
def test_a_stop_at_any_moment_prints_no_traceback(folder, number, moment):
    (folder / "b.txt").touch()
    code = f"""
import os, signal, sys, time
signal.signal(signal.SIGINT, signal.default_int_handler)
def stop(): signal.raise_signal({int(number)})
{moment}
import cli; cli.main()
"""
    command = [sys.executable, "-c", code, "correct", "a.txt", "b.txt", "-j", "1"]
    done = subprocess.run(command, env=os.environ | {"PYTHONPATH": str(ROOT)}, capture_output=True, timeout=100)
    assert (done.returncode, done.stdout, done.stderr.replace(b"cjkpost: stopped\n", b"")) == (130, b"", b"")


def test_a_terminal_gets_no_control_character_from_a_file_name(folder, cli, monkeypatch):
    name, escaped = "\x1b]0;title\x07\n.txt", r"\x1b]0;title\x07\n.txt"
    assert cli("correct", name).stderr.startswith(f"cjkpost: error: {escaped}: cannot be read")
    (folder / name).write_text("図書館へ行く。図書館は近い。", encoding="utf-8")
    assert name in cli("keywords", name, "a.txt").stdout
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    for shown in (cli("keywords", name, "a.txt").stdout, cli("eval", name, "--truth", "a.txt").stdout):
        assert (escaped in shown, "\x1b" in shown) == (True, False)


def test_quiet_does_not_hide_a_warning_about_the_text(folder, cli):
    save(picture(["시립 도서관은 다음 달부터 운영 시간을", "늘린다 이용자는 좌석을 예약한다"], "kor"), folder / "a.png")
    usual, quiet = (cli("ocr", "a.png", "-l", "jpn", *flag).stderr for flag in ([], ["-q"]))
    assert quiet == usual
    assert "a.png, page 1: " in quiet


@pytest.mark.parametrize(("words", "command"), dict(commands(typer.main.get_command(app))).items(), ids=str)
def test_no_option_that_is_given_twice_takes_the_last(cli, words, command):
    for option in command.params:
        if option.param_type_name == "option" and not (option.multiple or option.is_flag):
            done = cli(*words.split(), option.opts[0], "1", f"{option.opts[-1]}=2")
            assert done.returncode == 2
            assert f"{option.opts[-1]} takes one value, but was given '1' and '2'" in done.stderr


def test_an_option_may_repeat_its_value_but_not_contradict_itself(cli):
    assert cli("correct", "a.txt", "-l", "ja", "-l", "ja", "-q", "-q").stdout == "図書館"
    assert "not both" in cli("correct", "a.txt", "--widen-kana", "--no-widen-kana").stderr
