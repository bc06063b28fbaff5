# yaml-language-server: $schema=../../scenario.schema.json
# In the uplink at full power, how often are a near and a far user in outage as the SNR rises?
# The noise is 1 W and the mean gain at 100 m is 1, so a user's power in dBW is the SNR there in dB.
# Under NOMA the far user's signal grows with the near one's, so both end on an error floor: 1 / 28, for mean gains 27 times apart.
name: classic-uplink
replications: 10
drops: 1000
cell: { direction: uplink, channels: 1, channel_bandwidth: 1 Hz, noise_density: 0 dBW/Hz }
radio:
  path_loss: { model: log-distance, exponent: 3, reference_distance: 100 m, reference_loss: 0 dB }
  fading: rayleigh
station:
  power: { model: full, order: mean }

users:
  - { name: near, count: 1, placement: { at: [100 m, 0 m] }, max_power: 20 dBW, qos: { rate: 1 } }
  - { name: far, count: 1, placement: { at: [300 m, 0 m] }, max_power: 20 dBW, qos: { rate: 1 } }

strategies: # one channel leaves no grouping to choose
  - { use: round-robin, label: noma }
  - { use: round-robin, label: oma, access: oma }

sweep: # a rarer outage needs more drops
  - { users.near.max_power: 0 dBW, users.far.max_power: 0 dBW, drops: 1000 }
  - { users.near.max_power: 5 dBW, users.far.max_power: 5 dBW, drops: 1000 }
  - { users.near.max_power: 10 dBW, users.far.max_power: 10 dBW, drops: 1000 }
  - { users.near.max_power: 15 dBW, users.far.max_power: 15 dBW, drops: 1000 }
  - { users.near.max_power: 20 dBW, users.far.max_power: 20 dBW, drops: 1000 }
  - { users.near.max_power: 25 dBW, users.far.max_power: 25 dBW, drops: 10000 }
  - { users.near.max_power: 30 dBW, users.far.max_power: 30 dBW, drops: 10000 }
  - { users.near.max_power: 35 dBW, users.far.max_power: 35 dBW, drops: 10000 }
  - { users.near.max_power: 40 dBW, users.far.max_power: 40 dBW, drops: 30000 }
  - { users.near.max_power: 45 dBW, users.far.max_power: 45 dBW, drops: 30000 }

report:
  formats: [svg, pdf]
  labels: { users.near.max_power: Transmit SNR (dB) }
