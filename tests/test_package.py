"""The package as it is built and installed: its wheel, dependencies, version and names."""

import os
import re
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import explorer
from explorer.runtime.version import VERSION
from tests.support import ROOT, posix_only


@pytest.mark.slow
@posix_only
@pytest.mark.skipif(not os.environ.get("CI"), reason="it installs from the network: set CI=true")
def test_the_wheel_and_a_git_url_work_in_a_new_environment(tmp_path):
    def call(*command, **setting):
        ran = subprocess.run(command, capture_output=True, text=True, env=os.environ | setting)
        assert ran.returncode == 0, ran.stderr
        return ran

    def installed():
        return {*Path("env").glob("lib/*/site-packages/explorer/**/*")}

    call(sys.executable, "-m", "build", "--outdir", "dist", ROOT)
    call(sys.executable, "-m", "venv", "env")
    pip = ["env/bin/pip", "install", "--no-compile"]
    for source in (
        [*Path("dist").glob("*.whl")],
        ["--force-reinstall", "--no-deps", f"git+{ROOT.as_uri()}"],
    ):
        call(*pip, *source)
        call("env/bin/explorer", "explore", "example1", "-o", "figure.pdf", "-o", "page.html")
        assert Path("figure.pdf").read_bytes().startswith(b"%PDF")
        Path("figure.pdf").unlink()
    assert call("env/bin/python", "-m", "explorer", "--version").stdout.startswith(
        "auction-explorer "
    )
    assert "py.typed" in {path.name for path in installed()}

    # Permissions mean nothing to root, so this shows that nothing is written there.
    before = installed()
    quiet = {"PYTHONDONTWRITEBYTECODE": "1", "NUMBA_CACHE_DIR": ""}
    first, second, homeless = (
        call(
            "env/bin/explorer",
            "prove",
            ROOT / "tests/markets/huge/16x8.csv",
            XDG_CACHE_HOME=str(cache),
            **quiet,
        ).stderr
        for cache in (tmp_path / "cache", tmp_path / "cache", tmp_path / "page.html")
    )
    assert "Compiling" in first and not second and "not kept" in homeless
    assert installed() == before


def required():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    return map(Requirement, listed)


def test_every_package_that_is_imported_is_declared():
    source = "".join(file.read_text("utf-8") for file in ROOT.glob("explorer/**/*.py"))
    tops = re.findall(r"^ *(?:import|from(?=.* import )) (\w+)", source, re.MULTILINE)
    providers = metadata.packages_distributions()
    used = {name.lower().replace("_", "-") for top in tops for name in providers.get(top, ())}
    assert "numba" in used
    assert used <= {"auction-explorer", "distributed", *(x.name for x in required())}


def test_the_version_is_the_same_everywhere(run):
    assert run("--version").out == f"auction-explorer {VERSION}\n"
    assert explorer.__version__ == VERSION
    assert f"\nversion: {VERSION}\n" in (ROOT / "CITATION.cff").read_text()


def test_the_public_names_are_there_though_loaded_late():
    script = "from explorer import *; import explorer; print(Market.__name__, *dir(explorer))"
    names = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {*explorer.__all__} < {*names}
    assert not hasattr(explorer, "nothing")
