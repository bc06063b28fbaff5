import { expect, test } from 'vitest';
import { episodeOf, near } from '../support/station.js';

const USERS = [
  [1, 1],
  [2, 1],
];
const cellWith = async (station) => (await episodeOf(USERS, { cell: { power_budget: '7 W' }, station })).cell;

function pairOn(trial, power) {
  [1, 0.5].forEach((gain, k) => Object.assign(trial.candidates[k], { gain, meanGain: gain }));
  return [...trial.pair(power)];
}

test('a pair at fixed shares has the rates worked by hand', async () => {
  const cell = await cellWith({ power: 'fixed', rates: 'adaptive' });
  // Of 10 W the near user has 2 over a = 1, and the far one 8 over 2 + 2.
  expect(pairOn(cell.station().trialChannel(), 10)).toEqual(near([Math.log2(3), Math.log2(3)]));
});

test.each(['least', 'sum-rate', 'max-min'])('a trial under %s leaves evaluate as it is', async (power) => {
  const [plain, tried] = await Promise.all([0, 1].map(() => cellWith({ power, rates: 'adaptive' })));
  const trial = tried.station().trialChannel();
  const rates = pairOn(trial, 4);
  expect(pairOn(trial.withoutSteps(), 4)).toEqual(near(rates));
  expect(tried.evaluate([0, 0])).toEqual(plain.evaluate([0, 0]));
  expect(plain.evaluate([0, 0]).served).toBe(2);
});

test('a trial is refused at target rates, and in the downlink without a power', async () => {
  const trialUnder = async (rates) => (await cellWith({ power: 'fixed', rates })).station().trialChannel();
  await expect(trialUnder('target').then((trial) => trial.pair(1))).rejects.toThrow('write "rates: adaptive"');
  await expect(trialUnder('adaptive').then((trial) => trial.pair())).rejects.toThrow('needs the power');
});
