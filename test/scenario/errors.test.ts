import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { load, moving, refusal } from '../support/runs.js';
import { range } from '../support/twins.js';

const REST = 'users: [{ name: a, count: 1 }]\nstrategies: [greedy]\n';

test.each([
  ['cell:\n  chanels: 3', 's.yaml:2:3: cell.chanels: unknown key "chanels"; did you mean "channels"?'],
  ['cell: { radius: 5 s }', 's.yaml:1:17: cell.radius: "5 s" is not a distance; use one of m, km, cm'],
  ['cell: { power_budget: 46 }', 's.yaml:1:23: cell.power_budget: 46 needs its unit'],
  ['cell: { power_budget: 5 MW }', 'has the ambiguous unit "MW"'],
  ['cell:\n  radius: 1,500 m', 's.yaml:2:11: cell.radius: "1,500 m" is ambiguous'],
  ['cell: { channels: 2.5 }', 'cell.channels: must be a whole number, not 2.5'],
  ['cell: { channels: 0 }', 'cell.channels: must be at least 1, not 0'],
  ['cell: { radius: .inf }', 'cell.radius: Infinity is not a distance'],
  ['seed:', 's.yaml:1:1: seed: has no value'],
  ['seed: 1\nseed: 2', 's.yaml:2:1: this is not valid YAML: Map keys must be unique'],
  ['cell: { radius: 90, Radius: 80 }', 'repeats the key "radius"'],
  ['time: { epoch: 1 }', 'time: needs the key "duration"'],
  ['time: { duration: 1, warmup: 1 }', 'time.warmup: leaves no slot to record'],
  ['time: { duration: 1, slot: 0.5 }', 'time.slot: must not be longer than the epoch'],
  ['radio: { path_loss: { model: umaa } }', 'there is no model "umaa"; did you mean "uma"?'],
  ['radio: { path_loss: { los: true } }', 'the model macro has no such key; it goes with uma, umi, rma, inh'],
  ['radio: { fading: { model: none, coherence: 1 } }', 'the model none has no such key'],
  ['events: [{ at: 0, users: b, leave: 1 }]', 'events.0.users: there is no population "b"'],
  ['events: [{ at: 0, arrive: 1 }]', 'needs "users"'],
  [
    'sweep:\n  cell.channels: [2, -1]',
    's.yaml:2:22: cell.channels: must be at least 1, not -1 (where cell.channels = -1)',
  ],
  ['sweep:\n  users.b.count: [2]', 's.yaml:2:19: users has no entry "b"'],
  ['sweep: { cell.channels: [] }', 'needs at least one value'],
  ['name: *nowhere', 's.yaml:1:7: this is not valid YAML'],
])('%j is refused', async (text, expected) => {
  expect(await refusal(`${text}\n${REST}`)).toContain(expected);
});

test.each([
  [{ strategies: ['greedy', 'greedy'] }, 'the label "greedy" is taken'],
  [{ strategies: ['belman-ford'] }, 'did you mean "bellman-ford"?'],
  [
    { strategies: [{ use: 'greedy', alpah: 1 }] },
    'strategies.greedy.alpah: unknown key "alpah"; did you mean "alpha"?',
  ],
  [{ strategies: [{ use: 'random', alpha: 1 }] }, 'unknown key "alpha"'],
  [{ strategies: [{ use: 'random', sim: { a: 1 } }] }, 'unknown key "a"'],
  [{ strategies: ['./absent.ts'] }, 'absent.ts: no such file or folder'],
  [{ users: [{ count: 1 }, { count: 2 }] }, 'the name "users" is taken'],
  [{ users: [{ qos: { rate: { uniform: [3, 1] } } }] }, 'the lower end must come first'],
  [{ users: [{ qos: { rate: { unifrom: [1, 3] } } }] }, 'did you mean "uniform"?'],
  [{ users: [{ qos: { states: { a: { rate: 1, hold: 1, next: { b: 1 } } } } }] }, 'there is no such state'],
  [{ users: [{ count: 1, trace: { file: 't' } }] }, 'cannot go with a trace'],
  [
    { users: [{ placement: 'uniform', mobility: { model: 'random-waypoint', speed: 1 } }] },
    'cannot go with random-waypoint',
  ],
  [{ users: [{ session: 0 }] }, 'must be above 0'],
])('%j is refused', async (settings, expected) => {
  expect(await refusal({ users: [], ...settings })).toContain(expected);
});

test.each([
  [{ users: [{ count: 20_001 }] }, '20,000 users'],
  [{ time: { duration: 100 }, users: [{ arrivals: 1000 }] }, '20,000 users present at once'],
  [{ cell: { channels: 5000 } }, '4,096 channels'],
  [{ users: [{ qos: { rate: 64_000 } }] }, '100 bit/s/Hz; a rate in bit/s needs its unit'],
  [{ time: { duration: 10, slot: '1 ns' } }, '1,000,000,000 events'],
  [{ time: { duration: 1000 }, users: [{ count: 100, qos: { hold: '1 us' } }] }, '1,000,000,000 events'],
  [{ replications: 60_000, strategies: ['greedy', 'random'] }, '100,000 runs'],
  [{ sweep: { seed: range(400), 'cell.channels': range(400) } }, '100,000 runs'],
  [`# ${'long '.repeat(1e6)}`, '4 MB'],
  [gzipSync(' '.repeat(5e6)), '4 MB'],
  [
    `a0: &a0 [x, x]\n${range(30)
      .map((k) => `a${k + 1}: &a${k + 1} [*a${k}, *a${k}]\n`)
      .join('')}`,
    '1,000 aliases',
  ],
])('past a limit comes a refusal that names it: %#', async (settings, expected) => {
  const scenario = typeof settings === 'string' || Buffer.isBuffer(settings) ? settings : { users: [], ...settings };
  expect(await refusal(scenario)).toContain(`over the limit of ${expected}`);
});

test('a trace that expands without end is refused', { tags: 'slow' }, async () => {
  const bomb = Buffer.concat(new Array(300).fill(gzipSync(`#${' '.repeat(2 ** 20)}\n`)));
  expect(await refusal({ users: [{ trace: { file: 't', format: 'bonnmotion' } }] }, { t: bomb })).toContain(
    'over the limit of 500 times its size',
  );
});

test.each([
  [{ time: { duration: 1, epoch: 0.1, slot: 0.1 }, users: moving(1, 1) }, 'so few slots sample it'],
  [{ users: [{ name: 'ghosts' }] }, '"ghosts" has no users'],
  [{ time: { duration: 1 }, users: [{ count: 1 }], events: [{ at: 5, power_budget: '1 W' }] }, 'they never happen'],
])('a set-up that misleads gets one warning: %#', async (settings, expected) => {
  expect((await load(settings)).warnings).toEqual([expect.stringContaining(expected)]);
});
