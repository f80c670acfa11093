"""An index of many pages: an SQLite file with each page's `PageIndex`, which grows without a rebuild."""

from __future__ import annotations

import os
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from dictionaries.base.errors import InputError
from dictionaries.base.files import StrPath
from dictionaries.language.profiles import PROFILES, Profile
from spotter.index.entry import PageIndex

VERSION = 1
_APPLICATION = 0x434A4B70
_SCHEMA = f"""
BEGIN;
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {VERSION};
CREATE TABLE files (name BLOB PRIMARY KEY, fingerprint TEXT NOT NULL);
CREATE TABLE pages (
    name BLOB NOT NULL, page INTEGER NOT NULL, lang TEXT, cells BLOB NOT NULL, PRIMARY KEY (name, page)
);
COMMIT;
"""


class StoredPage(NamedTuple):
    file: str
    number: int
    """From 0."""
    profile: Profile | None
    entry: PageIndex


class Index:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def has(self, name: str, fingerprint: str) -> bool:
        """Whether the file is indexed as it is now."""
        row = self._connection.execute("SELECT fingerprint FROM files WHERE name = ?", [os.fsencode(name)]).fetchone()
        return bool(row and row[0] == fingerprint)

    def store(self, name: str, fingerprint: str, pages: Iterable[tuple[int, str | None, bytes]]) -> None:
        """Put in a file's pages, as (index, language, dumped `PageIndex`), all together or not at all."""
        key = os.fsencode(name)
        with self._connection:
            self._connection.execute("DELETE FROM pages WHERE name = ?", [key])
            self._connection.executemany("INSERT INTO pages VALUES (?, ?, ?, ?)", ((key, *page) for page in pages))
            self._connection.execute("INSERT OR REPLACE INTO files VALUES (?, ?)", [key, fingerprint])

    def pages(self) -> Iterator[StoredPage]:
        for name, number, lang, cells in self._connection.execute("SELECT * FROM pages ORDER BY name, page"):
            yield StoredPage(os.fsdecode(name), number, PROFILES.get(lang), PageIndex.loads(cells))


@contextmanager
def open_index(path: StrPath, create: bool = False) -> Iterator[Index]:
    if not create and not os.path.isfile(path):
        raise InputError(f"{path}: no such index: make it with `cjkpost index`")
    try:
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(os.path.abspath(path))) as connection:
            if create and not connection.execute("PRAGMA page_count").fetchone()[0]:
                connection.executescript(_SCHEMA)
            application, version = (
                connection.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")
            )
            if application != _APPLICATION:
                raise InputError(f"{path}: not a cjkpost index")
            if version != VERSION:
                raise InputError(f"{path}: index format {version} is unknown to this release: upgrade cjkpost")
            yield Index(connection)
    except (sqlite3.Error, zlib.error, FileExistsError, NotADirectoryError, PermissionError) as error:
        raise InputError(f"{path}: cannot be used as an index: {error}") from error
