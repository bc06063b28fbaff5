import { expect, test } from 'vitest';
import { load, refusal } from '../support/runs.js';
import { episodeOf, plainCell } from '../support/station.js';

const PAIR = [
  [1, 1],
  [4, 1],
];
const cell = { power_budget: '20 W' };
const adaptive = (power) => ({ power, rates: 'adaptive' });
const OMA = [{ use: 'round-robin', access: 'oma' }];

test.each(['fixed', 'ftpa', 'sum-rate', 'max-min'])('%s needs a budget at all times', async (power) => {
  const reason = `${power} shares out the budget, so it needs one at all times`;
  const lifted = { cell, time: { duration: 2 }, events: [{ at: 1, power_budget: 'none' }] };
  expect(await refusal(plainCell(PAIR, { station: { power } }))).toContain(`station.power: ${reason}`);
  expect(await refusal(plainCell(PAIR, { station: { power }, ...lifted }))).toContain(reason);
  expect(await refusal(plainCell(PAIR, { strategies: [{ use: 'greedy', sim: { power } }] }))).toContain(
    `sim.power: ${reason}`,
  );
  await expect(episodeOf(PAIR, {}, { sim: { power } })).rejects.toThrow(`sim.power: ${reason}`);
});

test.each([
  [{ station: adaptive('sum-rate'), radio: { sic_residual: 0.01 } }, 'not the optimum under radio.sic_residual'],
  [{ station: adaptive('sum-rate'), radio: { link: { model: 'shannon', gap: 1 } } }, 'not the optimum with a gap'],
  [{ station: adaptive('sum-rate'), radio: { link: 'nr-mcs', evm: 0 }, strategies: OMA }, 'on a table of rates'],
  [{ station: { power: { model: 'fixed', shares: [0.8, 0.1] } } }, 'must add up to 1'],
  [{ station: { power: { model: 'fixed', shares: [0.8, 0.3] } } }, 'must add up to 1'],
  [{ station: { power: { model: 'fixed', shares: [1, 0] } } }, 'shares'],
  [{ station: { power: { model: 'ftpa', decay: -1 } } }, 'decay'],
  [{ station: { power: { model: 'least', outage: 0.6 } } }, 'within the limit of 0.5'],
  [{ station: { power: { model: 'least', margin: '-1 dB' } } }, 'power.margin'],
  [{ radio: { link: { model: 'nr-mcs', table: 3 } } }, 'table'],
  [{ radio: { link: { model: 'nr-mcs', gap: '-1 dB' } } }, 'link.gap'],
  [{ radio: { link: { model: 'shannon', max_rate: 0 } } }, 'link.max_rate'],
  [{ radio: { link: { model: 'shannon', gap: -1 } } }, 'gap'],
])('%j is refused', async (settings, reason) => {
  expect(await refusal(plainCell(PAIR, { cell, ...settings }))).toContain(reason);
});

const gap = { link: { model: 'shannon', gap: 1 } };
const blurred = { fading: 'rayleigh', csi: { error: 0.1 } };
const margin = { ...cell, margin: 3 };
const targeted = { predictor: 'wiener', power: { model: 'least', outage: 0.1 } };
const ranks = plainCell([
  [1, 1],
  [4, 1, { priority: 1 }],
]).users;

test.each([
  [
    { station: { power: 'sum-rate', rates: 'target' } },
    'under sum-rate power, users are still sent only their QoS rates',
  ],
  [
    { station: { power: 'max-min', rates: 'target' } },
    'under max-min power, users are still sent only their QoS rates',
  ],
  [{ station: adaptive('sum-rate') }, null],
  [{ station: adaptive('sum-rate'), radio: { ...gap, sic_residual: 0.01 }, strategies: OMA }, null],
  [{ radio: blurred, station: { power: 'fixed' } }, null],
  [{ radio: blurred, station: { power: { model: 'least', margin: 3 } } }, null],
  [{ cell: margin, station: { power: 'ftpa' } }, 'cell.margin has no effect'],
  [{ cell: margin, station: adaptive('ftpa') }, null],
  [{ cell: margin, station: { power: { model: 'least', margin: 1 } } }, 'put the margin under "power"'],
  [{ cell: margin, radio: blurred, station: targeted }, 'put the margin under "power"'],
  [{ cell: margin, radio: blurred, strategies: ['random', { use: 'greedy', sim: targeted }] }, null],
  // The margin moves max-min's split, whatever the rates.
  [{ cell: margin, station: { power: 'max-min', rates: 'target' } }, 'only their QoS rates'],
  [{ users: ranks, station: adaptive('max-min') }, 'priority has no effect'],
  [{ users: ranks, station: adaptive('max-min'), cell: { ...cell, max_group_size: 1 } }, 'hidden from the strategy'],
  [{ users: ranks, station: adaptive('sum-rate') }, null],
])('%j warns: %s', async (settings, warning) => {
  const { warnings } = await load(plainCell(PAIR, { cell, ...settings }));
  expect(warnings.filter((text) => !text.includes("NOMA's groups"))).toEqual(
    warning ? [expect.stringContaining(warning)] : [],
  );
});
