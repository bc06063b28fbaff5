# yaml-language-server: $schema=../../scenario.schema.json
# Once a change of channel costs 2 ms, which epoch and move_cost are best at each speed?
name: mobility-switching
replications: 4
time: { duration: 1.3 s, warmup: 0.5 s, slot: 0.5 ms } # 20 slots in the shortest epoch
cell: { channels: 20, power_budget: 46 dBm, margin: 3 dB }
radio:
  csi: { delay: 1 ms, error: 0.001, period: 1 ms }
station: { predictor: learned, switch_time: 2 ms, decision_delay: 0 s }
users:
  - name: all
    count: 50
    mobility: { model: straight, speed: 4 m/s }
strategies: # a change must save this multiple of the mean power a user
  - { use: anneal, sees: forecast, label: cost-0 }
  - { use: anneal, sees: forecast, label: cost-0.3, move_cost: 0.3 }
  - { use: anneal, sees: forecast, label: cost-1, move_cost: 1 }
  - { use: anneal, sees: forecast, label: cost-3, move_cost: 3 }
  - { use: anneal, sees: forecast, label: cost-10, move_cost: 10 }
sweep:
  users.all.mobility.speed: [0.5 m/s, 2 m/s, 4 m/s, 8 m/s]
  station.epoch: [10 ms, 20 ms, 50 ms, 100 ms]
