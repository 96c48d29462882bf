"""Scenario files to hand to the user."""

import tomllib
from typing import Any

import tomlkit

from .builtins import builtin_paths
from .loading import Source, load_scenario, merge, override, split_key


def editable_text(name: str) -> str:
    """A built-in as one commented file, with its base merged in."""
    text = builtin_paths()[name].read_text(encoding="utf-8")
    changes = tomllib.loads(text)
    if "extends" not in changes:
        return text
    document = tomlkit.parse(editable_text(changes.pop("extends")))
    merge(document, changes)
    heading, body = text.partition("format =")[0], tomlkit.dumps(document).partition("format =")
    return heading + "".join(body[1:])


def with_origin(
    source: Source, overrides: dict[str, Any], values: dict[str, Any], origin: str
) -> str:
    """The whole scenario as TOML, with these values set and listed under this origin."""
    document = load_scenario(source, overrides).document
    for key, value in values.items():
        override(document, key, value)
        *path, name = split_key(key)
        table = document
        for step in path:
            table = table[int(step)] if isinstance(table, list) else table[step]
        if path[-1:] not in (["positions"], ["parts"]):  # tables of names have no origins
            table.setdefault("origin", {}).setdefault(origin, []).append(name)
    return tomlkit.dumps(document)
