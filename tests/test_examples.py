"""The examples in the README, the manual and the docstrings run.

Blocks fenced as `py` need a cluster, so they are only compiled.
"""

import doctest
import importlib
import pkgutil
import re
import shlex
from pathlib import Path

import pytest
from matplotlib import pyplot

import riviera_rs as rv
from riviera_rs.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = [
    name
    for _, name, _ in pkgutil.walk_packages(rv.__path__, "riviera_rs.")
    if not name.endswith("__main__")
]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    yield
    pyplot.close("all")  # matplotlib warns once more than twenty figures are open


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page):
    names = {"__name__": "example"}
    for language, code in blocks(page):
        if language == "python":
            exec(compile(code, str(page), "exec"), names)
        elif language == "py":
            compile(code, str(page), "exec")
        elif language == "sh":
            for command in re.findall(r"^riviera (.*)", code.replace("\\\n", ""), re.MULTILINE):
                assert main(shlex.split(command, comments=True)) == 0, command
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists()


def test_docstrings():
    public = {name: getattr(rv, name) for name in (*rv.__all__, "exact", "theory", "plot")}
    results = [
        doctest.testmod(importlib.import_module(name), extraglobs={"rv": rv, **public})
        for name in MODULES
    ]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 20


def test_the_reference_names_everything_public():
    text = (ROOT / "docs" / "api.md").read_text("utf-8")
    names = [*rv.__all__, *rv.exact.__all__, *rv.theory.__all__, *rv.plot.__all__, *dir(rv.Run)]
    public = [name for name in names if not name.startswith("_")]
    assert [name for name in public if not re.search(rf"[`.]{name}[`(]", text)] == []
