"""A cell, and a policy's own functions, in other processes."""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import numpy as np
import pytest

import nomasim

QUICK = {"set": {"time.duration": "0.2 s"}, "replications": 1, "report": False, "jobs": 1, "timeout": "60 s"}
BEST = "def regroup(cell):\n    return cell.gains.argmax(axis=1)\n"
POOLED = """
import multiprocessing
def best(cell):
    return cell.gains.argmax(axis=1), cell.last
def create(options, rng):
    global pool
    pool = multiprocessing.get_context(options["method"]).Pool(1)
    def regroup(cell):
        channels, last = pool.apply(best, [cell])
        assert last == cell.last
        return channels
    return regroup
def close():
    pool.terminate()
"""


def use_python_with_numpy(monkeypatch, installed):
    """Policies get an interpreter that has numpy alone, or another copy of the package too."""
    venv.create("bare", symlinks=True)
    (packages,) = Path("bare").glob("lib/*/site-packages")
    for folder in Path(np.__file__).parents[1].glob("numpy*"):
        (packages / folder.name).symlink_to(folder)
    if installed:
        shutil.copytree(Path(nomasim.__file__).parent, packages / "nomasim")
    python = os.path.abspath("bare/bin/python")
    monkeypatch.delenv("PYTHONPATH")
    monkeypatch.setenv("NOMASIM_PYTHON", python)
    assert (subprocess.run([python, "-c", "import nomasim"], capture_output=True).returncode == 0) == installed


@pytest.mark.parametrize(
    ("method", "installed", "name"),
    [
        *((method, installed, "pool.py") for method in ("spawn", "forkserver") for installed in (False, True)),
        ("spawn", False, "v1.2.py"),
        ("forkserver", True, "nomasim.py"),
    ],
)
def test_a_pool_gives_the_figures_of_the_policy_without_one(busy, monkeypatch, method, installed, name):
    use_python_with_numpy(monkeypatch, installed)
    Path("plain.py").write_text(BEST)
    Path(name).write_text(POOLED)
    changes = {**QUICK["set"], "strategies": ["./plain.py", {"use": f"./{name}", "method": method}]}
    plain, pooled = nomasim.run(busy, **{**QUICK, "set": changes}).runs.energy_j
    assert pooled == plain > 0


def test_a_pickled_cell_loads_in_a_fresh_process(busy):
    Path("record.py").write_text(f"""
import pathlib, pickle
{BEST}
def create(options, rng):
    def record(cell):
        pathlib.Path("cell.pkl").write_bytes(pickle.dumps([cell, cell.evaluate(regroup(cell))]))
        return regroup(cell)
    return record
""")
    nomasim.run(busy, strategies=["./record.py"], **QUICK)
    code = """import nomasim, pickle
cell, evaluation = pickle.load(open("cell.pkl", "rb"))
print(type(cell) is nomasim.cell.Cell, cell.time, cell.gains.shape[1], round(cell.last.duration, 9))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "True 0.15 4 0.05\n"


def test_a_policy_needs_no_installed_package_for_an_agent_or_for_the_pickles_of_version_0_2(busy, monkeypatch):
    use_python_with_numpy(monkeypatch, installed=False)
    Path("agent.py").write_text(r"""
import pickle, nomasim
assert pickle.loads(b"c_nomasim.cell\nCell\n.") is nomasim.cell.Cell
regroup = nomasim.as_policy(lambda seen: [-1] * 64)
""")
    assert nomasim.run(busy, strategies=["./agent.py"], **QUICK).runs.outage_unassigned.tolist() == [1]
