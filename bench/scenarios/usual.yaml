# A usual study.
time: { duration: 4 s, epoch: 20 ms, slot: 1 ms }
replications: 5
cell: { channels: 20, power_budget: 46 dBm, margin: 3 dB }
radio: { csi: { delay: 1 ms } }
users:
  - name: walkers
    count: 50
    mobility: { model: straight, speed: 2 m/s }
strategies: [anneal]
