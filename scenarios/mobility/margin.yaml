# yaml-language-server: $schema=../../scenario.schema.json
# What margin gives least outage, when too little fails to decode and too much exhausts the budget?
name: mobility-margin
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
    mobility: { model: straight, speed: 10 km/h }
strategies:
  - anneal
  - greedy
  - gale-shapley
  - { use: anneal, sees: mean, label: anneal-mean } # ignores the fading
sweep:
  cell.margin: [0.5 dB, 1 dB, 2 dB, 3 dB, 4.5 dB, 6 dB, 9 dB]
