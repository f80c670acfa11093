"""Where training reads its text, keeps its scratch files and writes the models."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CORPUS = Path(os.environ.get("CJKPOST_CORPUS", ROOT.parent / "shared" / "corpus"))
WORK = Path(os.environ.get("CJKPOST_WORK", ROOT / "build" / "training"))
GLYPH_DATA = ROOT / "spotter" / "data"
LANGUAGE_DATA = ROOT / "dictionaries" / "data"
