"""One policy, four ways in. It reads all that an agent observes, and leaves out those whom a full group refuses."""

import json
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import nomasim

ROOT = Path(__file__).parents[2]

DECIDE = """
export function decide(cell) {
  return cell.users.map((user, n) => {
    if (user.rate > 2 && user.channel >= 0) return user.channel;
    const gains = Array.from({ length: cell.channels }, (_, channel) => cell.gain(n, channel));
    return gains.indexOf(Math.max(...gains));
  });
}
"""
PLUGIN = "import { decide } from './decide.mjs';\nexport default { name: 'ts', create: () => decide };"
STEPPED = f"""
import {{ loadScenario, startEpisode }} from '{(ROOT / "dist/index.js").as_uri()}';
import {{ decide }} from './decide.mjs';
const episode = await startEpisode(await loadScenario('busy.yaml', {{ strategies: ['anneal'] }}), {{ replication: 1 }});
while (episode.cell) episode.step(decide(episode.cell));
console.log(JSON.stringify(episode.summary));
"""
PLAIN = """
import numpy as np
def regroup(cell):
    stays = (cell.rates > 2) & (cell.current_channels >= 0)
    return np.where(stays, cell.current_channels, cell.gains.argmax(axis=1))
"""
AGENT = """
import numpy as np, nomasim
def act(seen):
    return np.where((seen["rates"] > 2) & (seen["channels"] >= 0), seen["channels"], seen["gains_db"].argmax(axis=1))
def by_row(seen):
    return np.arange(len(seen["rates"])) // 3 % 4
def create(options, rng):
    return nomasim.as_policy(globals()[options["agent"]], 32)
"""


def in_gymnasium(name, **options):
    agents = {}
    exec(AGENT, agents)
    with nomasim.Env("busy.yaml", 32, **options) as env:
        observation, info = env.reset(seed=1)
        while "summary" not in info:
            observation, *_, info = env.step(agents[name](observation))
    return info["summary"]


def assert_same(runs, summary):
    figures = runs[runs.replication == 1][list(summary)].astype(float)
    assert len(figures) == runs.strategy.nunique()
    expected = pd.DataFrame([summary] * len(figures), index=figures.index, dtype=float)
    pd.testing.assert_frame_equal(figures, expected, check_exact=True)


def test_a_ts_file_a_py_file_a_stepped_episode_and_an_agent_agree(busy):
    files = {"decide.mjs": DECIDE, "policy.ts": PLUGIN, "stepped.mjs": STEPPED, "plain.py": PLAIN, "agent.py": AGENT}
    for name, text in files.items():
        Path(name).write_text(text)
    strategies = ["./policy.ts", "./plain.py", {"use": "./agent.py", "agent": "act"}]
    runs = nomasim.run(busy, set={"strategies": strategies}, report=False, jobs=1).runs
    assert len(runs) == 6 and (runs.moves_per_s > 0).all() and (runs.departures > 0).all()
    assert_same(runs, json.loads(subprocess.check_output(["node", "stepped.mjs"])))
    assert_same(runs, in_gymnasium("act"))


@pytest.mark.filterwarnings("ignore::nomasim.NomasimWarning")
def test_the_adapter_has_the_same_rows_and_refusals_under_an_entrys_own_station(busy):
    Path("agent.py").write_text(AGENT)
    use = {"sees": "mean", "access": "oma", "sim": {"power": "max-min", "rates": "adaptive"}}
    changes = {"cell.max_group_size": 2}
    entry = {"use": "./agent.py", "agent": "by_row", **use}
    runs = nomasim.run(busy, set={**changes, "strategies": [entry]}, report=False, jobs=1).runs
    assert (runs.outage_unassigned > 0.1).all()
    assert_same(runs, in_gymnasium("by_row", set=changes, **use))
