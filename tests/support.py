"""Texts written for the tests, and pages set from them in faces that no model was trained on."""

import subprocess
import sys
from functools import cache

import cv2
import numpy as np
import pytest
from PIL import Image
from rapidfuzz.distance import Levenshtein

import postproc
from postproc.evaluation.errors import comparable
from training.paths import ROOT
from training.synthesis.plain import TEST_FACES, set_page

TEXTS = {
    "chi_sim": [
        "市立图书馆决定从下个月起延长开放时间，",
        "读者可以在网上预约座位和借阅图书。旧报",
        "纸已经全部扫描，图书馆欢迎大家查阅。",
    ],
    "chi_tra": [
        "市立圖書館決定從下個月起延長開放時間，",
        "讀者可以在網路上預約座位和借閱圖書。舊報",
        "紙已經全部掃描，圖書館歡迎大家查閱。",
    ],
    "jpn": [
        "市立図書館は来月から開館時間を延長する。",
        "利用者はインターネットで座席を予約し、資",
        "料を借りることができる。図書館は駅に近い。",
    ],
    "kor": [
        "시립 도서관은 다음 달부터 운영 시간을 늘린다.",
        "이용자는 누리집에서 좌석을 예약하고 오래된 자",
        "료를 빌릴 수 있다. 도서관은 역에서 가깝다.",
    ],
}
LIBRARY = {"chi_sim": "图书馆", "chi_tra": "圖書館", "jpn": "図書館", "kor": "도서관"}
WRAPPED = {"chi_sim": "报纸", "chi_tra": "報紙", "jpn": "資料", "kor": "자료"}
CLI = [sys.executable, str(ROOT / "cli.py")]


@cache
def page(lang, vertical=False, em_px=36):
    return set_page(TEXTS[lang], TEST_FACES[lang], vertical, em_px)


def picture(lines, lang="jpn", **style):
    return set_page(lines, TEST_FACES[lang], **{"em_px": 36} | style).grey


@cache
def document(lang, vertical=False):
    return postproc.ocr(page(lang, vertical).grey, lang)


def save(grey, path, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(grey).save(path, **{"dpi": (300, 300)} | options)
    return path


def photocopy(grey, seed=0, level=150):
    noise = np.random.default_rng(seed).normal(0, 22, grey.shape)
    return np.where(cv2.GaussianBlur(grey, (0, 0), 0.9) + noise < level, 0, 255).astype(np.uint8)


def paste(size, *parts):
    """Put pictures, each given with its left and top, on a white sheet of (width, height)."""
    sheet = np.full(size[::-1], 255, np.uint8)
    for grey, left, top in parts:
        window = sheet[top : top + grey.shape[0], left : left + grey.shape[1]]
        np.minimum(window, grey, out=window)
    return sheet


def errors(text, lines):
    return Levenshtein.distance(comparable(text), comparable("".join(lines)))


def run(*arguments, stdin=b"", **options):
    """Run the real command. No call may ever end in a traceback."""
    done = subprocess.run([*CLI, *map(str, arguments)], input=stdin, capture_output=True, timeout=200, **options)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert "Traceback" not in done.stderr, done.stderr
    assert "internal error" not in done.stderr, done.stderr
    return done


def known_miss(reason):
    """Marks a right value that the shipped models do not reach."""
    return pytest.mark.xfail(reason=reason, raises=AssertionError)
