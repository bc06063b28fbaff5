import math
from functools import partial
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import nomasim
from nomasim.agent import Rows
from nomasim.cell import Outcome


def strongest(observation):
    return observation["gains_db"].argmax(axis=-1)


def play(env, agent=strongest, seed=0):
    """Each step's observation, reward and info."""
    observation, _ = env.reset(seed=seed)
    steps, ended = [], False
    while not ended:
        observation, reward, _, ended, info = env.step(agent(observation))
        steps.append((observation, reward, info))
    return steps


@pytest.mark.filterwarnings("error")
def test_gymnasium_accepts_it(busy):
    with nomasim.Env(busy) as env:
        check_env(env, skip_render_check=True)


def test_an_episode_has_a_step_for_each_epoch_and_then_needs_a_reset(busy):
    with nomasim.Env(busy, reward=lambda outcome: outcome.power * outcome.duration) as env:
        steps = play(env)
        assert ["summary" in info for _, _, info in steps] == [False] * 19 + [True]
        assert sum(reward for _, reward, _ in steps) == pytest.approx(steps[-1][2]["summary"]["energy_j"])
        with pytest.raises(gymnasium.error.ResetNeeded):
            env.step(env.action_space.sample())


def test_a_user_keeps_its_row(busy):
    with nomasim.Env(busy) as env:
        observation, _ = env.reset(seed=0)
        seen = {}
        for _ in range(19):
            assert [user is not None for user in env.ids] == observation["present"].tolist()
            for row in np.flatnonzero(observation["present"]):
                place = (row, observation["rates"][row])
                assert seen.setdefault(env.ids[row], place) == place
            observation, *_ = env.step(strongest(observation))
        assert len({row for row, _ in seen.values()}) < len(seen)


def test_serving_nobody_earns_least(busy):
    assert nomasim.default_reward(Outcome(power=0.999, outage=0.35, throughput=1, duration=1)) == pytest.approx(0.5)
    assert nomasim.default_reward(Outcome(power=1e30, outage=0.99, throughput=1, duration=1)) > 0
    with nomasim.Env(busy) as env:
        steps = play(env, lambda _: np.full(64, -1))
        assert [reward for _, reward, _ in steps] == [0] * 20
        assert math.isnan(steps[-1][2]["summary"]["power_mean_dbm"])


def test_users_beyond_max_users_are_warned_of_and_in_outage(busy):
    with nomasim.Env(busy, 2, set={"users": [{"name": "still", "count": 8}]}) as env:
        with pytest.warns(nomasim.NomasimWarning, match=r"more users than max_users \(2\)"):
            info = play(env)[-1][2]
        assert (info["without_row"], info["summary"]["outage_unassigned"]) == (6, 0.75)


def test_an_overfull_group_keeps_its_members_and_then_the_lowest_rows():
    rows = Rows(max_users=5, channels=2, max_group_size=2)
    rows.observe(["gone", "a", "b", "c"], np.ones(8), np.ones(4), np.full(4, -1))
    rows.observe(["a", "b", "c", "new"], np.ones(8), np.ones(4), np.array([1, 1, 0, -1]))
    assert rows.ids() == ["new", "a", "b", "c", None]
    assert (rows.answer([0] * 5).tolist(), rows.refused) == ([-1, -1, 0, 0], 2)


@pytest.mark.parametrize("action", [[0] * 3, [4] * 64, [-2] * 64, [0.5] * 64, [math.nan] * 64, ["0"] * 64, None])
def test_a_wrong_action_is_refused(action):
    rows = Rows(max_users=64, channels=4, max_group_size=math.inf)
    rows.observe(["a"], np.ones(4), np.ones(1), np.zeros(1))
    with pytest.raises(nomasim.InputError, match="action"):
        rows.answer(action)


def test_an_empty_cell_steps(busy):
    with pytest.warns(nomasim.NomasimWarning, match="has no users"):
        env = nomasim.Env(busy, set={"users": [{"name": "nobody"}], "cell.max_group_size": 2})
    with env:
        assert not any(observation["present"].any() for observation, _, _ in play(env))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sees": "forecast"}, "needs a predictor"),
        ({"sim": {"power": "strategy"}}, "no powers"),
        ({"set": {"sweep.cell.channels": [2, 3]}}, "2 sweep points"),
        ({"max_users": 0}, "max_users"),
    ],
)
def test_wrong_options_are_named(busy, options, message):
    with pytest.raises(nomasim.InputError, match=message):
        nomasim.Env(busy, **options)


def test_point_picks_from_a_sweep_and_listed_strategies_need_not_exist(busy):
    Path(busy).write_text(Path(busy).read_text() + "strategies: [./later.py]\nsweep: { cell.channels: [2, 3] }\n")
    with nomasim.Env(busy, 20, point=1) as env:
        assert env.reset()[0]["gains_db"].shape == (20, 3)


@pytest.mark.parametrize("context", [None, "fork", "spawn"])
def test_vectors_match_single_environments_and_repeat_no_replication(busy, context):
    with nomasim.Env(busy) as env:
        expected = [play(env, seed=seed)[-1][2]["summary"]["energy_j"] for seed in (0, 1)]
        vector = gymnasium.vector
        if context:
            envs = vector.AsyncVectorEnv([lambda: env] * 2, context=context)
        else:
            envs = vector.SyncVectorEnv([partial(nomasim.Env, busy)] * 2)
        observation, info = envs.reset(seed=0)
        replications, energies = list(info["replication"]), []
        for _ in range(63):
            observation, _, _, _, info = envs.step(strongest(observation))
            replications.extend(info.get("replication", []))
            energies.extend(info.get("summary", {}).get("energy_j", []))
        envs.close()
    assert energies[:2] == expected
    assert len(set(replications)) == len(replications) == 8
