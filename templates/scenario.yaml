# yaml-language-server: $schema=./scenario.schema.json
# Your policy against two built-in strategies, while users move. Run it with: nomasim run scenario.yaml
name: my-study # results go to output/my-study
seed: 1
replications: 5 # independent worlds; every strategy meets the same ones

time:
  duration: 5 s
  warmup: 0.5 s # simulated, but left out of the figures
  epoch: 50 ms # the strategy regroups this often
  slot: 1 ms # powers are set this often

cell:
  channels: 12
  power_budget: 46 dBm # users are dropped to keep within it
  margin: 3 dB # extra power, since the known gains are a little old

radio:
  csi: { delay: 1 ms }

users:
  - name: walkers
    count: 24 # present at time 0
    arrivals: 1.2 /s
    session: { exponential: 20 s }
    mobility: { model: straight, speed: { uniform: [1 km/h, 5 km/h] } }
    qos:
      rate: { uniform: [0.5, 6] } # bit/s/Hz
      hold: { exponential: 10 s } # then the rate is drawn again

strategies: # the first is what the others are compared with
  - bellman-ford
  - anneal
  - { use: ./policy.ts, passes: 1 } # any key but use, label, sees, access and sim is the plug-in's own option

# Remove the #s below to repeat the comparison at several speeds.
# sweep:
#   users.walkers.mobility.speed: [1 km/h, 3 km/h, 10 km/h]
