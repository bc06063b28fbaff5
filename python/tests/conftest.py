import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
os.environ.setdefault("NOMASIM", str(ROOT / "dist/cli/main.js"))
# For the strategies that import the package.
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT / "python"), os.environ.get("PYTHONPATH")]))

# Users come and go, and it lists no strategies.
BUSY = """
replications: 2
time: { duration: 1 s, epoch: 50 ms, slot: 5 ms }
cell: { channels: 4, power_budget: 46 dBm }
users:
  - name: walkers
    count: 6
    arrivals: 10 /s
    session: { exponential: 0.6 s }
    mobility: { model: straight, speed: 1 km/h }
    qos: { rate: { uniform: [0.5, 3] } }
"""


@pytest.fixture
def busy(tmp_path, monkeypatch):
    """The scenario's file, in a new working folder."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "busy.yaml").write_text(BUSY)
    return "busy.yaml"
