import fc from 'fast-check';
import { sumSimple as sum } from 'simple-statistics';
import { expect, test } from 'vitest';
import { stored } from '../support/network.js';
import { refusal } from '../support/runs.js';
import { near, plainCell, sendSlot } from '../support/station.js';
import { stepped } from '../support/stepping.js';
import { between, range } from '../support/twins.js';

const LEAST = { power: 'least', rates: 'target', evm: 0.1 };

test('least power is that without distortion, over 1 - evm^2 (the product of 1 + y, less 1)', () => {
  const users = fc.array(fc.record({ a: between(0.1, 10), rate: between(0.1, 1.5) }), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(users, (group) => {
      const left = 1 - 0.01 * (2 ** sum(group.map(({ rate }) => rate)) - 1);
      expect(sendSlot(group, LEAST).total * left).toBeCloseTo(sendSlot(group, { ...LEAST, evm: 0 }).total, 7);
    }),
  );
});

test.each(['noma', 'oma'])('under %s, no power lets a channel carry log2(1 + 1 / evm^2) = 6.658', (access) => {
  const outages = (...rates) =>
    sendSlot(
      rates.map((rate) => ({ a: 1, rate })),
      { ...LEAST, access },
    ).outages;
  expect([outages(6.65), outages(6.66), outages(4, 2.65), outages(4, 2.66)]).toEqual([
    ['served'],
    ['budget'],
    ['served', 'served'],
    ['budget', 'served'],
  ]);
  const pair = [1, 3].map((a) => ({ a, rate: 0 }));
  for (const power of ['ftpa', 'max-min'])
    expect([sum(sendSlot(pair, { power, access, evm: 0.1, budget: 1e12 }).rates)]).toEqual(near([Math.log2(101)], 5));
});

test('OMA finds the turns of least power, even where those for no distortion would need endless power', () => {
  const member = fc.record({ a: between(-3, 3).map((level) => 10 ** level), rate: between(0.2, 3.2) });
  const need = ({ a, rate }, turn) =>
    (turn * a * (2 ** (rate / turn) - 1)) / Math.max(0, 1.01 - 0.01 * 2 ** (rate / turn));
  fc.assert(
    fc.property(member, member, (first, second) => {
      const turns = range(19_999).map((k) => (k + 1) / 20_000);
      const best = Math.min(...turns.map((turn) => need(first, turn) + need(second, 1 - turn)).filter(Number.isFinite));
      const excess = sendSlot([first, second], { ...LEAST, access: 'oma' }).total / best - 1;
      expect(excess).toBeLessThan(1e-9);
      expect(excess).toBeGreaterThan(-1e-3);
    }),
    { numRuns: 40 },
  );
});

test('sum-rate is refused, and a rate above the ceiling is warned of', async () => {
  const radio = { evm: '10 %' };
  const refused = { radio, cell: { power_budget: '1 W' }, station: { power: 'sum-rate' }, users: [] };
  expect(await refusal(refused)).toMatch(
    /not the optimum under radio.evm; write "radio: { evm: 0 }".*"power: max-min"/,
  );
  const warnings = async (rate) => (await stepped([[1, rate]], { radio })).warnings;
  expect([await warnings(6.6), await warnings(6.7)]).toEqual([[], [expect.stringContaining('6.66 bit/s/Hz')]]);
});

test('two users at the top rate no longer double what a channel carries', async () => {
  const run = async (evm) => {
    const { stderr, table } = await stored(
      plainCell(
        [1, 1].map((a) => [a, 0]),
        {
          cell: { power_budget: '1e9 W' },
          radio: { link: { model: 'nr-mcs', table: 2 }, evm },
          station: { power: 'max-min', rates: 'adaptive' },
        },
      ),
    );
    return [table('slots.csv')[0].throughput_bps, stderr.includes('cap the sum with "radio: { evm: 3.5 % }"')];
  };
  // With a gap of 2.5 dB, (1 + y)^2 may be at most 1 + 1 / evm^2, which allows y = 27.6 and so the entry 3.9023.
  expect([await run(0), await run('3.5 %')]).toEqual([
    [2 * 7.4063, true],
    [2 * 3.9023, false],
  ]);
});
