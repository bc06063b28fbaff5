# yaml-language-server: $schema=../scenario.schema.json
# At highway speed the fading is stale long before the next epoch. Is it better not to look at it?
replications: 5
time:
  duration: 40 s
  warmup: 20 s # long enough for the first cars to cross the cell
  epoch: 200 ms
  slot: 5 ms
  regroup_on: [arrival] # a car that enters is grouped at once

cell: { radius: 400 m, channels: 12, power_budget: 40 dBm, margin: 3 dB }

radio:
  path_loss: { model: rma, los: random }
  shadowing: standard
  fading: { model: rician, k: 3 dB }
  csi: { delay: 0.25 ms }

users:
  - name: eastbound
    arrivals: 0.6 /s
    placement: { at: [-397 m, 40 m] } # where the road enters the cell
    mobility:
      model: straight
      speed: { uniform: [130 km/h, 160 km/h] }
      heading: 0 deg
      edge: leave # driving out is a departure
    qos: &streaming { rate: { uniform: [2, 8] } }
  - name: westbound
    arrivals: 0.6 /s
    placement: { at: [396 m, 50 m] }
    mobility: { model: straight, speed: { uniform: [130 km/h, 160 km/h] }, heading: 180 deg, edge: leave }
    qos: *streaming

strategies:
  - anneal
  - { use: anneal, sees: mean, label: anneal-mean }
  - gale-shapley
  - round-robin
