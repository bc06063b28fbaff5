# yaml-language-server: $schema=../../scenario.schema.json
# What does NOMA gain in a small town? An invented list of masts, with a row and an azimuth for each sector.
name: network-town
replications: 4
time: { duration: 2 s, warmup: 0.5 s, epoch: 1 ms }
network:
  layout:
    model: sites
    file: town-sites.csv
    where: { operator: Red }
    origin: { lat: 50.2, lon: 10.101 }
    within: 2 km
  antenna: tr38901
cell: { channels: 12, channel_bandwidth: 720 kHz, radius: 400 m, power_budget: 46 dBm, noise_figure: 9 dB }
radio:
  path_loss: uma
  shadowing: standard
  fading: { model: rayleigh, channels: { delay_spread: 300 ns } }
  csi: { delay: 5 ms }
  link: nr-mcs
station: { power: ftpa, rates: { model: adaptive, failures: 10 % } }
users:
  - name: people
    count: 100
    indoor: 60 %
    mobility: { model: straight, speed: 3 km/h }
    traffic: full-buffer
strategies:
  - { use: proportional-fair, label: ofdma, subband: 2, max_users: 1 }
  - { use: proportional-fair, label: noma, subband: 2 }
record: { slots: false }
