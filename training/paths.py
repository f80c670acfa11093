"""Where training reads its text, keeps its scratch files and writes the models."""

import os
import zlib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CORPUS = Path(os.environ.get("CJKPOST_CORPUS", ROOT.parent / "shared" / "corpus"))
PDFS = Path(os.environ.get("CJKPOST_PDFS", ROOT.parent / "shared" / "pdfs"))
WORK = Path(os.environ.get("CJKPOST_WORK", ROOT / "build" / "training"))
GLYPH_DATA = ROOT / "spotter" / "data"
LANGUAGE_DATA = ROOT / "dictionaries" / "data"


def is_held_out(path: Path) -> bool:
    """Whether a PDF of `PDFS/train` is kept from training, to measure on. One document in eight is."""
    return zlib.crc32(path.stem.encode()) % 8 == 0
