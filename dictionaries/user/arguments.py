"""Reads the `dictionaries` argument of the library's functions, which holds files, terms or both."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import PurePath

from rapidfuzz.distance import OSA

from dictionaries.errors import InputError, UsageError
from dictionaries.files import StrPath
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import compose, is_cjk_letter
from dictionaries.user.columns import ARROW
from dictionaries.user.files import Parsed, load_dictionaries
from dictionaries.user.terms import Entry, UserDictionary

Terms = Iterable[str] | Mapping[str, str] | Mapping[str, float]
"""A mapping gives each wrong text its replacement, or each term its frequency."""
Dictionaries = StrPath | Terms | Iterable[StrPath | Terms]

_SUFFIXES = (".txt", ".csv", ".tsv", ".xlsx", ".dic", ".dict", ".cjkdict", ".json")
_MOST_FILES = 10
"""A longer list is plainly one of terms, and no file is looked for whose suffix was left out."""


def dictionary_from(
    given: Dictionaries, profile: Profile | None = None, encoding: str | None = None, *, is_master_list: bool = False
) -> UserDictionary:
    """A lone string and every `Path` are files, and the strings of an inner list are terms.

    Any other string is a file if one has that name. If none has, it is a term unless it looks like a file's name.
    """
    if isinstance(given, Mapping):
        return _of_terms(given)
    items = [given] if isinstance(given, str | os.PathLike | UserDictionary) else list(given)
    strings = [item for item in items if isinstance(item, str)]
    files = set(strings) if isinstance(given, str) else set(filter(_exists, strings))
    terms = [string for string in strings if string not in files]
    if mistyped := _mistyped_file(terms, beside_files=bool(files)):
        raise InputError(
            f"{mistyped}: cannot be read: No such file or directory. "
            f"If it is a term, put the terms in a list of their own: dictionaries=[[{mistyped!r}]]"
        )
    sources = [
        item if isinstance(item, str | os.PathLike | UserDictionary) else _of_terms(item)
        for item in items
        if not isinstance(item, str) or item in files
    ]
    return load_dictionaries([*sources, _of_terms(terms)], profile, encoding, is_master_list=is_master_list)


def _exists(name: str) -> bool:
    return os.path.exists(name) and not os.path.isdir(name)


def _mistyped_file(strings: list[str], beside_files: bool) -> str | None:
    """Return a string that names no file, but was probably meant to."""
    # `TCP/IP` or `Canon` may be either, so the other strings decide.
    unclear = [string for string in strings if not any(map(is_cjk_letter, string)) or {"/", "\\"} & set(string)]
    if unclear and (beside_files or 2 * len(unclear) > len(strings)):
        return unclear[0]
    for string in strings:
        suffix = PurePath(string).suffix.lower() if "." in string else ""
        if suffix and any(OSA.distance(suffix, known) <= 1 for known in _SUFFIXES):
            return string
    for string in strings if len(strings) <= _MOST_FILES else ():
        if any(_exists(string + suffix) for suffix in _SUFFIXES):
            return string
    return None


def _of_terms(terms: Terms) -> UserDictionary:
    if not isinstance(terms, Iterable):
        raise UsageError(f"a dictionary is a path, a term or a list of terms, not {terms!r}")
    parsed = Parsed()
    for term in terms:
        if not isinstance(term, str):
            raise UsageError(f"a term is a string, not {term!r}")
        value, text = terms[term] if isinstance(terms, Mapping) else None, compose(term).strip()
        try:
            if isinstance(value, str):
                parsed.add_replacement([text, compose(value)])
            elif ARROW.search(text):
                parsed.add_replacement(ARROW.split(text))
            elif text:
                parsed.add_entry(Entry(text, None if value is None else float(value)))
        except (TypeError, ValueError) as error:
            raise UsageError(f"the term {term!r}: {error}") from None
    return parsed.dictionary
