"""The examples of the README and docs/ do what they show, and their links lead somewhere."""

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
from tests.support import ROOT, mostly_slow, posix_only

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def save_the_files_shown(page):
    """The blocks that follow "Save this as `NAME`:" or "Add this to `NAME`:"."""
    pattern = r"(?:Save\s+this\s+as|Add\s+the?(?:is|se)\s+to)\s+`([\w.]+)`:\s+```\w+\n(.*?)^```"
    for name, text in re.findall(pattern, page.read_text(), re.DOTALL | re.MULTILINE):
        with Path(name).open("a") as file:
            file.write(text)


def name_of(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", mostly_slow(PAGES), ids=name_of)
@posix_only
def test_a_pages_examples_run(page):
    """The lines under a command must be among those it prints, where ... stands for any text."""
    shutil.copytree(ROOT / "configs", "configs")
    save_the_files_shown(page)
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, *shown = example.replace("\\\n", "").splitlines()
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
    exec("".join(blocks(page, "python")), {})
    for text in blocks(page, "toml"):
        assert explorer.read_market(text=text).tick == 5


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_a_pages_links_lead_somewhere(page):
    for file, anchor in re.findall(r'(?:\]\(|src=")([\w./-]*)#?([\w-]*)', page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (file, anchor)


def test_the_readme_links_to_every_page_and_the_source_only_to_pages_that_exist():
    readme = PAGES[0].read_text("utf-8")
    assert all(f"({page.relative_to(ROOT).as_posix()})" in readme for page in PAGES[1:])
    for file in ROOT.glob("explorer/**/*.py"):
        for name in re.findall(r"docs/[\w/]+\.md", file.read_text("utf-8")):
            assert (ROOT / name).exists(), file


def test_the_manual_names_every_claim_and_public_name():
    assert all(f"`{name}`" in (ROOT / "docs/paper.md").read_text() for name in CLAIMS)
    assert all(f"`{name}" in (ROOT / "docs/python.md").read_text() for name in explorer.__all__)
