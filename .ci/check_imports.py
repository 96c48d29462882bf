"""Fail if a folder imports from one below it, or if the kernels import a library they should not."""

import ast
import sys
from importlib.util import resolve_name
from pathlib import Path

ORDER = ["kernels", "machines", "scenarios", "results", "sim"]
KERNEL_LIBRARIES = {"drivelife", "llvmlite", "numba", "numpy", *sys.stdlib_module_names}
ROOT = Path(__file__).parents[1]


def imported_names(path):
    package = ".".join(["drivelife", *path.relative_to(ROOT).parent.parts])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((node.lineno, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from ((node.lineno, f"{module}.{alias.name}") for alias in node.names)


def faults():
    for rank, folder in enumerate(ORDER):
        for path in sorted((ROOT / folder).rglob("*.py")):
            for line, name in imported_names(path):
                top, second = [*name.split("."), ""][:2]
                upwards = top == "drivelife" and second not in ORDER[: rank + 1]
                if upwards or (folder == "kernels" and top not in KERNEL_LIBRARIES):
                    yield f"{path.relative_to(ROOT)}:{line}: {folder}/ may not import {name}"


if __name__ == "__main__":
    found = list(faults())
    print(*found or ["Imports run one way: " + " <- ".join(ORDER)], sep="\n")
    sys.exit(bool(found))
