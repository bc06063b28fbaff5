// Where the proof of `optimal` holds, and which entries have a gap to its bound.
import { builtIns, startEpisode } from 'nomasim';
import { expect, test } from 'vitest';
import { folderWith, readCsv } from '../../support/files.js';
import { succeed } from '../../support/in-process.js';
import { load, refusal, summaryOf } from '../../support/runs.js';

const CELL = { cell: { channels: 4 }, users: [{ count: 10, qos: { rate: { uniform: [0.5, 3] } } }] };
const OMA = { use: 'anneal', label: 'oma', access: 'oma' };

test.each([
  [{ radio: { sic_residual: 0.1 } }, 'noma', /not under a residual; .* write "radio: { sic_residual: 0 }"/],
  [{ radio: { link: 'nr-mcs', evm: 0.08 } }, 'noma', /not under distortion; .* write "radio: { evm: 0 }"/],
  [{ radio: { sic_residual: 0.1, evm: 0.08 } }, 'oma', /under OMA and distortion; .* "access: noma" and "radio: { evm/],
  [{ radio: { link: 'nr-mcs' } }, 'noma', /write "radio: { evm: 0 }"/],
  [{ cell: { direction: 'uplink', margin: 2 } }, 'noma', /write "cell: { group_margin: 0 dB }"/],
  [{ cell: { direction: 'uplink', group_margin: 2 } }, 'noma', /write "cell: { group_margin: 0 dB }"/],
])('optimal is refused with %j under %s, in a scenario and inside a plug-in', async (more, access, advice) => {
  const refused = await refusal({ ...CELL, ...more, strategies: [{ use: 'optimal', access }] });
  expect(refused).toMatch(/^s.yaml:\d+.*ideal NOMA only/);
  expect(refused).toMatch(advice);
  const plugin = `import { builtIns } from 'nomasim';\nexport default { name: 'mine', create: builtIns.optimal.create };`;
  const scenario = { ...CELL, ...more, strategies: [{ use: './mine.ts', access }] };
  await expect(summaryOf(scenario, {}, { 'mine.ts': plugin })).rejects.toThrow(advice);
});

test.each([
  [{ radio: { link: 'nr-mcs', evm: 0 } }, 'noma'],
  [{ cell: { channels: 3, direction: 'uplink' } }, 'noma'],
  [{ cell: { channels: 5, max_group_size: 1 }, radio: { sic_residual: 0.1 } }, 'noma'],
  [{ cell: { channels: 5, max_group_size: 1 } }, 'oma'],
])('with %j under %s, the station needs just the power that optimal proves', async (more, access) => {
  const scenario = { cell: { channels: 3 }, users: [{ count: 5, qos: { rate: 1 } }], ...more };
  const { cell } = await startEpisode(await load({ ...scenario, strategies: [{ use: 'optimal', access }] }), {
    access,
  });
  const { channels, diagnostics } = (await builtIns.optimal.create({ random: () => 0.5 }))(cell);
  expect(cell.evaluate(channels).power / diagnostics.lower_bound_w).toBeCloseTo(1, 5);
});

test('an OMA entry has no gap, while the others keep theirs', async () => {
  const folder = folderWith({ 's.yaml': { ...CELL, strategies: ['optimal', OMA, 'round-robin'] } });
  await succeed(folder, 'run s.yaml --out out --no-report');
  const [best, oma, dealt] = readCsv(folder, 'out/runs.csv');
  expect(oma.gap_db).not.toBeTypeOf('number');
  expect(dealt.gap_db).toBeCloseTo(dealt.power_mean_dbm - best.power_mean_dbm, 4);
});

const SWEPT = { ...CELL, cell: { channels: 4, power_budget: '1 W' }, sweep: { 'cell.margin': [0, 1] } };
const CROSSING = { crossings: { gap_db: 1, outage: 0.1 } };
const plotOf = (...strategies) => ({ plots: [{ x: 'cell.margin', y: 'gap_db', strategies }] });

test.each([
  [['anneal'], CROSSING, /crossings.gap_db: there is no gap .* add optimal/],
  [[{ use: 'optimal', sees: 'mean' }], CROSSING, /add optimal to the strategies, with "sees: instant"/],
  [['optimal', OMA], plotOf('oma'), /y: there is no gap to the bound, since it does not hold under OMA/],
  [['optimal', { use: 'anneal', sim: { power: 'ftpa' } }], plotOf('anneal'), /write "power: least"/],
  [['anneal'], { plots: [{ x: 'gap_db', y: 'outage' }] }, /x: there is no gap/],
])('with %j, the report %j is refused', async (strategies, report, message) => {
  expect(await refusal({ ...SWEPT, strategies, report })).toMatch(message);
});

test('a gap that some entry has is reported, unless a flag takes its bound away', async () => {
  const scenario = { ...SWEPT, strategies: ['optimal', OMA], report: { ...CROSSING, ...plotOf('optimal', 'oma') } };
  const sizes = ({ report }) => [report.crossings.length, report.plots.length];
  expect(sizes(await load(scenario))).toEqual([2, 1]);
  const replaced = await load(scenario, {}, { strategies: ['oma'] });
  expect(sizes(replaced)).toEqual([1, 0]);
  expect(replaced.warnings.join()).toMatch(/leaves out what it asks of gap_db/);
});
