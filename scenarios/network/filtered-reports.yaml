# yaml-language-server: $schema=../../scenario.schema.json
# How far should a report be trusted? OFDMA in the network of network/worth-it, on the last report, its mean, and the filter between them.
name: network-filtered-reports
replications: 4
time: { duration: 1.5 s, warmup: 0.5 s, epoch: 1 ms }
network:
  layout: { model: hexagonal, sites: 7, distance: 500 m }
  sectors: 3
  antenna: tr38901
cell: { channels: 24, channel_bandwidth: 360 kHz, power_budget: 46 dBm, noise_figure: 9 dB }
radio:
  path_loss: uma
  shadowing: standard
  fading: { model: rayleigh, channels: { delay_spread: 300 ns } }
  csi: { delay: 5 ms }
  link: nr-mcs
  evm: 8 %
station: { power: ftpa, rates: { model: adaptive, failures: 10 % } }
users:
  - name: phones
    count: 210
    mobility: { model: straight, speed: 3 km/h }
    traffic: full-buffer
strategies:
  - { use: proportional-fair, label: last-report, subband: 4, max_users: 1, sim: { predictor: none } }
  - {
      use: proportional-fair,
      label: mean-alone,
      subband: 4,
      max_users: 1,
      sim: { predictor: { model: filtered, correlation: 0 } },
    }
  - { use: proportional-fair, label: filtered, subband: 4, max_users: 1 }
record: { slots: false }
sweep:
  users.phones.mobility.speed: [3 km/h, 15 km/h, 30 km/h, 60 km/h, 120 km/h]
