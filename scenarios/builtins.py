"""The scenario files that ship with the package."""

import tomllib
from pathlib import Path


def builtin_paths() -> dict[str, Path]:
    paths = Path(__file__).with_name("builtin").glob("*.toml")
    return {path.stem: path for path in sorted(paths, key=lambda path: path.stem)}


def builtin_titles() -> dict[str, str]:
    return {
        name: tomllib.loads(path.read_text(encoding="utf-8"))["title"]
        for name, path in builtin_paths().items()
    }
