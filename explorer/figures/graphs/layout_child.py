"""Run by `layout` as a script: it turns a JSON list of DOT texts into one of layouts."""

import ctypes
import faulthandler
import json
import signal
import sys

if __name__ == "__main__":
    # Python's handlers and threads would wait for Graphviz. So the system ends this process: at a
    # signal, on Linux with its parent, and everywhere when its time is up.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(1, signal.SIGKILL)  # PR_SET_PDEATHSIG
    faulthandler.dump_traceback_later(int(sys.argv[1]) + 2, exit=True)
    from pygraphviz import AGraph

    layouts = (AGraph(string=x).draw(format="json0", prog="dot") for x in json.load(sys.stdin))
    sys.stdout.buffer.write(b"[%s]" % b",".join(layouts))
