"""What earlier releases wrote. Each folder in data/ was made by its own release, and must never be made again."""

import json

from training.paths import ROOT

RELEASES = ("0.1.0", "0.2.0")


def data_of(release):
    return ROOT / "tests" / "data" / release


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def stored(release, name):
    text = (data_of(release) / name).read_text(encoding="utf-8")
    return json_lines(text) if name.endswith(".jsonl") else json.loads(text)


def holds(new, old):
    """Whether all of the old JSON is in the new, which may have more fields."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items() if key != "version")
    return len(new) == len(old) and all(map(holds, new, old)) if isinstance(old, list) else new == old


def _fields(value, path=""):
    if isinstance(value, dict):
        return {name for key, inner in value.items() for name in {f"{path}/{key}", *_fields(inner, f"{path}/{key}")}}
    return {name for inner in value for name in _fields(inner, path)} if isinstance(value, list) else set()


def lost_fields(new, old):
    # The kinds of evidence differ from one correction to the next.
    return {name for name in _fields(old) - _fields(new) if "/evidence/" not in name}
