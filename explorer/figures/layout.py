"""Graphviz in a child process, since nothing can stop a layout in this one."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.sax.saxutils import escape

from explorer.errors import ExplorerError
from explorer.figures import fonts
from explorer.search.watch import Incomplete

SECONDS = 60


def render(dot: str, kind: str, seconds: int) -> bytes:
    """The drawing as svg, pdf or png, or its geometry as json."""
    (drawing,) = render_all([dot], kind, seconds)
    if kind == "pdf":  # spaces in place of the date keep every offset, and the file never varies
        return re.sub(rb"/CreationDate \(D:[^)]*\)", lambda date: b" " * len(date[0]), drawing)
    return fonts.embedded(drawing) if kind == "svg" else drawing


def render_all(sources: list[str], kind: str, seconds: int) -> list[bytes]:
    """Several drawings from one child."""
    with tempfile.TemporaryDirectory() as folder:
        targets = [Path(folder, f"{k}.out") for k in range(len(sources))]
        for source, target in zip(sources, targets, strict=True):
            target.with_suffix(".dot").write_text(source, encoding="utf-8")
        settings = Path(folder, "fonts.conf")
        places = "".join(f"<dir>{escape(str(place))}</dir>" for place in fonts.folders())
        cache = f"<cachedir>{escape(str(fonts.cache_folder() or folder))}</cachedir>"
        settings.write_text(f"<fontconfig>{places}{cache}</fontconfig>", encoding="utf-8")
        script = Path(__file__).with_name("layout_child.py")
        try:
            child = subprocess.run(
                [sys.executable, "-P", script, kind, folder, str(seconds)],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=seconds,
                env=os.environ | {"FONTCONFIG_FILE": str(settings)},
            )
        except subprocess.TimeoutExpired:
            raise Incomplete(
                f"the layout passed its limit of {seconds} seconds: draw less, or raise "
                "--layout-seconds"
            ) from None
        if child.returncode or not all(map(Path.exists, targets)):
            *_, cause = ["it crashed", *child.stderr.decode(errors="replace").strip().splitlines()]
            raise ExplorerError(f"Graphviz could not draw the graph: {cause}")
        return [target.read_bytes() for target in targets]
