# yaml-language-server: $schema=../../scenario.schema.json
# At walking pace, does a shorter epoch save more than a better solver?
name: mobility-epoch
replications: 8
time: { duration: 3 s, epoch: 20 ms, slot: 1 ms }
cell: { channels: 20, power_budget: 46 dBm, margin: 3 dB }
radio:
  csi: { delay: 1 ms }
station: { decision_delay: 0 s } # answers hold at once, however long a solver takes
users:
  - name: all
    count: 50
    # Not random-waypoint, which crowds the centre.
    mobility: { model: straight, speed: 3 km/h }
strategies:
  - anneal
  - greedy
  - gale-shapley
  - { use: anneal, sees: mean, label: anneal-mean } # ignores the fading
sweep:
  time.epoch: [5 ms, 10 ms, 20 ms, 50 ms, 100 ms, 300 ms]
