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
