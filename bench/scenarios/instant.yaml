# One instant, which the benchmark repeats as drops and as sweep points.
cell: { channels: 2 }
users: [{ name: all, count: 4 }]
strategies: [near-far]
