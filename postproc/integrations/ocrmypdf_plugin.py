"""The OCRmyPDF plugin. OCRmyPDF loads it on every run, so it imports little and acts only on `--cjkpost`."""

from __future__ import annotations

from argparse import ArgumentParser
from collections.abc import Generator
from inspect import signature
from pathlib import Path
from typing import Any

from ocrmypdf import hookimpl, pluginspec

from spotter.libraries import load_without_traces


def _wanted(options: Any) -> bool:
    """`--ocr-engine none` asks for no OCR at all, and wins over a `--cjkpost` that stands in a program's settings."""
    return bool(getattr(options, "cjkpost", False)) and getattr(options, "ocr_engine", None) != "none"


def _our_engine() -> Any:
    from postproc.integrations.ocrmypdf_engine import Engine

    return Engine()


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
    elif not getattr(options, "cjkpost", False):
        for name in ("dict", "fast"):
            if getattr(options, f"cjkpost_{name}", None):
                raise BadArgsError(f"--cjkpost-{name} needs --cjkpost")


class _EngineByOptions:
    """Stands in for the engine that OCRmyPDF would use, and turns to ours in each call whose options ask for it."""

    def __init__(self, usual: Any) -> None:
        self._usual = usual

    def _chosen(self, options: Any) -> Any:
        return _our_engine() if _wanted(options) else self._usual

    def __getattr__(self, name: str) -> Any:
        return getattr(self._usual, name)

    def __str__(self) -> str:
        return str(self._usual)

    def creator_tag(self, options: Any) -> str:
        return self._chosen(options).creator_tag(options)

    def generate_pdf(self, input_file: Path, output_pdf: Path, output_text: Path, options: Any) -> None:
        engine = self._chosen(options)
        engine.generate_pdf(input_file=input_file, output_pdf=output_pdf, output_text=output_text, options=options)

    def generate_hocr(self, input_file: Path, output_hocr: Path, output_text: Path, options: Any) -> None:
        engine = self._chosen(options)
        engine.generate_hocr(input_file=input_file, output_hocr=output_hocr, output_text=output_text, options=options)


# A hook that names an argument which its release does not pass stops every run of OCRmyPDF. `options` came with 17.
if "options" in signature(pluginspec.get_ocr_engine).parameters:

    @hookimpl(tryfirst=True)
    def get_ocr_engine(options: Any) -> Any:
        return _our_engine() if _wanted(options) else None

else:

    @hookimpl(hookwrapper=True)
    def get_ocr_engine() -> Generator[None, Any, None]:  # type: ignore[misc]
        outcome = yield
        if outcome.excinfo is None:
            outcome.force_result(_EngineByOptions(outcome.get_result()))
