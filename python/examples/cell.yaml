# The cell that train.py learns in. The strategies are for the comparison afterwards.
name: trained-agent
replications: 20
time: { duration: 1 s, epoch: 50 ms, slot: 2 ms }
cell: { channels: 6, power_budget: 46 dBm }
users:
  - name: walkers
    count: 16
    arrivals: 2 /s
    session: { exponential: 8 s }
    mobility: { model: straight, speed: 1 km/h }
    qos: { rate: { uniform: [0.5, 4] } }
strategies:
  - bellman-ford
  - anneal
  - { use: ./agent.py, label: trained }
  - { use: ./agent.py, label: untrained, untrained: true }
