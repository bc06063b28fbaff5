import os
import signal
import subprocess
import sys

import pytest

import nomasim


def simulator_of(env):
    return env._simulator._child.pid


@pytest.mark.parametrize("end", [lambda envs: envs[0].close(), list.clear])
def test_closing_or_dropping_an_env_ends_its_simulator(busy, end):
    envs = [nomasim.Env(busy)]
    pid = simulator_of(envs[0])
    end(envs)
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)


def test_a_dead_simulator_is_named_and_reset_starts_another(busy):
    with nomasim.Env(busy) as env:
        before, _ = env.reset(seed=0)
        os.kill(simulator_of(env), signal.SIGKILL)
        with pytest.raises(nomasim.RunError, match="ended with exit code -9"):
            env.step(env.action_space.sample())
        assert (env.reset(seed=0)[0]["gains_db"] == before["gains_db"]).all()


KILLED = """
import os, signal, nomasim
env = nomasim.Env("busy.yaml")
env.reset()
if os.fork() == 0:
    os.close(2)
    os.read(0, 1)
    os._exit(0)
os.kill(os.getpid(), signal.SIGKILL)
"""


def test_the_simulator_ends_when_python_is_killed_though_a_fork_lives_on(busy):
    with subprocess.Popen([sys.executable, "-c", KILLED], stdin=subprocess.PIPE, stderr=subprocess.PIPE) as python:
        # The simulator shares this pipe, so the pipe ends only when it has gone.
        assert subprocess.run(["cat"], stdin=python.stderr, capture_output=True, timeout=60).stdout == b""
        assert python.wait() == -signal.SIGKILL


def test_a_policy_loads_neither_pandas_nor_gymnasium():
    code = "import sys, nomasim; nomasim.as_policy; print({'pandas', 'gymnasium', 'tqdm'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
