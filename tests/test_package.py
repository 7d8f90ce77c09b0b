import ast
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT

ROOMS = ["runtime", "auction", "search", "verify", "formats", "figures", "api", "cli"]


def test_rooms_import_only_from_those_above_them():
    for k, room in enumerate(ROOMS):
        for file in (ROOT / "explorer" / room).rglob("*.py"):
            nodes = [
                x for x in ast.walk(ast.parse(file.read_text())) if isinstance(x, ast.ImportFrom)
            ]
            names = [f"{node.module}.{alias.name}" for node in nodes for alias in node.names]
            rooms = {name.split(".")[1] for name in names if name.startswith("explorer.")}
            assert rooms <= {*ROOMS[: k + 1]}, file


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
