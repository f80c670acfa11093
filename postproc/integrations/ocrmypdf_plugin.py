"""The OCRmyPDF plugin. OCRmyPDF loads it on every run, so it imports little and acts only on `--cjkpost`."""

from __future__ import annotations

from argparse import ArgumentParser
from typing import Any

from ocrmypdf import hookimpl

from spotter.libraries import load_without_traces


def _wanted(options: Any) -> bool:
    return options is not None and bool(getattr(options, "cjkpost", False))


@hookimpl
def add_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("cjkpost", "Corrected OCR for Chinese, Japanese and Korean")
    group.add_argument("--cjkpost", action="store_true", help="Read pages with cjkpost.")
    group.add_argument(
        "--cjkpost-dict", action="append", metavar="FILE", help="Use this dictionary. You may repeat this option."
    )
    group.add_argument("--cjkpost-fast", action="store_true", help="Ask Tesseract only where cjkpost is in doubt.")


@hookimpl
def check_options(options: Any) -> None:
    from ocrmypdf.exceptions import BadArgsError

    if _wanted(options):
        load_without_traces()
        from postproc.integrations.ocrmypdf_engine import prepare

        prepare(options)
    elif getattr(options, "cjkpost_dict", None):
        raise BadArgsError("--cjkpost-dict needs --cjkpost")
    elif getattr(options, "cjkpost_fast", False):
        raise BadArgsError("--cjkpost-fast needs --cjkpost")


@hookimpl(tryfirst=True)
def get_ocr_engine(options: Any) -> Any:
    if not _wanted(options):
        return None
    from postproc.integrations.ocrmypdf_engine import Engine

    return Engine()
