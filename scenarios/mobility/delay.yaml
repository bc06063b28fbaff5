# yaml-language-server: $schema=../../scenario.schema.json
# Which solver wins once each pays for its time?
name: mobility-delay
replications: 4
time: { duration: 1.3 s, warmup: 0.5 s, epoch: 20 ms, slot: 1 ms }
cell: { channels: 20, power_budget: 46 dBm, margin: 3 dB }
radio:
  csi: { delay: 1 ms, error: 0.001 }
station: { predictor: learned }
users:
  - name: all
    count: 50
    mobility: { model: straight, speed: 4 m/s }
strategies:
  - { use: anneal, sees: forecast }
  - { use: greedy, sees: forecast }
  - { use: bellman-ford, sees: forecast }
sweep: # no delay; each one's solve_ms_p95 on one core of an AMD EPYC; and three times that
  - strategies.anneal.sim.decision_delay: [0 ms]
    strategies.greedy.sim.decision_delay: [0 ms]
    strategies.bellman-ford.sim.decision_delay: [0 ms]
    users.all.mobility.speed: [0.5 m/s, 2 m/s, 4 m/s]
  - strategies.anneal.sim.decision_delay: [5 ms]
    strategies.greedy.sim.decision_delay: [11 ms]
    strategies.bellman-ford.sim.decision_delay: [20 ms]
    users.all.mobility.speed: [0.5 m/s, 2 m/s, 4 m/s]
  - strategies.anneal.sim.decision_delay: [15 ms]
    strategies.greedy.sim.decision_delay: [33 ms]
    strategies.bellman-ford.sim.decision_delay: [60 ms]
    users.all.mobility.speed: [0.5 m/s, 2 m/s, 4 m/s]
