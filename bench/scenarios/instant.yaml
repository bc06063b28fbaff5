# One instant, which the benchmark repeats as drops, or at commit 1126645 as replications.
cell: { channels: 2 }
users: [{ name: all, count: 4 }]
strategies: [near-far]
