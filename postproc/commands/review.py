"""`cjkpost review`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Argument, Context, Option

from dictionaries.errors import InputError, UsageError
from postproc.batch.job import sink
from postproc.batch.plan import PIPED_FILE, Destination, find_files, refuse_overwriting, shown_name
from postproc.commands import options
from postproc.commands.batches import conclude
from postproc.commands.console import log
from postproc.commands.inputs import with_standard_input
from postproc.commands.scans import scans_by_input, scans_in

if TYPE_CHECKING:
    from postproc.pipeline.from_image import Settings

_MOST_EMBEDDED_PAGES = 50
"""Some 25 MB. A longer document opens slowly as one file, so in an output folder its pages go beside it."""


class _Options(NamedTuple):
    images: list[Path]
    decisions: list[Path]
    dictionaries: list[Path]
    settings: Settings
    doubt_below: float

    def scans_for(self, files: dict[Path, Path], destination: Destination) -> dict[Path, tuple[Path, ...]]:
        """Return the scans that `--image` gives each input."""
        if not any(path.is_dir() for path in self.images):
            if self.images and len(files) > 1:
                raise UsageError("--image FILE goes with one input; for a folder, give the folder of its scans")
            return dict.fromkeys(files, tuple(self.images))
        if len(self.images) > 1:
            raise UsageError("give --image one folder, or else files")
        scans = scans_in(self.images[0], destination, None)
        return scans_by_input(files, self.images[0], scans, self.settings.language.profile, None)

    @property
    def files(self) -> list[Path]:
        return [*self.images, *self.decisions, *self.dictionaries]


def review(
    context: Context,
    source: Annotated[
        Path,
        Argument(
            metavar="INPUT",
            help="Review this OCR file, image or PDF, or this folder of OCR files; - is an image on standard input.",
            show_default=False,
        ),
    ],
    images: Annotated[
        list[Path] | None,
        Option(
            "--image",
            metavar="IMAGE",
            help="Show this scan, or look for scans in this folder, if the result does not lead to them. "
            "You may repeat this option.",
        ),
    ] = None,
    output: options.Output = None,
    decisions: Annotated[
        list[Path] | None,
        Option("--decisions", metavar="FILE", help="Go on from these decisions. You may repeat this option."),
    ] = None,
    lang: options.Lang = None,
    dictionaries: options.Dictionaries = None,
    doubt_below: Annotated[
        float, Option("--doubt-below", min=0, max=1, metavar="P", help="Mark characters less sure than this.")
    ] = 0.9,
) -> None:
    """Write an HTML page for proofreading a document or a folder against its scans."""
    destination = Destination.parse(output, [source])
    settings = options.reading_settings(lang, dictionaries)
    given = _Options(images or [], decisions or [], dictionaries or [], settings, doubt_below)
    if not source.is_dir():
        file = destination.folder / f"{source.stem}.html" if destination.folder else destination.file
        (source,) = with_standard_input([source], context)
        _review_document(source, file, destination, given)
    elif destination.folder:
        _review_folder(source, destination.folder, given)
    else:
        raise UsageError("a folder's review is a folder too: give -o DIR/")


def _review_document(source: Path, output: Path | None, destination: Destination, given: _Options) -> None:
    from postproc.review import writing
    from postproc.review.decisions import decisions_by_input
    from postproc.review.inputs import load_input
    from postproc.review.page_data import outline

    decisions = decisions_by_input(given.decisions, [source]).get(source)
    place = Path(source.name)
    loaded = load_input(source, place, given.scans_for({source: place}, destination).get(source, ()), given.settings)
    if source.name == PIPED_FILE:
        loaded = loaded._replace(name=shown_name(source), document=replace(loaded.document, source=shown_name(source)))
    refuse_overwriting([output], [source, *(scan.path for scan in loaded.scans if scan), *given.files])
    data = outline(loaded.name, loaded.document, decisions, given.doubt_below)
    pages, pages_folder = loaded.page_details(given.doubt_below), None
    if output and destination.folder and len(loaded.document.pages) > _MOST_EMBEDDED_PAGES:
        pages_folder = output.with_suffix(".pages")
        writing.write_pages(pages_folder, data["key"], pages)
        writing.remove_other_pages(pages_folder, [data])
    with sink(output) as file:
        file.write(writing.html(loaded.document.source, [data], pages_folder))
        if not pages_folder:
            file.writelines(writing.embedded_pages(data["key"], pages))


def _review_folder(source: Path, output: Path, given: _Options) -> None:
    from postproc.formats.registry import TEXT_SUFFIXES
    from postproc.review import writing
    from postproc.review.decisions import decisions_by_input
    from postproc.review.inputs import load_input, one_format_each
    from postproc.review.page_data import outline

    files = one_format_each(find_files([source], TEXT_SUFFIXES, output, passed_over=[]))
    if not files:
        raise InputError(f"{source}: the folder holds no OCR results; `cjkpost ocr -f json` makes them")
    index, pages_folder = output / "index.html", output / "index.pages"
    refuse_overwriting([index], [*files, *given.files])
    decisions = decisions_by_input(given.decisions, files)
    scans = given.scans_for(files, Destination(folder=output))
    outlines, failures = [], []
    for path, place in files.items():
        try:
            loaded = load_input(path, place, scans.get(path, ()), given.settings)
            data = outline(loaded.name, loaded.document, decisions.get(path), given.doubt_below)
        except InputError as error:
            failures.append(str(error))
            continue
        writing.write_pages(pages_folder, data["key"], loaded.page_details(given.doubt_below))
        outlines.append(data)
        log.debug("%s: %d pages", path, len(loaded.document.pages))
    if outlines:
        outlines.sort(key=lambda data: -data["doubt"])
        with sink(index) as file:
            file.write(writing.html(source.resolve().name, outlines, pages_folder, is_folder=True))
        writing.remove_other_pages(pages_folder, outlines)
        log.info("open %s", index)
    conclude(failures)
