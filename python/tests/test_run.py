import csv
import json
import shlex
from pathlib import Path

import numpy as np
import pytest

import nomasim
from nomasim._command import find_command

QUICK = {"report": False, "jobs": 1}


def test_tables_keep_labels_empty_cells_and_every_digit(busy, capsys):
    labels = ["NA", "=x", "007", "null"]
    changes = {
        "strategies": [{"use": "near-far", "label": label} for label in labels],
        "sweep.cell.channels": np.array([20, 30]),
    }
    results = nomasim.run(busy, set=changes, out=Path("out"), replications=1, **QUICK)
    assert results.runs["strategy"].tolist() == labels * 2
    assert results.runs["cell.channels"].tolist() == [20] * 4 + [30] * 4
    assert set(results.comparison["baseline"]) == {"NA"}
    assert np.isnan(results.comparison["ci_low"]).all()
    with open("out/runs.csv") as file:
        rows = list(csv.DictReader(file))
    for figure in ("power_mean_w", "energy_j", "fairness", "power_p95_dbm"):
        assert results.runs[figure].tolist() == [float(row[figure]) for row in rows]
    assert "2/2" in capsys.readouterr().err

    Path("out/more-figures.csv").write_text("strategy,value\n1,0.5\n")
    again = nomasim.Results("out")
    assert again.more_figures is again["more-figures"]
    assert again.more_figures.to_numpy().tolist() == [["1", 0.5]]
    with pytest.raises(AttributeError, match="it has comparison"):
        _ = again.sumary


def test_no_text_of_the_user_is_on_a_command_line(busy, monkeypatch):
    # Like npm's nomasim.cmd on Windows, this hands its arguments to a shell as text.
    Path("shim").write_text(f'#!/bin/sh\necho "$*" >> lines\neval "exec {shlex.join(find_command())} $*"\n')
    Path("shim").chmod(0o755)
    monkeypatch.setenv("NOMASIM", "./shim")
    text = 'a>b & "c" %OS% ^é'
    scenario = Path(busy).rename(f"{text}.yaml")
    # It is longer than a command line may be, on Linux too.
    changes = {"strategies": [{"use": "near-far", "label": text}], "name": "n" * 200_000}
    results = nomasim.run(scenario, set=changes, out=text, flags=["--replications", "1"], **QUICK)
    assert results.runs["strategy"].tolist() == [text]
    assert Path(text, "runs.csv").exists()
    with nomasim.Env(scenario, set={"users": [{"name": text, "count": 1}], "name": changes["name"]}) as env:
        env.reset(seed=0)
        assert env.ids[0] == f"{text}/0"
    assert Path("lines").read_text().split() == ["--version", "--arguments-on-stdin", "--arguments-on-stdin"]


def test_warnings_are_python_warnings(busy, capsys):
    with pytest.warns(nomasim.NomasimWarning, match=r"with one cell \[no-effect\]"):
        nomasim.run(busy, set={"station.settle": True}, strategies=["near-far"], progress=False, **QUICK)
    assert capsys.readouterr().err == ""


def test_bad_input_names_its_cause(busy):
    with pytest.raises(nomasim.InputError, match="chanels"):
        nomasim.run(busy, set={"cell.chanels": 3}, strategies=["near-far"])


def test_a_failed_run_raises_and_keeps_the_others(busy):
    Path("bad.js").write_text("export default { name: 'bad', create: () => () => { throw new Error('no luck'); } };")
    with pytest.raises(nomasim.RunError, match="no luck") as failure:
        nomasim.run(busy, strategies=["near-far", "./bad.js"], **QUICK)
    assert failure.value.results.runs["strategy"].tolist() == ["near-far"] * 2


def test_a_missing_command_and_another_version_are_named(busy, monkeypatch):
    monkeypatch.setenv("NOMASIM", "old.js")
    with pytest.raises(nomasim.CommandError, match="NOMASIM names old.js"):
        nomasim.run(busy)
    Path("old.js").write_text("console.log('0.1.0')")
    for start in (nomasim.run, nomasim.Env):
        with pytest.raises(nomasim.CommandError, match=f"version {nomasim.__version__}, but .* version 0.1.0"):
            start(busy)


def test_the_version_is_the_npm_packages():
    assert nomasim.__version__ == json.loads((Path(__file__).parents[2] / "package.json").read_text())["version"]
