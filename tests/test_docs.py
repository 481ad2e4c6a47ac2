"""The code in the docs and the docstrings runs, and the docs' links lead somewhere."""

import doctest
import importlib
import re
from pathlib import Path

import pytest

import fasthare_ocean
from fasthare_ocean._engine.catalogue import RULES

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def python_blocks(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", [*filter(python_blocks, PAGES)], ids=lambda page: page.name)
def test_code_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for block in python_blocks(page):
        exec(compile(block, page.name, "exec"), namespace)
    assert any("fasthare_ocean" in str(getattr(v, "__module__", "")) for v in namespace.values())


def test_the_readme_shows_what_its_code_prints(capsys):
    (code,) = python_blocks(PAGES[0])
    exec(code, {})
    assert f"```text\n{capsys.readouterr().out}```" in PAGES[0].read_text("utf-8")


@pytest.mark.parametrize(
    "page", [*PAGES, ROOT / "CHANGELOG.md", *ROOT.glob("benchmarks/*.md")], ids=lambda p: p.name
)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_docstring_examples():
    names = {getattr(fasthare_ocean, name).__module__ for name in fasthare_ocean.__all__}
    results = [doctest.testmod(importlib.import_module(name)) for name in sorted(names)]
    assert sum(result.attempted for result in results) > 10
    assert sum(result.failed for result in results) == 0


def test_everything_public_is_documented():
    api, *pages = (
        (ROOT / "docs" / name).read_text("utf-8") for name in ("api.md", "rules.md", "bounds.md")
    )
    assert [name for name in fasthare_ocean.__all__ if f"`{name}" not in api] == []
    assert [name for name in RULES if f"`{name}`" not in "".join(pages)] == []
