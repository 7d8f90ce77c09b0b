"""The examples of the README and docs/ do what they show, and their links lead somewhere."""

import builtins
import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import explorer
from explorer.verify.claims.catalogue import CLAIMS
from tests.support import ROOT, posix_only

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@posix_only
def test_a_pages_examples_run(page):
    """The lines under a command must be among those it prints, where ... stands for any text."""
    shutil.copytree(ROOT / "configs", "configs")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, *shown = example.splitlines()
        ran = subprocess.run(
            ["bash", "-c", command], capture_output=True, text=True, env=environment
        )
        status = re.search(r"# exits (\d)", command)
        assert ran.returncode == (int(status[1]) if status else 0), (command, ran.stderr)
        for line in shown:
            pattern = re.escape(line).replace(r"\.\.\.", ".*")
            assert re.search(f"^{pattern}$", ran.stdout + ran.stderr, re.MULTILINE), (line, ran)
    examples = doctest.DocTestParser().get_doctest(
        "".join(blocks(page, "pycon")), {}, page.name, "", 0
    )
    assert doctest.DocTestRunner().run(examples).failed == 0
    for code in blocks(page, "python"):
        exec(code, {})
    for text in blocks(page, "toml"):
        assert explorer.read_market(text=text).tick == 5
    for link in re.findall(r'(?:\]\(|src=")([\w./-]+)', page.read_text()):
        assert (page.parent / link).exists(), link


def test_the_manual_names_every_claim_and_public_name():
    assert all(f"`{name}`" in (ROOT / "docs/paper.md").read_text() for name in CLAIMS)
    assert all(f"`{name}" in (ROOT / "docs/python.md").read_text() for name in explorer.__all__)


def test_the_architecture_page_names_only_files_and_types_that_exist():
    page = (ROOT / "docs/architecture.md").read_text()
    files = [*ROOT.glob("explorer/**/*.py"), *ROOT.glob("tests/**/*.py")]
    for name in re.findall(r"`([\w/]+\.py)`", page):
        assert any(file.as_posix().endswith(f"/{name}") for file in files), name
    source = "".join(file.read_text("utf-8") for file in ROOT.glob("explorer/**/*.py"))
    for name in set(re.findall(r"`([A-Z][a-z]\w+)", page)) - set(dir(builtins)):
        assert re.search(rf"^(class {name}\b|{name}: TypeAlias)", source, re.MULTILINE), name
