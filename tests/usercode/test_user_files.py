"""Users' code gets its own neighbours, and a run is resumed only with the same code."""

import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from explorer import ExplorerError
from explorer.usercode.functions import change, fingerprint, load
from tests.support import notebook

IMPORTS = {
    "at the top": "import util\ndef f(x): return util.K",
    "of a name": "from util import K\ndef f(x): return K",
    "late": "def f(x):\n    import util\n    return util.K",
    "in a generator": "def g():\n    from util import K\n    yield K\nf = lambda x: next(g())",
    "through another": "import middle\ndef f(x): return middle.k()",
    "from a package": "import kit.inner\ndef f(x): return kit.inner.k()",
    "from a bare folder": "def f(x):\n    from bare import leaf\n    return leaf.util.K",
    "by name": "import importlib\ndef f(x): return importlib.import_module('ut' + 'il').K",
    "after extending the path": (
        "import os, sys\nsys.path.insert(0, os.path.dirname(__file__))\nimport util\n"
        "def f(x): return util.K"
    ),
}


def difference(saved, function, after=None):
    found = change(function, saved, after)
    return found and found.reason


def write(folder, **texts):
    for name, text in texts.items():
        path = Path(folder, f"{name}.py")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


def project(folder, own, k):
    write(folder, own=own, util=f"K = {k}", middle="def k():\n    import util\n    return util.K")
    write(f"{folder}/kit", __init__="", inner="from .deep import k", deep="from middle import k")
    write(f"{folder}/bare", leaf="import util")
    return f"{folder}/own.py:f"


def cell(text):
    return notebook(text)["f"]


@pytest.fixture(autouse=True)
def _own_imports(monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield
    for name in ("util", "far"):
        sys.modules.pop(name, None)


@pytest.mark.parametrize("how", IMPORTS)
def test_each_file_gets_its_own_neighbours_and_their_edits_are_seen(how):
    one, two = (load(project(folder, IMPORTS[how], k)) for k, folder in enumerate("ab"))
    saved = fingerprint(one)
    assert (one(0), two(0), one(0)) == (0, 1, 0)
    assert difference(saved, load("a/own.py:f")) is None
    write("a", util="K = 7")
    again = load("a/own.py:f")
    assert (again(0), one(0)) == (7, 0)
    assert difference(saved, again) == "util.py was edited"


def test_a_file_does_not_get_the_neighbour_of_another():
    load(project("a", IMPORTS["at the top"], 1))
    write("b", own=IMPORTS["at the top"])
    with pytest.raises(ExplorerError, match=r"No module named 'util' \(b.own.py, line 1\)"):
        load("b/own.py:f")


def test_a_neighbour_hides_no_library_and_may_import_the_file_back():
    own = "import json, numpy, util\nSEEN = []\ndef f(x): return json.dumps(util.seen() is SEEN)"
    back = "def seen():\n    import own\n    return own.SEEN"
    write("a", own=own, util=back, json="1 / 0", numpy="1 / 0")
    assert load("a/own.py:f")(0) == "true"


def test_a_file_can_unpickle_the_classes_of_its_neighbour():
    own = "import pickle, util\ndef f(x): return pickle.loads(b'cutil\\nThing\\n.') is util.Thing"
    write("a", own=own, util="class Thing: pass")
    assert load("a/own.py:f")(0)


def test_neighbours_travel_with_the_function():
    sent = pickle.dumps(load(project("a", IMPORTS["from a package"], 5)))
    shutil.rmtree("a")
    receiver = "import pickle, sys; print(pickle.load(sys.stdin.buffer)(0))"
    assert subprocess.check_output([sys.executable, "-c", receiver], input=sent).strip() == b"5"


def test_a_fault_in_a_neighbour_is_one_line():
    write("a", own="import util\nf = print", util="def (")
    with pytest.raises(
        ExplorerError, match=r"loading a/own.py raised SyntaxError.*util.py, line 1"
    ):
        load("a/own.py:f")


def test_a_file_is_the_same_code_when_moved_and_other_code_when_its_settings_differ(monkeypatch):
    own = (
        "import os, pathlib, random, sqlite3\n"
        "HERE, K = os.path.dirname(__file__), os.environ['K']\n"
        "DB, RNG = sqlite3.connect(':memory:'), random.random\n"
        "def f(x): return K, DB, RNG, HERE, pathlib.Path(__file__)"
    )
    saved = []
    for folder, k in zip("abc", "112", strict=True):
        write(folder, own=own, unused=folder)
        monkeypatch.setenv("K", k)
        saved.append(fingerprint(load(f"{Path(folder).absolute()}/own.py:f")))
    assert saved[0] == saved[1] != saved[2]
    assert difference(saved[0], load("c/own.py:f")) == "K has another value"
    write("a", own=own + "\n")
    assert difference(saved[0], load("a/own.py:f")) == "a/own.py was edited"


@pytest.mark.parametrize(
    "text",
    [
        "import far\ndef f(x): return far.k()",
        "from far import k\ndef f(x): return k()",
        "def f(x):\n    import far\n    return far.k()",
    ],
)
@pytest.mark.parametrize("in_a_file", [False, True])
def test_an_edit_to_a_module_on_the_path_is_seen(text, in_a_file, tmp_path):
    write("lib", far="def k():\n    import util\n    return util.K", util="K = 1")
    write("a", own=text)
    sys.path.append(str(tmp_path / "lib"))
    f = load("a/own.py:f") if in_a_file else cell(text)
    saved = fingerprint(f)
    assert f(0) == 1 and fingerprint(f) == saved
    write("lib", util="K = 2")
    assert difference(saved, f) == "util.py was edited"


PRELUDE = """
import collections, dataclasses, enum, functools, itertools, logging, random, re, sys, threading
import types, typing, weakref
from decimal import Decimal
from fractions import Fraction
import numpy as np
from explorer import Market
"""
SETTINGS = [
    "def make(k): return lambda x: k\nf = make($)",
    "f = functools.partial(lambda k, x: k, $)",
    "f = functools.partial(lambda x, k: k, k=$)",
    "def f(x, k=$): return k",
    "def f(x, *, k=$): return k",
    "def f(x): return $",
    "def f(x): return [y in {'a', 'b', 'c', $} for y in [x]]",
    "K = $\ndef f(x): return [K for _ in [x]]",
    "K = $\ndef f(x):\n  class C:\n    k = K\n  return C.k",
    "def g(): return $\ndef f(x): return g()",
    "K = $\ndef g(n): return f(n - 1) if n else K\ndef f(x): return g(x)",
    "@functools.lru_cache\ndef g(x): return $\ndef f(x): return g(x)",
    "@functools.singledispatch\ndef f(x): return 0\nf.register(int, lambda x: $)",
    "def f(x): return f.k\nf.k = $",
    "class F:\n  def __init__(s, k): s.k = k\n  def __call__(s, x): return s.k\nf = F($)",
    "class F:\n  __slots__ = 'k'\n  def m(s, x): return s.k\no = F()\no.k = $\nf = o.m",
    "class B:\n  k = $\nclass F(B):\n  def __call__(s, x): return s.k\nf = F()",
    "class F:\n  @property\n  def k(s): return $\n  def __call__(s, x): return s.k\nf = F()",
    "@dataclasses.dataclass\nclass F:\n  k: int\n  def __call__(s, x): return s.k\nf = F($)",
    "class P(typing.NamedTuple):\n  k: int\nK = P($)\ndef f(x): return K.k",
    "class E(enum.Enum):\n  A = 1\n  B = 2\nK = E($)\ndef f(x): return K",
    "K = {'a': [{frozenset('abc'), ($, 1.5)}]}\ndef f(x): return K",
    "K = np.arange(5000)\nK[2500] = $\ndef f(x): return np.add(K, 1)",
    "K = Decimal($), Fraction(1, 3), re.compile('a'), 10**5000\ndef f(x): return K",
    "K = Market([[$, 0], [1, 1]])\ndef f(x): return K.values",
    "K = []\nK += [K, $]\ndef f(x): return K",
    # These change something as they run.
    "LOG, K = [], $\ndef f(x):\n  LOG.append(x)\n  return K",
    "def make(log, k):\n  return lambda x: log(x) or k\nf = make([].append, $)",
    "C, K = {}, $\ndef f(x):\n  if x not in C: C[x] = K\n  return C[x]",
    "C = {5: $}\ndef f(x): return C.setdefault(x, 0)",
    "def f(x, k=$, cache={}):\n  cache[x] = k\n  return cache[x]",
    "def g(log, k, x):\n  log.append(x)\n  return len(log), k\nf = functools.partial(g, [], $)",
    "n, K = 0, $\ndef f(x):\n  global n\n  n += 1\n  return K",
    "def make(n):\n  def f(x):\n    nonlocal n\n    n += 1\n    return n\n  return f\nf = make($)",
    "T = None\ndef f(x):\n  global T\n  if T is None: T = [$]\n  return T",
    "S = {'calls': 0, 'k': $}\ndef f(x):\n  S['calls'] += 1\n  return S['k']",
    "S = collections.Counter()\ndef f(x):\n  S[x] += 1\n  S['all'] += 1\n  return $",
    "S = collections.defaultdict(int, {9: $})\ndef f(x): return S[x]",
    "class F:\n  def __init__(s, k): s.k, s.calls, s.seen = k, 0, {}\n  def __call__(s, x):\n"
    "    s.calls += 1\n    s.seen[x] = s.last = x\n    return s.k, s.seen[x]\nf = F($)",
    "class F:\n  @functools.cached_property\n  def k(s): return $\n"
    "  def __call__(s, x): return s.k\nf = F()",
    "def g(c, x): c[x] = 1\nC = {}\ndef f(x):\n  g(C, x)\n  return $",
    "C = {9: $}\ndef f(x):\n  c = C\n  c[x] = 1\n  return c[9]",
    "C = weakref.WeakKeyDictionary()\ndef f(x): return C.setdefault(f, $)",
    "K = types.SimpleNamespace(k=$, n=0)\ndef f(x):\n  K.n += 1\n  return K.k",
    "S = {'n': $}\ndef f(x):\n  S['n'] += 1\n  return sum(S.values())",
    "K = {'a': $}\ndef g(d): d['a'] = 5\ndef f(x): return g({}), sum(K.values())",
    "R = random.Random($)\ndef f(x): return R.random()",
    "R = np.random.default_rng($)\ndef f(x): return R.random()",
    "L, M, O = logging.getLogger('a'), threading.Lock(), sys.stderr\n"
    "def f(x):\n  with M: L.debug(O)\n  return $",
]


def with_setting(text, k):
    return PRELUDE + text.replace("$", str(k))


@pytest.mark.parametrize("text", SETTINGS)
def test_another_setting_is_other_code_and_running_is_not(text):
    f, same, other = (cell(with_setting(text, k)) for k in (1, 1, 2))
    before = fingerprint(f)
    f(0), f(1)
    after = fingerprint(f)
    assert difference(before, f, after) is None and difference(before, same, after) is None
    assert "cannot" not in difference(before, other, after)
    other(0), other(1)
    assert "cannot" not in difference(before, other, after)


def test_fingerprints_are_the_same_in_every_process():
    texts = [with_setting(text, 1) for text in SETTINGS]
    for k, text in enumerate(texts):
        write("a", **{f"own{k}": text})
    script = f"""
from explorer.usercode.functions import fingerprint, load
for k, text in enumerate({texts!r}):
    exec(text, scope := {{"__name__": "__main__"}})
    print(fingerprint(scope["f"]), fingerprint(load(f"a/own{{k}}.py:f")))
"""
    one, two = (
        subprocess.check_output(
            [sys.executable, "-"], input=script, text=True, env=os.environ | {"PYTHONHASHSEED": x}
        ).splitlines()
        for x in "12"
    )
    assert one == two and len(one) == len(SETTINGS)


def test_a_cache_that_another_run_filled_is_a_change():
    f = cell("C = {}\ndef f(x): return C.setdefault(x, 1)")
    before = fingerprint(f)
    f(0)
    after = fingerprint(f)
    f(1)
    assert difference(before, f, after) == "C has another value"


def test_an_attribute_is_not_taken_for_a_variable_of_the_same_name():
    f = cell("market = 1\ndef f(x): return x.market")
    before = fingerprint(f)
    f.__globals__["market"] = 2
    assert difference(before, f) is None


def test_an_environment_variable_that_the_code_names_is_compared(monkeypatch):
    f = cell("import os\ndef f(x): return os.environ['LIMIT']")
    monkeypatch.setenv("LIMIT", "1")
    before = fingerprint(f)
    monkeypatch.setenv("OTHER", "1")
    assert difference(before, f) is None
    monkeypatch.setenv("LIMIT", "2")
    assert difference(before, f) == "$LIMIT has another value"


@pytest.mark.parametrize(
    ("text", "edit", "words"),
    [
        ("K = 1\ndef f(x): return K", "K = 2", "K has another value"),
        ("K = [1]\ndef f(x): return K", "K.append(2)", "K has another value"),
        ("g = lambda: 1\ndef f(x): return g()", "g = lambda: 2", "the code of <lambda> is"),
        ("S = {'n': 0, 'k': 1}\ndef f(x):\n  S['n'] += 1\n  return S['k']", "S['k'] = 2", "S has"),
        ("C = {5: 1}\ndef f(x): return C.setdefault(x, 0)", "C[5] = 2", "C has another value"),
        (
            "class F:\n  def tune(s, k): s.k = k\n  def __call__(s, x): return s.k\n"
            "o = F()\no.tune(1)\ndef f(x): return o(x)",
            "o.tune(2)",
            "k has another value",
        ),
    ],
)
def test_a_later_cell_that_changes_a_setting_is_named(text, edit, words):
    before = fingerprint(f := cell(text))
    f(0)
    after = fingerprint(f)
    exec(edit, f.__globals__)
    assert difference(before, f, after).startswith(words)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("import sqlite3\nDB = sqlite3.connect(':memory:')\ndef f(x): return DB", "DB holds"),
        ("G = (k for k in [1])\ndef f(x): return next(G)", "G holds"),
        ("def f(x): return globals()['K']", "f calls globals"),
        ("def f(x):\n  import sys\n  sys.path.append('lib')\n  import far", "it imports far"),
    ],
)
def test_code_that_cannot_be_compared_is_never_the_same(text, reason):
    saved = fingerprint(f := cell(text))
    assert difference(saved, f).startswith(
        f"it cannot be shown to be the same code, since {reason}"
    )
