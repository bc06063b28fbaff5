import { expect, test } from 'vitest';
import { withYardsticksMarked } from '../../src/report/caveats.js';
import { verdict } from '../../src/report/verdict.js';
import { tablesIn } from '../support/command.js';
import { folderWith, read } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { storedCampaign } from '../support/stored.js';

const twice = (power_mean_dbm, outage) => Array(2).fill({ power_mean_dbm, outage });

/** The verdict where each point has the given clairvoyant entries. `c` is best by far. */
async function verdictWith(...clairvoyants) {
  const results = await storedCampaign({ a: twice(30, 0.3), b: twice(27, 0.2), c: twice(10, 0.1) }).results();
  const [point] = results.points;
  const points = clairvoyants.map((labels) => ({
    ...point,
    strategies: point.strategies.map((one) => ({ ...one, sees: labels.includes(one.label) ? 'future' : 'instant' })),
  }));
  return verdict(withYardsticksMarked({ ...results, points }));
}

test('the yardstick is quoted, and is neither the winner nor the next', async () => {
  expect(await verdictWith('c')).toEqual([
    expect.stringMatching(/^b has the least power: 27.00 .* That is 3.00 ± 0 dB less than a, the next/),
    expect.stringMatching(/^b has the least outage: /),
    expect.stringMatching(/^The yardstick c \(clairvoyant\) has .*power 10.00/),
  ]);
  expect((await verdictWith('bc')).join()).not.toMatch(/least/);
  expect(await verdictWith('abc')).toEqual(Array(3).fill(expect.stringMatching(/^The yardstick/)));
});

test("a sweep's tally counts an entry only where it is not clairvoyant", async () => {
  expect((await verdictWith('c', 'c', ''))[0]).toMatch(
    /^b has the least power at 2 of the 3 .*\. c has the least power at 1 of the 3 [^A]*$/,
  );
  expect(await verdictWith('bc', 'abc')).toEqual([expect.stringMatching(/^No ranking at 2 of the 2/)]);
});

const SCENARIO = `
replications: 2
time: { duration: 200 ms, epoch: 20 ms, regroup_on: [arrival] }
cell: { channels: 3, margin: 0 dB }
radio: { csi: { delay: 1 ms, error: 0.001, period: 2 ms } }
users: [{ count: 5, arrivals: 20 /s, session: 300 ms, mobility: { model: straight, speed: 4 } }]
strategies:
  - { use: greedy, label: ahead, sees: forecast, sim: { predictor: wiener, power: { model: least, outage: 1 % } } }
  - { use: greedy, label: genie, sees: future }
`;

test(
  'people see the mark and tables do not; neither --jobs nor the stored scenario changes a prediction',
  { tags: 'slow' },
  async () => {
    const folder = folderWith({ 's.yaml': SCENARIO });
    const { stdout } = await succeed(folder, 'run s.yaml --out one --jobs 1');
    for (const shown of [stdout, read(folder, 'one/report.html'), read(folder, 'one/figures/outage-by-cause.svg')]) {
      expect(shown).toContain('genie (clairvoyant)');
      expect(shown).not.toContain('ahead (clairvoyant)');
    }
    expect(stdout).not.toMatch(/genie(?! \(clairvoyant\))/);
    expect(read(folder, 'one/report.html')).toContain('"label":"genie (clairvoyant)"');
    for (const table of [...tablesIn(folder, 'one'), read(folder, 'one/figures/outage-by-cause.csv')]) {
      expect(table).toContain('genie,');
      expect(table).not.toContain('clairvoyant');
    }
    const again = await succeed(folder, 'run one/scenario.yaml --out two --jobs 2 --no-report --json');
    expect(JSON.parse(again.stdout).clairvoyant).toEqual(['genie']);
    expect(tablesIn(folder, 'two')).toEqual(tablesIn(folder, 'one'));
  },
);
