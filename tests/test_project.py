import subprocess
import sys
import zipfile

import postproc
import spotter
from tests.support import TEXTS, page, save
from training.paths import ROOT
from training.synthesis.faces import CJK_FACES


def test_every_public_name_exists():
    for package in (postproc, spotter):
        assert package.__all__
        assert [name for name in package.__all__ if not hasattr(package, name)] == []


def test_no_reserved_font_is_trained_on():
    assert not [
        face for face in CJK_FACES if face.file.lower().startswith(("wqy-zenhei", "tw-sung", "ipa", "takao", "un"))
    ]


def test_the_wheel_is_small_enough_and_works_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
        capture_output=True,
    )
    (wheel,) = tmp_path.glob("*.whl")
    assert wheel.stat().st_size < 80e6
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    code = "import postproc.commands.main as cli; assert 'site' in cli.__file__; cli.main()"
    arguments = ["review", save(page("kor").grey, tmp_path / "page.png")]
    done = subprocess.run(
        [sys.executable, "-c", code, *arguments], cwd=tmp_path / "site", capture_output=True, check=True
    )
    assert TEXTS["kor"][0].encode("unicode_escape") in done.stdout
