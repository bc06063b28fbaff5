import math
import subprocess
import sys
import warnings
from functools import partial
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from gymnasium.wrappers import FlattenObservation, RescaleObservation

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


@pytest.mark.parametrize("imports", ["gymnasium, nomasim", "nomasim, gymnasium"])
def test_it_has_an_id_whichever_is_imported_first(busy, imports):
    code = f"""import {imports}
with gymnasium.make("nomasim/Cell-v0", scenario="busy.yaml", max_users=30, render_mode=None) as env:
    print(env.reset(seed=0)[0]["gains_db"].shape, env.render_mode)
"""
    assert subprocess.check_output([sys.executable, "-W", "error", "-c", code], text=True) == "(30, 4) None\n"


def test_another_render_mode_is_the_type_error_that_learners_expect(busy):
    with pytest.raises(TypeError, match="render_mode must be None"):
        nomasim.Env(busy, render_mode="rgb_array")


def test_rescaling_keeps_rates_apart_up_to_the_greatest_that_a_scenario_may_have(busy):
    users = [{"name": str(rate), "count": 1, "qos": {"rate": rate}} for rate in (1, 4, 100)]
    with RescaleObservation(FlattenObservation(nomasim.Env(busy, 3, set={"users": users})), -1.0, 1.0) as env:
        observation, _ = env.reset(seed=0)
        assert observation in env.observation_space
    assert observation[-3:] == pytest.approx([-0.98, -0.92, 1])
    users[2]["qos"]["rate"] = 100.001
    with pytest.raises(nomasim.InputError, match="limit of 100 bit/s/Hz"):
        nomasim.Env(busy, set={"users": users})


def test_gains_of_any_size_stay_within_the_space(busy):
    with nomasim.Env(busy, 1) as env:
        rows = Rows(max_users=1, channels=4, max_group_size=math.inf)
        assert (
            rows.observe(["a"], np.array([0, 1e-300, 1e300, math.inf]), np.ones(1), np.zeros(1))
            in env.observation_space
        )


def test_an_episode_has_a_step_for_each_epoch_and_then_needs_a_reset(busy):
    with nomasim.Env(busy, reward=lambda outcome: outcome.power * outcome.duration) as env:
        steps = play(env)
        assert ["summary" in info for _, _, info in steps] == [False] * 19 + [True]
        assert sum(reward for _, reward, _ in steps) == pytest.approx(steps[-1][2]["summary"]["energy_j"])
        with pytest.raises(gymnasium.error.ResetNeeded):
            env.step(env.action_space.sample())


def assert_same_observation(one, other):
    for name in ("gains_db", "rates", "channels", "present"):
        np.testing.assert_array_equal(one[name], other[name])


@pytest.mark.parametrize(
    ("options", "changes"),
    [
        ({"sees": "instant"}, {}),
        ({"sees": "mean"}, {}),
        ({"sees": "future"}, {}),
        ({"sees": "forecast", "sim": {"predictor": "wiener"}}, {"radio.csi.error": 0.001}),
        ({}, {"radio.csi.delay": "7 ms", "cell.max_group_size": 1}),
    ],
)
def test_the_last_observation_is_the_one_that_a_longer_episode_has_then(busy, options, changes):
    def episode(duration):
        with nomasim.Env(busy, set={**changes, "cell.margin": "3 dB", "time.duration": duration}, **options) as env:
            return play(env)

    short, long = episode("0.5 s"), episode("1 s")
    assert (len(short), short[-1][2]["time"]) == (10, 0.5)
    assert_same_observation(short[9][0], long[9][0])
    assert (short[9][0]["gains_db"] != short[8][0]["gains_db"]).any()


def test_with_drops_the_last_observation_is_the_next_drop(busy):
    Path(busy).write_text("cell: { channels: 2 }\nusers: [{ count: 3 }]")
    with nomasim.Env(busy, set={"drops": 3}) as env, nomasim.Env(busy, set={"drops": 4}) as longer:
        steps = play(env)
        assert_same_observation(steps[2][0], play(longer)[2][0])
    assert steps[2][2]["summary"]["power_mean_w"] == pytest.approx(np.mean([info["power"] for _, _, info in steps]))


def recorded(samples):
    """A run of 0.3 s. Sample k of its two users' gains is -100 - 10 k dB on both channels."""
    np.save("gains.npy", np.ones((samples, 2, 2)) * 10.0 ** -(10 + np.arange(samples))[:, None, None])
    Path("rays.yaml").write_text("""
time: { duration: 0.3 s, epoch: 0.1 s, slot: 10 ms }
cell: { channels: 2 }
users: [{ name: rays, gains: { file: gains.npy, period: 0.1 s }, qos: { rate: 1 } }]
""")
    return "rays.yaml"


@pytest.mark.filterwarnings("ignore:every episode")
@pytest.mark.parametrize("sees", ["instant", "mean", "future"])
@pytest.mark.parametrize(("samples", "gain_db"), [(4, -130), (3, -120)])
def test_the_last_observation_has_the_last_action_and_the_recorded_gains_of_the_end(busy, sees, samples, gain_db):
    actions = iter([[0, 0], [0, 0], [1, -1]])
    with nomasim.Env(recorded(samples), 2, sees=sees) as env:
        last = play(env, lambda _: next(actions))[-1][0]
    assert last["channels"].tolist() == [1, -1]
    # The samples fall by 10 dB each, down to `gain_db`.
    mean_db = gain_db + 10 * np.log10(np.mean(10.0 ** np.arange(samples)))
    np.testing.assert_allclose(last["gains_db"], mean_db if sees == "mean" else gain_db)


def test_recorded_gains_are_warned_of_with_the_cure(busy):
    with pytest.warns(nomasim.NomasimWarning, match=r'same recorded gains of "rays".*gains: \{ start: 5 s \}'):
        nomasim.Env(recorded(3)).close()


def test_a_model_that_fails_only_after_the_end_costs_no_figures(busy):
    Path("walk.ts").write_text("""import { defineMobility } from 'nomasim';
export default defineMobility({ name: 'walk', *waypoints({ start }) { yield { time: 1, ...start }; throw 'lost'; } });
""")
    with nomasim.Env(busy, set={"users": [{"count": 2, "mobility": "./walk.ts"}], "time.slot": "2 ms"}) as env:
        with pytest.warns(nomasim.NomasimWarning, match="last observation repeats.*lost"):
            steps = play(env)
    assert_same_observation(steps[-1][0], steps[-2][0])
    assert steps[-1][2]["summary"]["energy_j"] > 0


def test_under_a_long_delay_it_observes_the_action_that_is_on_its_way(tmp_path):
    file = tmp_path / "s.yaml"
    file.write_text(
        "time: { duration: 0.2 s, warmup: 30 ms, epoch: 20 ms }\n"
        "cell: { channels: 3, power_budget: 1 W }\n"
        "station: { decision_delay: 30 ms, power: ftpa, rates: adaptive }\n"
        "users: [{ count: 2, traffic: full-buffer }]"
    )
    # Nor is the agent warned of what a built-in would make of users who need no rate.
    with warnings.catch_warnings(), nomasim.Env(file, max_users=2) as env:
        warnings.simplefilter("error")
        env.reset(seed=0)
        seen = [env.step(action)[0]["channels"].tolist() for action in ([2, 1], [0, 2])]
    assert seen == [[2, 1], [0, 2]]


def test_more_users_than_the_default_rows_are_refused(tmp_path):
    file = tmp_path / "s.yaml"
    file.write_text("users: [{ count: 65 }]")
    with nomasim.Env(file) as env, pytest.raises(nomasim.InputError, match="write max_users=65"):
        env.reset(seed=0)
    with nomasim.Env(file, max_users=65) as env:
        assert env.reset(seed=0)[0]["present"].sum() == 65


def test_an_unknown_option_is_refused(busy):
    for call in (nomasim.Env, nomasim.run):
        with pytest.raises(TypeError, match="replicaton"):
            call(busy, replicaton=3)
    with pytest.raises(nomasim.InputError, match='unknown key "powr"'):
        nomasim.Env(busy, sim={"powr": "least"})


def test_episodes_take_listed_gains_in_turn(tmp_path):
    for k in (1, 2):
        np.save(tmp_path / f"{k}.npy", np.full((2, 1, 1), 10.0 ** (-8 - k)))
    file = tmp_path / "s.yaml"
    file.write_text(
        "time: { duration: 2 ms, epoch: 1 ms }\ncell: { channels: 1 }\n"
        "users: [{ gains: { file: [1.npy, 2.npy], period: 1 ms } }]"
    )
    with pytest.warns(nomasim.NomasimWarning, match="2 files"), nomasim.Env(file, max_users=1) as env:
        assert [env.reset(seed=k)[0]["gains_db"][0, 0] for k in range(3)] == pytest.approx([-90, -100, -90])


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


@pytest.mark.parametrize("sim", [{}, {"power": "ftpa"}])
def test_users_who_need_nothing_earn_nothing(busy, sim):
    with nomasim.Env(busy, set={"users": [{"count": 3, "qos": {"rate": 0}}]}, sim=sim) as env:
        assert [reward for _, reward, _ in play(env)] == [0] * 20


def test_an_empty_cell_steps_and_earns_nothing(busy):
    with pytest.warns(nomasim.NomasimWarning, match="has no users"):
        env = nomasim.Env(busy, set={"users": [{"name": "nobody"}], "cell.max_group_size": 2})
    with env:
        assert [(observation["present"].sum(), reward) for observation, reward, _ in play(env)] == [(0, 0)] * 20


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


def test_in_a_network_each_step_is_one_cell_with_rows_of_its_own(tmp_path):
    scenario = tmp_path / "two.yaml"
    scenario.write_text("""
time: { duration: 8 ms, epoch: 4 ms }
network: { layout: { model: sites, at: [[0, 0], [900, 0]] } }
cell: { channels: 2, power_budget: 46 dBm, margin: 3 dB }
users:
  - { name: early, count: 1, placement: { at: [100, 0] }, session: 2 ms, qos: { rate: 1 } }
  - { name: west, count: 1, placement: { at: [200, 0] }, qos: { rate: 1 } }
  - { name: east, count: 1, placement: { at: [800, 0] }, qos: { rate: 1 } }
""")
    with nomasim.Env(scenario, max_users=2) as env:
        observation, info = env.reset(seed=0)
        seen, ended = [], False
        while not ended:
            seen.append((info["time"], info["cell"], env.ids))
            observation, _, _, ended, info = env.step(strongest(observation))
    east = ["east/0", None]
    assert seen == [
        (0, 0, ["early/0", "west/0"]),
        (0, 1, east),
        (0.002, 1, east),
        (0.004, 0, [None, "west/0"]),
        (0.006, 1, east),
    ]
