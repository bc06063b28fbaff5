# yaml-language-server: $schema=../../scenario.schema.json
# Without a predictor, what margin and power does 1% `channel` outage take? The worlds are those of prediction.yaml.
name: mobility-reliability
replications: 4
time: { duration: 1.3 s, warmup: 0.5 s, epoch: 20 ms, slot: 1 ms }
cell: { channels: 20, power_budget: 46 dBm, margin: 3 dB }
radio:
  csi: { delay: 1 ms, error: 0.001 }
users:
  - name: all
    count: 50
    mobility: { model: straight, speed: 4 m/s }
strategies:
  - { use: anneal, label: last-report }
sweep: # at each speed, margins on both sides of 1%
  - { cell.margin: [0.6 dB, 1 dB], users.all.mobility.speed: [1 m/s] }
  - { cell.margin: [2 dB, 3 dB], users.all.mobility.speed: [2 m/s] }
  - { cell.margin: [4.5 dB, 6.5 dB], users.all.mobility.speed: [4 m/s] }
  - { cell.margin: [9 dB, 12 dB], users.all.mobility.speed: [8 m/s] }
  - { cell.margin: [13 dB, 17 dB], users.all.mobility.speed: [16 m/s] }
  - { cell.margin: [16 dB, 21 dB], users.all.mobility.speed: [30 m/s] }
