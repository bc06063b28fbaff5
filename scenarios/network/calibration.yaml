# yaml-language-server: $schema=../../scenario.schema.json
# Does the network meet 3GPP's calibration? TR 38.901's urban macro and urban micro at 6 GHz: see each run's geometry.csv.
name: network-calibration
replications: 2
drops: 100 # of 570 users each
network:
  layout: { model: hexagonal, sites: 19, distance: 500 m }
  sectors: 3
  antenna: tr38901
cell:
  {
    channels: 1,
    channel_bandwidth: 20 MHz,
    carrier: 6 GHz,
    noise_figure: 9 dB,
    power_budget: 49 dBm,
    min_distance: 35 m,
  }
radio: { path_loss: uma, shadowing: standard, fading: none }
station: { power: ftpa, rates: adaptive, rounds: 0 } # every cell with a user sends its whole budget
users:
  - { name: all, count: 570, indoor: 80 %, qos: { rate: 0 } }
strategies:
  - { use: round-robin, label: equal-turns, access: oma }
sweep:
  - { radio.path_loss.model: [uma] }
  - radio.path_loss.model: [umi]
    network.layout.distance: [200 m]
    cell.power_budget: [44 dBm]
    cell.min_distance: [10 m]
