"""Run by `layout` as a script: it draws every .dot file of a folder."""

import signal
import sys
from pathlib import Path

if __name__ == "__main__":
    import pygraphviz

    kind, folder, seconds = sys.argv[1:]
    # Python's handlers would wait for Graphviz. The alarm ends a child whose parent was killed.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if hasattr(signal, "alarm"):
        signal.alarm(int(seconds) + 2)
    for source in Path(folder).glob("*.dot"):
        graph = pygraphviz.AGraph(string=source.read_text(encoding="utf-8"))
        if kind == "png":
            graph.graph_attr.update(dpi="200", size="36,36")
        graph.draw(str(source.with_suffix(".out")), format=kind, prog="dot")
