# Short scenarios that together use every model, access scheme, `sees`, source of users and kind of plug-in.

living-cell:
  replications: 2
  time: { duration: 0.4005 s, warmup: 50.5 ms, epoch: 20 ms, regroup_on: [arrival, departure, qos] }
  cell: { channels: 4, power_budget: 33 dBm, margin: 2 dB, max_group_size: 4, circuit_power: 1 W }
  radio: { shadowing: { sigma: 6 dB, distance: 2 m }, csi: { delay: 2 ms, error: 0.01 } }
  users:
    - name: cars
      count: 8
      arrivals: 150 /s
      session: { exponential: 80 ms }
      mobility: { model: gauss-markov, speed: 20 m/s, speed_sigma: 3 m/s, step: 50 ms, edge: leave }
      qos: { rate: { choice: [0, 1, 4] }, hold: { exponential: 60 ms } }
    - { name: staff, count: 4, priority: 1, seed: 5, placement: { around: [300 m, 100 m], radius: 80 m } }
  events:
    - { at: 100 ms, users: staff, arrive: 3 }
    - { at: 200 ms, users: staff, leave: 2, rate: 2, power_budget: 20 dBm }
  record: { users: 25 ms, snapshots: [0.1 s] }
  strategies: [anneal, greedy, { use: hungarian, sees: mean }, { use: swap-matching, access: oma }]

power-controls:
  replications: 2
  time: { duration: 60 ms, epoch: 20 ms }
  cell: { channels: 3, power_budget: 20 dBm, margin: 1 dB }
  radio: { csi: { delay: 1 ms } }
  users:
    - { name: near, count: 3, placement: { ring: [40 m, 200 m] }, qos: { rate: { choice: [0, 2, 6] } } }
    - { name: far, count: 3, mobility: { model: straight, speed: 3 m/s }, qos: { rate: 200 kbit/s } }
  strategies: [near-far]
  sweep:
    station.power: [least, fixed, { model: fixed, order: mean }, ftpa, sum-rate, max-min, ./inversion.ts]
    strategies.near-far.access: [noma, oma]
    station.rates: [target, adaptive]

links-and-residual:
  time: { duration: 40 ms, epoch: 20 ms }
  cell: { channels: 3, power_budget: 30 dBm, margin: 1 dB }
  radio: { sic_residual: 0.02, csi: { error: 0.02 }, fading: { model: nakagami, m: 2 } }
  users: [{ count: 9, mobility: { model: manhattan, speed: 2 m/s }, qos: { rate: { uniform: [0, 6] } } }]
  strategies:
    - swap-matching
    - { use: swap-matching, access: oma, label: oma }
    - {
        use: swap-matching,
        objective: sum-rate,
        label: ftpa,
        sim: { power: { model: ftpa, order: mean }, rates: adaptive },
      }
    - { use: swap-matching, objective: min-rate, label: max-min, sim: { power: max-min, rates: adaptive } }
    - { use: round-robin, access: oma, sim: { power: max-min, rates: adaptive } }
  sweep:
    radio.link: [{ model: shannon, gap: 2 dB, max_rate: 4 }, nr-mcs, { model: nr-mcs, table: 2 }]

prediction:
  time: { duration: 120 ms, epoch: 20 ms, regroup_on: [arrival] }
  cell: { channels: 4, power_budget: 40 dBm, margin: 3 dB }
  radio: { csi: { delay: 1 ms, error: 0.001, period: 2 ms } }
  station: { predictor: { model: wiener, taps: 6 } }
  users: [{ count: 8, arrivals: 30 /s, mobility: { model: random-waypoint, speed: 8 m/s }, qos: { rate: 1 } }]
  strategies:
    - { use: anneal, sees: forecast }
    - { use: best-channel, sees: forecast, sim: { power: { model: least, outage: 1 % } } }
    - { use: gale-shapley, sees: future, sim: { predictor: none } }
    - { use: near-far, sim: { power: sum-rate, rates: adaptive } }
  sweep:
    radio.fading: [rayleigh, { model: rician, k: 4 dB, coherence: 5 ms }, { channels: { delay_spread: 1 us } }]

path-losses:
  time: { duration: 2 s, epoch: 500 ms, slot: 100 ms }
  cell: { channels: 3, radius: 150 m, min_distance: 10 m, power_budget: 30 dBm }
  radio: { fading: none, shadowing: standard }
  users:
    - { name: cars, count: 4, mobility: { model: straight, speed: 200 m/s } }
    - { name: vans, count: 2, mobility: { model: manhattan, speed: 150 m/s, block: 40 m } }
  station: { predictor: wiener }
  record: { users: 100 ms }
  strategies: [{ use: user-preference, sees: forecast }]
  sweep:
    - radio.path_loss: [uma, umi, rma, inh]
    - { radio.shadowing: none, radio.path_loss: [free-space, log-distance] }

drops:
  replications: 2
  drops: 60
  cell: { channels: 2, power_budget: 25 dBm, margin: 0 dB }
  radio: { csi: { error: 0.01 }, shadowing: { sigma: 4 dB } }
  users: [{ name: fixed, count: 2, seed: 3 }, { name: drawn, count: 3, mobility: { model: straight, speed: 1 m/s } }]
  record: { slots: true, users: 10 ms, snapshots: [5 ms] }
  strategies: [optimal, bellman-ford, { use: random, access: oma }, ./sticky.ts]

gap-over-time:
  replications: 2
  time: { duration: 100 ms, warmup: 20 ms, epoch: 20 ms }
  cell: { channels: 3 }
  radio: { fading: { model: rayleigh, channels: identical, coherence: 20 ms } }
  users:
    - count: 7
      qos:
        states:
          talk: { rate: 2, hold: { exponential: 30 ms }, next: { quiet: 1 } }
          quiet: { rate: 0, hold: 20 ms, next: { talk: 1 } }
  strategies: [optimal, round-robin]

instants:
  replications: 3
  cell: { channels: 2 }
  users: [{ count: 40, qos: { rate: 0.2 } }]
  strategies: [anneal, { use: round-robin, access: oma }]
  sweep:
    cell.power_budget: [-10 dBm, 0 dBm, 30 dBm]
  report: { crossings: { outage: 30 %, power_mean_dbm: -5 } }

trace:
  time: { duration: 30 s, epoch: 1 s, slot: 250 ms, regroup_on: [arrival] }
  cell: { radius: 300 m, channels: 2, power_budget: 40 dBm, margin: 3 dB }
  radio: { csi: { delay: 1 ms } }
  users: [{ trace: { file: ./crossroads.csv, base_station: [1040 m, 560 m], start: 10 s }, qos: { rate: 2 } }]
  record: { users: 1 s }
  strategies: [anneal]

recorded-gains:
  time: { duration: 30 ms, epoch: 10 ms }
  cell: { channels: 2, power_budget: 30 dBm, margin: 1 dB }
  radio: { csi: { delay: 1 ms } }
  users: [{ name: rays, gains: { file: ./rays.csv, start: 2 ms }, qos: { rate: 2 } }, { name: others, count: 2 }]
  record: { users: 5 ms }
  strategies: [anneal, { use: hungarian, sees: future }, { use: near-far, sees: mean }]

plug-ins:
  time: { duration: 200 ms, epoch: 20 ms, regroup_on: [qos] }
  cell: { channels: 3, power_budget: 30 dBm, margin: 0 dB }
  radio: { path_loss: ./hata.ts, csi: { delay: 1 ms } }
  users: [{ count: 6, arrivals: 20 /s, session: 90.2 ms, mobility: ./errands.ts, qos: { rate: 1, hold: 30.1 ms } }]
  events:
    [
      { at: 50.5 ms, users: users, rate: 2 },
      { at: 50.7 ms, users: users, rate: 1 },
      { at: 110 ms, power_budget: 20 dBm },
    ]
  strategies:
    - { use: ./sticky.ts, sim: { power: ./inversion.ts, rates: adaptive } }
    - { use: ./witness.ts, sim: { power: strategy } }
    - { use: ./witness.ts, label: oma, access: oma, sim: { power: strategy, rates: adaptive } }

python:
  time: { duration: 100 ms, epoch: 20 ms }
  cell: { channels: 3 }
  users: [{ count: 7, mobility: { model: straight, speed: 1 m/s } }]
  strategies: [./policy.py]

scheduling:
  replications: 2
  time: { duration: 150 ms, warmup: 20 ms, epoch: 1 ms }
  network: { layout: { distance: 100 m }, handover: { time_to_trigger: 0, period: 10 ms, interruption: 5 ms } }
  cell: { channels: 3, min_distance: 5 m, power_budget: 30 dBm }
  radio: { link: nr-mcs, evm: 5 %, csi: { delay: 1 ms } }
  station: { power: ftpa, rates: { model: adaptive, failures: 10 % } }
  users:
    - name: web
      count: 20
      mobility: { model: straight, speed: 30 }
      traffic: { model: poisson, rate: 50 /s, size: { exponential: 200 B }, deadline: 30 ms }
    - { name: calls, count: 5, traffic: { model: periodic, period: 20 ms, size: 40 B } }
    - { name: files, arrivals: 50 /s, traffic: { model: download, size: 1 kB } }
  strategies: [proportional-fair, { use: proportional-fair, label: split, sim: { power: strategy } }]
  record: { packets: true, users: 20 ms, snapshots: [50 ms] }

network-over-time:
  time: { duration: 60 ms, warmup: 10 ms, epoch: 20 ms, slot: 1 ms, regroup_on: [handover] }
  network: { layout: { distance: 100 m }, sectors: 1, handover: { time_to_trigger: 0, period: 10 ms } }
  cell: { channels: 3, min_distance: 5 m, power_budget: 0 dBm, margin: 2 dB }
  radio: { csi: { delay: 1 ms, error: 0.001, period: 2 ms } }
  users:
    - { name: cars, count: 24, mobility: { model: straight, speed: 40 }, qos: { rate: { choice: [0, 0.5, 2] } } }
    - { name: staff, count: 6, priority: 1, qos: { rate: 1 } }
  record: { users: 20 ms, snapshots: [20 ms] }
  strategies:
    - greedy
    - { use: anneal, sim: { interference: priced, settle: true } }
    - { use: near-far, sees: forecast, sim: { predictor: learned, switch_time: 1.5 ms, decision_delay: 3 ms } }
    - { use: hungarian, access: oma, sees: mean, sim: { interference: ignored, stagger: false } }
    - { use: round-robin, sim: { settle: true, power: { model: least, overload: serve-nobody } } }
    - { use: ./witness.ts, sim: { power: { model: strategy, order: mean }, rates: adaptive } }
    - { use: ./sticky.ts, sim: { power: ./inversion.ts, rates: adaptive } }

network-drops:
  drops: 3
  network: { layout: { distance: 200 m }, sectors: 1 }
  cell: { channels: 3, power_budget: 10 dBm, max_group_size: 2 }
  radio: { link: { model: shannon, max_rate: 2.5 }, sic_residual: 0.01 }
  users: [{ count: 30, qos: { rate: { uniform: [0, 3] } } }]
  record: { slots: true }
  strategies:
    [greedy, { use: anneal, sim: { interference: priced, rounds: 2 } }, { use: near-far, sim: { power: max-min } }]

uplink:
  time: { duration: 60 ms, epoch: 20 ms, slot: 1 ms }
  cell: { direction: uplink, channels: 3, margin: 2 dB }
  radio: { csi: { delay: 1 ms }, sic_residual: 0.01, evm: 2 % }
  users:
    - { name: near, count: 5, max_power: -10 dBm, priority: 1, placement: { ring: [40 m, 200 m] }, qos: { rate: 1 } }
    - { name: far, count: 5, max_power: 0 dBm, mobility: { model: straight, speed: 10 }, qos: { rate: 0.5 } }
  strategies: [near-far, { use: ./witness.ts, sim: { power: strategy } }]
  sweep:
    strategies.near-far.sim:
      - { power: least }
      - { power: full, rates: adaptive }
      - { power: { model: full, order: received } }
      - { power: { model: fractional, order: mean }, rates: adaptive }
      - { power: { model: fractional, order: instant }, rates: { model: adaptive, failures: 10 % } }
    strategies.near-far.access: [noma, oma]

uplink-network:
  time: { duration: 50 ms, warmup: 10 ms, slot: 1 ms }
  network: { layout: { distance: 200 m }, sectors: 1 }
  cell: { direction: uplink, channels: 8, margin: 1 dB }
  radio: { link: nr-mcs, csi: { delay: 1 ms } }
  station: { power: fractional, rates: { model: adaptive, failures: 10 % } }
  users:
    - {
        name: web,
        count: 14,
        mobility: { model: straight, speed: 10 },
        traffic: { model: poisson, rate: 200 /s, size: 300 B },
        qos: { rate: 0.5 },
      }
    - { name: full, count: 7, qos: { rate: 0.5 } }
  record: { packets: true, users: 20 ms }
  strategies:
    - proportional-fair
    - { use: proportional-fair, label: mean, sim: { power: { model: full, order: mean }, epoch: 5 ms } }
    - { use: greedy, sim: { power: least, rates: target, settle: true, epoch: 10 ms } }
  sweep:
    radio.csi.period: [1 ms, 4 ms]

scheduled-controls:
  time: { duration: 20 ms, slot: 1 ms }
  network: { layout: { distance: 200 m }, sectors: 1 }
  cell: { channels: 3, power_budget: 30 dBm, margin: 1 dB }
  radio: { csi: { delay: 1 ms }, sic_residual: 0.01 }
  station: { rates: adaptive }
  users: [{ count: 21, mobility: { model: straight, speed: 3 }, qos: { rate: { choice: [0, 1] } } }]
  strategies:
    - { use: proportional-fair, label: mean, sim: { power: { model: fixed, order: mean } } }
    - { use: proportional-fair, label: oma, access: oma, sim: { power: ftpa, predictor: wiener } }
    - { use: proportional-fair, label: max-min, sim: { power: max-min, settle: true } }
    - { use: proportional-fair, label: split, sim: { power: strategy, epoch: 4 ms, decision_delay: 2 ms } }

python-network:
  time: { duration: 20 ms, slot: 1 ms }
  network: { layout: { distance: 200 m }, sectors: 1 }
  cell: { channels: 2, power_budget: 30 dBm, margin: 1 dB }
  station: { power: ftpa, rates: adaptive, decision_delay: 2 ms }
  users: [{ count: 12, arrivals: 200 /s, traffic: { model: poisson, rate: 300 /s, size: 100 B } }]
  record: { epochs: true }
  strategies: [./witness.py]

blocks-and-links:
  time: { duration: 60 ms, warmup: 10 ms, epoch: 1 ms }
  network: { layout: { distance: 200 m }, sectors: 1 }
  cell: { channels: 5, channel_bandwidth: 360 kHz, power_budget: 30 dBm }
  radio:
    fading: { channels: { delay_spread: 300 ns, profile: tdl-c } }
    csi: { delay: 2 ms }
  station: { power: ftpa, rates: { model: adaptive, failures: 10 % } }
  users:
    - { name: drivers, count: 14, mobility: { model: straight, speed: 60 km/h }, traffic: full-buffer }
    - {
        name: walkers,
        count: 14,
        mobility: { model: straight, speed: 1 },
        traffic: { model: poisson, rate: 200 /s, size: 200 B },
      }
  strategies:
    - { use: proportional-fair, subband: 2, max_users: 3, sim: { power: strategy } }
    - { use: take-turns, subband: all }
  sweep:
    radio.link: [nr-mcs, { model: nr-mcs, table: [[-4, 0.4], [3, 1.2], [7, 2], [15, 4]] }]
