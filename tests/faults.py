"""Plant each fault of faults.toml in a copy of the source, and see that its tests fail.

python -m tests.faults [WORD...] takes only the faults whose names hold one of the words. It exits
with 1 if a fault survives, if one no longer fits the source, or if the tests fail with none.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).parent.parent
KNOWN_ANSWERS = Path("explorer/search/known_answers.py")
FAILED = 1
"""pytest has other statuses for tests that it cannot find or import."""


def pytest(copy, tests, **setting):
    command = [sys.executable, "-m", "pytest", "-xq", "--tb=short", "-p", "no:cacheprovider"]
    command += ["--show-capture=no"]
    command += [f"tests/{test}" for test in dict.fromkeys(tests)]
    environment = os.environ | {"PYTHONPATH": str(copy)} | setting
    return subprocess.run(command, cwd=copy, env=environment, capture_output=True, text=True)


def write(file, text):
    """Python would take an edit of the same length, in the same second, for no edit."""
    file.write_text(text, "utf-8")
    for compiled in file.parent.glob(f"__pycache__/{file.stem}.*"):
        compiled.unlink()


def caught(copy, fault):
    file = copy / "explorer" / fault["file"]
    sound = file.read_text("utf-8")
    write(file, sound.replace(fault["old"], fault["new"]))
    setting = {}
    if "kernels/" in fault["file"]:
        # A kernel with a fault is compiled anew, and kept out of the user's cache. The tests are
        # on trial here, so the check of new machine code must not refuse the kernel before them.
        setting = {"NUMBA_CACHE_DIR": str(copy / "cache")}
        write(copy / KNOWN_ANSWERS, "")
    ran = pytest(copy, fault["tests"], **setting)
    write(file, sound)
    write(copy / KNOWN_ANSWERS, (ROOT / KNOWN_ANSWERS).read_text("utf-8"))
    broken = any(word in ran.stdout for word in ("NameError", "SyntaxError", "not be compiled"))
    if broken or ran.returncode not in (0, FAILED):
        sys.exit(f"{ran.stdout}{ran.stderr}\nthis fault does not run: {fault['name']}")
    return ran.returncode == FAILED


def is_stale(fault):
    file = ROOT / "explorer" / fault["file"]
    return not file.exists() or file.read_text("utf-8").count(fault["old"]) != 1


def main(words):
    faults = tomllib.loads((ROOT / "tests" / "faults.toml").read_text("utf-8"))["fault"]
    if stale := [f"  {x['file']}: {x['name']}" for x in faults if is_stale(x)]:
        sys.exit("\n".join(["the old text of these faults is not there exactly once:", *stale]))
    if not (faults := [x for x in faults if not words or any(w in x["name"] for w in words)]):
        sys.exit("no fault has such a name")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in ("explorer", "tests", "configs"):
            shutil.copytree(ROOT / name, copy / name)
        shutil.copy(ROOT / "pyproject.toml", copy)
        if (ran := pytest(copy, [test for x in faults for test in x["tests"]])).returncode:
            sys.exit(f"{ran.stdout}{ran.stderr}\nthe tests do not pass with no fault planted")
        survivors = 0
        for fault in faults:
            survivors += not (found := caught(copy, fault))
            print(f"{'caught  ' if found else 'SURVIVED'}  {fault['name']}", flush=True)
    print(f"{len(faults) - survivors} of {len(faults)} faults were caught")
    sys.exit(bool(survivors))


if __name__ == "__main__":
    main(sys.argv[1:])
