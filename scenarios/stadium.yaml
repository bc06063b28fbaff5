# yaml-language-server: $schema=../scenario.schema.json
# When a crowd surges in and the power budget is cut, who is still served?
replications: 5
time: { duration: 30 s, epoch: 200 ms, slot: 10 ms }
cell: { channels: 20, power_budget: 46 dBm, max_group_size: 5 } # 100 places; any more users are unassigned

users:
  - name: stewards
    count: 10
    priority: 1 # higher is given a place first and dropped last
    placement: { ring: [200 m, 400 m] }
    qos: { rate: 1 }
  - name: fans
    count: 20
    placement: { around: [300 m, 0 m], radius: 80 m } # a hotspot
    arrivals: # a Poisson rate in steps
      - { from: 0 s, rate: 1 /s }
      - { from: 8 s, rate: 8 /s }
      - { from: 16 s, rate: 0.5 /s }
    session: { lognormal: { median: 12 s, sigma: 0.5 } }
    mobility: { model: straight, speed: 0.5 km/h }
    qos: { rate: { choice: [0.5, 2, 4], weights: [3, 2, 1] } }

events:
  - { at: 12 s, users: fans, arrive: 30 } # a train comes in
  - { at: 18 s, power_budget: 40 dBm }
  - { at: 22 s, users: fans, rate: 0.5 } # those present are throttled
  - { at: 26 s, users: fans, leave: 30 }

strategies: [gale-shapley, near-far, anneal]
