# Forecast, predictor and outage target, with a strategy that costs nothing, so that their own growth shows.
time: { duration: 4 s, epoch: 20 ms, slot: 1 ms }
cell: { channels: 100, power_budget: 46 dBm }
radio: { csi: { delay: 1 ms, error: 0.001 } }
station: { predictor: wiener, power: { model: least, outage: 1 % } }
users:
  - name: walkers
    count: 30
    mobility: { model: straight, speed: 2 m/s }
strategies: [{ use: ../baseline/read-all.js, sees: forecast }]
