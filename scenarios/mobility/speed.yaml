# yaml-language-server: $schema=../../scenario.schema.json
# Up to what speed is it worth grouping by the fading?
name: mobility-speed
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
  users.all.mobility.speed: [0.25 m/s, 0.5 m/s, 1 m/s, 2 m/s, 4 m/s, 8 m/s, 16 m/s]
