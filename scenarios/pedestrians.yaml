# yaml-language-server: $schema=../scenario.schema.json
# In a street-level small cell, what is knowing the fading worth, and what does it cost in channel changes?
replications: 5
time: { duration: 6 s, warmup: 0.5 s, epoch: 25 ms }

cell:
  radius: 200 m
  min_distance: 10 m
  carrier: 3.5 GHz
  channels: 12
  noise_figure: 9 dB
  power_budget: 30 dBm
  margin: 2 dB

radio:
  path_loss: { model: umi, los: random } # TR 38.901; line of sight comes and goes as a user walks
  shadowing: standard # the model's own spread and correlation distance
  fading:
    model: rayleigh
    channels: { delay_spread: 300 ns } # neighbouring channels fade alike
  csi: { delay: 1 ms }

users:
  - name: strollers
    count: 18
    mobility: { model: gauss-markov, speed: 3 km/h, speed_sigma: 0.5 km/h, heading_sigma: 40 deg }
    qos: { rate: { uniform: [0.5, 4] } }
  - name: commuters
    count: 12
    mobility: { model: manhattan, speed: 5 km/h, block: 60 m }
    qos: { rate: { uniform: [0.5, 4] } }

strategies:
  - anneal
  - { use: anneal, move_cost: 0.5, label: reluctant } # a move must save half the mean power a user
  - { use: anneal, sees: mean, label: slow-csi } # groups by path loss and shadowing alone
  - near-far
