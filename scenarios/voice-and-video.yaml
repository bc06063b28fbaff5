# yaml-language-server: $schema=../scenario.schema.json
# With a mix of voice and video, how much does NOMA save over taking turns, and does imperfect SIC undo it?
replications: 5
time: { duration: 10 s, epoch: 100 ms, slot: 10 ms }
cell: { channels: 12, power_budget: 46 dBm }

station: { decision_delay: 0 s } # answers hold at once, however long a solver takes

users:
  - name: phones
    count: 30
    mobility: { model: straight, speed: 1 km/h }
    qos:
      states: # a Markov chain; `next` holds weights
        voice: { rate: 64 kbit/s, hold: { exponential: 6 s }, next: { video: 1, browsing: 2 } }
        browsing:
          { rate: { uniform: [100 kbit/s, 400 kbit/s] }, hold: { exponential: 2 s }, next: { voice: 1, video: 1 } }
        video: { rate: 1 Mbit/s, hold: 4 s, next: { voice: 1 } }

strategies:
  - { use: anneal, label: noma }
  - { use: anneal, access: oma, label: oma }

sweep:
  radio.sic_residual: [0, 0.001, 0.005, 0.01]
