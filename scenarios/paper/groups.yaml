# yaml-language-server: $schema=../../scenario.schema.json
# Who shares with whom, among 25 users in 5 groups?
name: paper-groups
replications: 30
cell: { channels: 5 }
users: [{ name: all, count: 25 }]
strategies: [greedy, bellman-ford, user-preference, gale-shapley, anneal, optimal]
