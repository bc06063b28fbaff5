# yaml-language-server: $schema=../scenario.schema.json
# How does the load follow traffic through the cell? Replays a small made-up trace of buses and cyclists.
# `nomasim check trace-replay` says what the trace holds.
replications: 5 # the motion is the same in each; rates and fading differ
time: { duration: 60 s, epoch: 250 ms, slot: 10 ms, regroup_on: [arrival] }
cell: { radius: 300 m, channels: 4, power_budget: 40 dBm }

users:
  - name: traffic
    trace:
      file: ./crossroads.csv # also ns-2, BonnMotion or SUMO FCD, gzipped or not
      base_station: [1040 m, 560 m] # in the trace's coordinates; { lat, lon } for a trace in degrees
      start: 10 s # the trace time that becomes 0
    qos: { rate: { uniform: [1, 4] } }

strategies:
  - round-robin
  - anneal
  - { use: anneal, sees: mean, label: anneal-mean }
