"""Runs every command and Python example in the README and docs, page by page."""

import re
import shlex

import pytest
from rigs import ROOT

from drivelife.machines.parts import PART_TYPES
from drivelife.sim.cli import invoke

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, namespace = page.read_text(encoding="utf-8"), {}
    for language, title, code in BLOCK.findall(text):
        if title:
            (tmp_path / title).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(code, namespace)
        elif language == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                program, *arguments = shlex.split(line, comments=True)
                assert program == "drivelife", "put set-up commands in a `console` block"
                invoke(arguments, standalone=False)
    for target in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / target).exists()


def test_the_part_reference_names_every_type_and_key():
    words = set(
        re.findall(
            r"\w+", " ".join(re.findall(r"`(.+?)`", (ROOT / "docs/parts.md").read_text("utf-8")))
        )
    )
    needed = {word for name, kind in PART_TYPES.items() for word in (name, *kind.parameter_names())}
    assert needed - words == set()
