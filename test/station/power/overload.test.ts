import { expect, test } from 'vitest';
import { HAND, mirrored, stored } from '../../support/network.js';
import { every, load, recordsOf, summaryOf } from '../../support/runs.js';
import { plainCell } from '../../support/station.js';

const nobody = (model = 'least') => ({ power: { model, overload: 'serve-nobody' }, rates: 'adaptive' });
const PAIR = [
  [1, 1],
  [4, 1],
];

test.each([
  ['least', 'noma', 6, 6],
  ['sum-rate', 'noma', 6, 6.01],
  // Equal turns at an SINR of 3.
  ['sum-rate', 'oma', 7.5, 7.51],
])('%s under %s sends nothing once the budget is short', async (model, access, needed, sent) => {
  const { slots } = await recordsOf(
    plainCell(PAIR, {
      time: every(1, 2),
      cell: { power_budget: `${needed + 0.01} W` },
      events: [{ at: 1, power_budget: `${needed - 0.01} W` }],
      station: nobody(model),
      strategies: [{ use: 'round-robin', access }],
    }),
  );
  expect(slots).toMatchObject([
    { power: expect.closeTo(sent), outages: { budget: 0 } },
    { power: 0, throughput: 0, outages: { budget: 2 } },
  ]);
});

test.each(['target', 'adaptive'])('with %s rates, one that the link cannot carry overloads it too', async (rates) => {
  const settings = { radio: { link: { max_rate: 2 } }, station: { ...nobody(), rates } };
  expect(await summaryOf(plainCell([...PAIR, [2, 3]], settings))).toMatchObject({ power_mean_w: 0, outage: 1 });
});

test('a user with no data, or with no channel, overloads nothing', async () => {
  const idle = [400, 9, { traffic: { model: 'periodic', period: 9, offset: 5, size: '1 B' } }];
  const scenario = plainCell([...PAIR, idle, [400, 9]], { time: every(1, 1), cell: { power_budget: '7 W' } });
  const strategy = { name: 'three', create: () => () => [0, 0, 0, -1] };
  expect((await summaryOf({ ...scenario, station: nobody() }, { strategy })).power_mean_w).toBeCloseTo(6);
});

test('in a settled network the overloaded cell falls silent, whatever the priorities, and the other has the air', async () => {
  const scenario = mirrored(HAND, { cell: { power_budget: '12 W' }, station: nobody() });
  Object.assign(scenario.users[3], { qos: { rate: 2 }, priority: -1 });
  scenario.users[0].priority = 1;
  const { users, summary } = await recordsOf(scenario);
  expect(users.map(({ outages }) => outages.budget)).toEqual([0, 1, 0, 1]);
  expect(summary.power_mean_w).toBeCloseTo(6);
  expect((await load(scenario)).warnings).toEqual([expect.stringMatching(/^priority has no effect.*serve-nobody/)]);
});

test('entries are ranked by outage, since the least power is that of the most silent', async () => {
  const scenario = { drops: 50, replications: 3, cell: { channels: 3, power_budget: '10 dBm' }, users: [{ count: 6 }] };
  const { stdout } = await stored({ ...scenario, station: nobody(), strategies: ['random', 'anneal'] });
  expect(stdout).toMatch(/anneal has the least outage/);
  expect(stdout).not.toMatch(/has the least power/);
});
