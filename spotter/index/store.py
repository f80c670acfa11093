"""An index of many pages: an SQLite file with each page's `PageIndex`, which grows without a rebuild."""

from __future__ import annotations

import os
import sqlite3
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import permutations
from pathlib import Path
from typing import Literal, NamedTuple

from dictionaries.errors import InputError
from dictionaries.files import StrPath
from dictionaries.language.profiles import PROFILES, LanguageChoice, Profile
from spotter.digests import digest, file_digest
from spotter.index.entry import PageIndex

VERSION = 2
_APPLICATION = 0x434A4B70
"""Spells "CJKp"."""
_FIRST_SCHEMA = f"""
PRAGMA application_id = {_APPLICATION};
CREATE TABLE files (name BLOB PRIMARY KEY, fingerprint TEXT NOT NULL);
CREATE TABLE pages (
    name BLOB NOT NULL, page INTEGER NOT NULL, lang TEXT, cells BLOB NOT NULL, PRIMARY KEY (name, page)
);
"""
_UPGRADES = (_FIRST_SCHEMA, "ALTER TABLE files ADD COLUMN size_and_time TEXT;")
"""The one at index n leads from version n to the next."""

Staleness = Literal["changed", "gone"]


class StoredPage(NamedTuple):
    file: str
    number: int
    """From 0."""
    profile: Profile | None
    entry: PageIndex


class NewPage(NamedTuple):
    number: int
    lang: str | None
    dumped_entry: bytes


def stamp(content_digest: str, language: LanguageChoice) -> str:
    """Return what tells whether a file is indexed as it is now. It names no release, so later ones keep old pages."""
    return digest(*language.identity, content_digest)


def _size_and_time(name: str) -> str:
    status = os.stat(name)
    return f"{status.st_size} {status.st_mtime_ns}"


def _every_language_choice() -> Iterator[LanguageChoice]:
    yield LanguageChoice()
    for count in range(1, len(PROFILES) + 1):
        for first, *others in permutations(PROFILES.values(), count):
            yield from (LanguageChoice(first, vertical, tuple(others)) for vertical in (None, True))


class Index:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def has(self, name: str, fingerprint: str) -> bool:
        """Whether the file is indexed as it is now."""
        query = "SELECT 1 FROM files WHERE name = ? AND fingerprint = ?"
        return self._connection.execute(query, [os.fsencode(name), fingerprint]).fetchone() is not None

    def store(self, name: str, fingerprint: str, pages: Iterable[NewPage], check: Callable[[], None]) -> None:
        """Put in a file's pages, all together or not at all. An empty fingerprint says that some are missing.

        `check` raises if the file is no longer the one that the pages come from.
        """
        key = os.fsencode(name)
        with self._connection:
            self._connection.execute("DELETE FROM pages WHERE name = ?", [key])
            self._connection.executemany("INSERT INTO pages VALUES (?, ?, ?, ?)", ((key, *page) for page in pages))
            size_and_time = _size_and_time(name) if os.path.exists(name) else None
            check()
            self._connection.execute("INSERT OR REPLACE INTO files VALUES (?, ?, ?)", [key, fingerprint, size_and_time])

    def pages(self) -> Iterator[StoredPage]:
        rows = self._connection.execute("SELECT name, page, lang, cells FROM pages ORDER BY name, page")
        for name, number, lang, segments in rows:
            yield StoredPage(os.fsdecode(name), number, PROFILES.get(lang), PageIndex.loads(segments))

    def files(self) -> dict[str, bool]:
        """Return each file's name, and whether all its pages are indexed."""
        rows = self._connection.execute("SELECT name, fingerprint FROM files ORDER BY name")
        return {os.fsdecode(name): bool(fingerprint) for name, fingerprint in rows}

    def staleness(self, name: str) -> Staleness | None:
        """Say whether an indexed file has changed or gone since. None if it has not, or if that cannot be told."""
        row = self._connection.execute("SELECT * FROM files WHERE name = ?", [os.fsencode(name)]).fetchone()
        _, fingerprint, size_and_time = (*row, None)[:3]  # Version 1 has no third column.
        try:
            if size_and_time == _size_and_time(name):
                return None
            content = file_digest(name)
        except (FileNotFoundError, NotADirectoryError):
            return "gone"
        except (OSError, InputError):
            return None  # It is there, but not for this user to read.
        if not fingerprint:
            return "changed" if size_and_time else None
        # A copied or restored file has a new time and the old content. The fingerprint also holds a language.
        same = any(stamp(content, choice) == fingerprint for choice in _every_language_choice())
        return None if same else "changed"

    def prune(self) -> list[str]:
        """Remove the files that have changed or gone, and return their names."""
        stale = [name for name in self.files() if self.staleness(name)]
        # People prune to be rid of a document's text, which SQLite would leave in the file's free pages.
        self._connection.execute("PRAGMA secure_delete = ON")
        with self._connection:
            keys = [[os.fsencode(name)] for name in stale]
            for table in ("pages", "files"):
                self._connection.executemany(f"DELETE FROM {table} WHERE name = ?", keys)
        return stale


@contextmanager
def open_index(path: StrPath, create: bool = False) -> Iterator[Index]:
    """`create` opens the index for writing: it is made, or upgraded. Searching changes nothing."""
    if not create and not os.path.isfile(path):
        raise InputError(f"{path}: no such index: make it with `cjkpost index`")
    try:
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(os.path.abspath(path))) as connection:
            page_count, application, version = (
                connection.execute(f"PRAGMA {name}").fetchone()[0]
                for name in ("page_count", "application_id", "user_version")
            )
            is_new = create and not page_count
            if not is_new:
                if application != _APPLICATION:
                    raise InputError(f"{path}: not a cjkpost index")
                if not 1 <= version <= VERSION:
                    raise InputError(f"{path}: index format {version} is unknown to this release: upgrade cjkpost")
            if create and version < VERSION:
                steps = "".join(_UPGRADES[version:])
                connection.executescript(f"BEGIN; {steps} PRAGMA user_version = {VERSION}; COMMIT;")
            yield Index(connection)
    except (sqlite3.Error, zlib.error, FileExistsError, NotADirectoryError, PermissionError) as error:
        raise InputError(f"{path}: cannot be used as an index: {error}") from error
