"""The helpers of the benchmarks."""

import json
from types import SimpleNamespace

from benchmarks import measuring


def test_a_baseline_command_keeps_its_backslashes_on_windows(monkeypatch):
    monkeypatch.setattr(measuring, "os", SimpleNamespace(name="nt"))
    monkeypatch.setattr(measuring, "subprocess", SimpleNamespace(check_output=json.dumps))
    words = measuring.baseline(r'"C:\My Tools\python.exe" tools\count.py', "m.csv")
    assert words == [r"C:\My Tools\python.exe", r"tools\count.py", "m.csv"]
