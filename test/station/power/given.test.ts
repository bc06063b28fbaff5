import { describe, expect, test } from 'vitest';
import { kindOf } from '../../../src/plugins/kinds.js';
import { PowerControlError, raiseToBudget } from '../../../src/station/power/control.js';
import { readPowers } from '../../../src/station/power/given.js';
import { powerModels } from '../../../src/station/power/models.js';
import { definePowerControl, pluginControl } from '../../../src/station/power/plugin.js';
import { accessOf, linkOf, near, sendTo, stationWith } from '../../support/station.js';

describe('powers that a plug-in gives', () => {
  test.each([
    [7, 'its powers are 7, not a list with one power in W for each user'],
    [{ length: 2 }, 'not a list'],
    [new DataView(new ArrayBuffer(2)), 'not a list'],
    [[1], 'it gave 1 powers for 2 users'],
    [[1, -1], 'it gave user 1 the power -1; a power is a finite number of watts, from 0'],
    [[NaN, 1], 'it gave user 0 the power NaN'],
    [['1', 1], 'it gave user 0 the power "1"'],
    [[6, 5], 'its powers add up to 11 W, over the budget of 10 W'],
  ])('%j is refused', (given, reason) => {
    expect(() => readPowers(given, 2, 10)).toThrow(reason);
  });

  test('may be 0, may be in a typed array, and may pass the budget by rounding alone', () => {
    expect([...readPowers(Float32Array.of(0, 10), 2, 10 - 1e-12)]).toEqual([0, 10]);
  });

  test('must have a finite sum, even with no budget', () => {
    expect(() => readPowers([1e308, 1e308], 2, Infinity)).toThrow('add up to Infinity W');
  });
});

describe('a power plug-in', () => {
  const access = accessOf('noma');
  const stages = { channels: 2, noise: 1, margin: 2, meanGains: 'serving' };
  const user = (id, channel, a) => ({
    id,
    population: 'p',
    priority: 3,
    channel,
    rate: 2,
    meanA: 1 / 7,
    maxPower: 99,
    a,
  });

  function sender(create) {
    const loaded = { plugin: { name: 'mine', create }, options: { k: 1 } };
    const control = pluginControl(
      { model: '/p.ts', kind: 'power control', loaded },
      { access, limit: {}, random: Math.random },
    );
    const station = stationWith({ ...stages, setPowers: control.allocate, setRates: ({ rates }) => rates.fill(2) });
    const users = [user('weak', 1, 4), user('out', -1, 1), user('strong', 1, 1)];
    return (time) => sendTo(station, users, linkOf('shannon'), 50, time).powers;
  }

  test('is created once, is shown those with a channel in their own order, and has its powers sent to them', () => {
    const seen = [];
    const send = sender(
      (context) => (seen.push(context), (slot) => (seen.push(structuredClone(slot)), slot.users.pop(), [30, 5])),
    );
    expect([send(0), send(2)]).toEqual([
      [30, 0, 5],
      [30, 0, 5],
    ]);
    const common = {
      population: 'p',
      priority: 3,
      channel: 1,
      rate: 2,
      targetSinr: 3,
      meanGain: 7,
      maxPower: 99,
      channels: 1,
    };
    const users = [
      { id: 'weak', ...common, noiseOverGain: 8 },
      { id: 'strong', ...common, noiseOverGain: 2 },
    ];
    expect(seen).toEqual([
      { options: { k: 1 }, random: Math.random },
      { time: 0, budget: 50, users },
      { time: 2, budget: 50, users },
    ]);
  });

  test.each([
    [() => 1, 'failed in create, at t = 2 s: create must return a function of the slot'],
    [async () => {}, 'failed in create, at t = 2 s: create returned a promise'],
    [() => async () => {}, 'failed at t = 2 s: it returned a promise'],
    [() => () => [50, 1], 'failed at t = 2 s: its powers add up to 51 W'],
  ])('%s fails', async (create, message) => {
    const error = await (async () => sender(create)(2))().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(PowerControlError);
    expect(error).toMatchObject({ message: expect.stringContaining(message), cause: expect.any(Error) });
  });

  test('is of its own kind', () => {
    expect(kindOf(definePowerControl({ name: 'mine', create() {} }))).toBe('power control');
  });
});

describe('raising a level to the budget', () => {
  function levelsTried(powerAt, ...limits) {
    const levels = [];
    raiseToBudget((level) => (levels.push(level), powerAt(level)), ...limits);
    return levels;
  }

  test.each([1e-9, 1, 1e9])('finds it to 13 digits from the guess %d, and never ends above it', (guess) => {
    const levels = levelsTried((level) => level * level, 49, guess, Infinity);
    expect(levels.at(-1)).toBeLessThanOrEqual(7);
    expect(levels.at(-1)).toBeGreaterThan(7 * (1 - 2e-13));
    expect(levels.length).toBeLessThan(80);
  });

  test('takes a level that just fits', () => {
    expect([1, 8].map((guess) => levelsTried((level) => level, 4, guess, Infinity).at(-1))).toEqual([4, 4]);
  });

  test('stops at the most that may be tried', () => {
    expect([1, 9].map((guess) => levelsTried(() => 0, 1, guess, 5))).toEqual([[1, 4, 5], [5]]);
  });

  test('ends where every level fits, or none above 0', () => {
    expect(levelsTried(() => 0, 1, 2, Infinity).at(-1)).toBe(2e150);
    const levels = levelsTried((level) => (level > 0 ? Infinity : 0), 1, 2, Infinity);
    expect([levels.at(-1), Math.round(Math.log10(levels.at(-2)))]).toEqual([0, -150]);
  });
});

test("least power takes its own margin, or else none with an outage target, or else the cell's", () => {
  const marginOf = (options) => powerModels.build(powerModels.schema.parse({ model: 'least', ...options }), {}).margin;
  expect([{ margin: 10, outage: 0.1 }, { margin: 10 }, { outage: 0.1 }].map(marginOf)).toEqual(near([10, 10, 1]));
  expect(marginOf({})).toBeUndefined();
});
