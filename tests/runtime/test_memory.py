"""How much memory a run may take."""

from pathlib import Path

import pytest

from explorer.runtime import memory

MB = 1 << 20


@pytest.mark.parametrize(
    ("groups", "folder", "names"),
    [
        ("0::/job/step", "job", "memory.max memory.current inactive_file"),
        ("0::/seen/from/outside", "", "memory.max memory.current inactive_file"),
        (
            "4:cpu:/\n3:blkio,memory:/job",
            "blkio,memory/job",
            "memory.limit_in_bytes memory.usage_in_bytes total_inactive_file",
        ),
    ],
)
def test_free_memory_is_what_the_cgroup_has_left(groups, folder, names, monkeypatch):
    limit, use, cached = names.split()
    Path("groups").write_text(groups)
    (folder := Path("mount", folder)).joinpath("step").mkdir(parents=True)
    (folder / "step" / limit).write_text("max")
    for name, text in {limit: 100 * MB, use: 90 * MB, "memory.stat": f"{cached} {MB}"}.items():
        (folder / name).write_text(f"{text}\n")
    monkeypatch.setattr(memory, "_GROUPS", Path("groups"))
    monkeypatch.setattr(memory, "_MOUNT", Path("mount"))
    assert memory.available() == 11 * MB
