import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import nomasim
from nomasim._command import find_command

ROOT = Path(__file__).parents[2]


def run_script_of(page, script):
    for name, text in re.findall(
        r"^```\w+ title=(\S+)\n(.*?)^```", (ROOT / "docs/guides" / page).read_text(), re.M | re.S
    ):
        Path(name).write_text(text)
    return subprocess.check_output([sys.executable, script], text=True)


def test_the_episode_in_the_guide_gives_a_power_within_the_budget(busy):
    assert 0 < float(run_script_of("gymnasium.md", "episode.py")) <= 46


def test_the_plot_in_the_guide_is_drawn(busy):
    pytest.importorskip("matplotlib")
    subprocess.run([*find_command(), "init", "my-study", "--python"], check=True)
    run_script_of("python.md", "plot.py")
    assert Path("power.png").read_bytes().startswith(b"\x89PNG")


def test_the_example_trains_and_then_runs_as_a_strategy(busy):
    shutil.copytree(ROOT / "python/examples", "example", ignore=shutil.ignore_patterns("*.npy"))
    briefly = """
import numpy, nomasim, train
train.GENERATIONS, train.EPISODES = 2, 1
numpy.save(train.WEIGHTS, train.train(nomasim.Env(train.SCENARIO, train.MAX_USERS)))
"""
    subprocess.run([sys.executable, "-c", briefly], cwd="example", check=True)
    runs = nomasim.run("example/cell.yaml", strategies=["trained", "untrained"], replications=2, report=False).runs
    power = runs.groupby("strategy").power_mean_dbm.mean()
    assert power["trained"] < power["untrained"]


def test_the_example_prints_no_comparison_on_the_worlds_of_its_training(busy):
    shutil.copytree(ROOT / "python/examples", "example")
    Path("example/cell.yaml").write_text(Path(busy).read_text() + "strategies: [near-far]")
    code = "import train; train.FIRST_REPLICATION = 1; train.compare()"
    ended = subprocess.run([sys.executable, "-c", code], cwd="example", capture_output=True, text=True)
    assert (ended.returncode, ended.stdout) == (1, "")
    assert "met worlds of the training" in ended.stderr


def test_the_guide_seeds_the_learner_beyond_any_comparison(busy):
    # A learner's own seed replaces that of its environments: BaseAlgorithm.set_random_seed in Stable-Baselines3.
    (seed,) = re.findall(r"^PPO\(.*seed=([\d_]+)\)", (ROOT / "docs/guides/gymnasium.md").read_text(), re.M)
    for changes in ({"replications": int(seed) + 1}, {"precision.max_replications": int(seed) + 1}):
        with pytest.raises(nomasim.InputError, match="over the limit"):
            nomasim.Env(busy, set=changes)
