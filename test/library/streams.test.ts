import { setTimeout as sleep } from 'node:timers/promises';
import * as nomasim from 'nomasim';
import { firstValueFrom, forkJoin, from, lastValueFrom, toArray } from 'rxjs';
import { expect, test } from 'vitest';
import { load, moving } from '../support/runs.js';

const { estimate, outageShares, pairedDifference, powerQuantiles, powerStatistics, simulate } = nomasim;
const SCENARIO = {
  time: { duration: 0.3, warmup: 0.1 },
  cell: { channels: 2, power_budget: '10 dBm' },
  users: moving(4, 3),
};

function counting() {
  const calls = { created: 0, epochs: 0, closed: 0 };
  const create = ({ onClose }) => {
    calls.created++;
    onClose(() => calls.closed++);
    return (cell) => (calls.epochs++, cell.users.map(() => 0));
  };
  return { calls, strategy: { name: 'counting', create } };
}

test('the package exports these names, which later releases must keep', () => {
  expect(Object.keys(nomasim).sort().join(' ')).toBe(
    'CompleteSearch Grouping InputError LoopGraph RunError afterWarmup builtIns defineHandover defineLink defineMobility definePathLoss definePowerControl definePredictor defineStrategy estimate eventCounts fairness filePath ' +
      'greedyFinder labelFinder loadScenario meanOf moveCount outageShares pairedDifference powerQuantiles powerStatistics simulate startEpisode z',
  );
});

test('nothing runs before a subscription, all who subscribe together see one whole run, and the summary replays', async () => {
  const { calls, strategy } = counting();
  const run = simulate(await load(SCENARIO), { strategy });
  await sleep(20);
  expect(calls.created).toBe(0);
  const [slots, epochs, summary] = await lastValueFrom(
    forkJoin([run.slots$.pipe(toArray()), run.epochs$.pipe(toArray()), run.summary$]),
  );
  expect([slots.length, epochs.map(({ time }) => time)]).toEqual([300, [0, 0.1, 0.2]]);
  expect(await lastValueFrom(run.summary$)).toBe(summary);
  expect(calls).toEqual({ created: 1, epochs: 3, closed: 1 });

  // The records were kept to the end, so they also show that none is reused.
  const recorded = slots.slice(100);
  expect(summary.power_mean_w).toBeCloseTo(recorded.reduce((sum, { power }) => sum + power, 0) / 200, 12);
  expect(summary.outage_budget).toBe(recorded.reduce((sum, { outages }) => sum + outages.budget, 0) / 800);
  expect((await lastValueFrom(from(slots).pipe(outageShares()))).total).toBe(summary.outage);
});

test('a run lets timers fire, and ends when its last subscriber leaves', async () => {
  const { calls, strategy } = counting();
  const subscription = simulate(await load({ ...SCENARIO, time: { duration: '1 d' } }), {
    strategy,
  }).slots$.subscribe();
  await expect.poll(() => calls.epochs, { timeout: 60_000 }).toBeGreaterThan(0);
  subscription.unsubscribe();
  await expect.poll(() => calls.closed, { timeout: 60_000 }).toBe(1);
});

test('a failure reaches every stream, and a wrong choice throws at once', async () => {
  const scenario = await load(SCENARIO);
  const run = simulate(scenario, { strategy: { name: 'bad', create: () => () => [] } });
  await expect(firstValueFrom(run.slots$)).rejects.toThrow(nomasim.RunError);
  await expect(firstValueFrom(run.summary$)).rejects.toThrow('answered with 0 channels for 4 users');
  expect(() => simulate(scenario, { strategy: 'gredy' })).toThrow('did you mean "greedy"?');
  expect(() => simulate(scenario, { point: 1 })).toThrow(nomasim.InputError);
});

test('quantiles are right to 0.01 dB, and count slots without power', async () => {
  const slots = Array.from({ length: 1000 }, (_, k) => ({ warmup: false, duration: 2, power: (k * 337) % 1000 }));
  const { mean, median, p95, energy } = await lastValueFrom(from(slots).pipe(powerStatistics()));
  expect([mean, energy]).toEqual([499.5, 999_000]);
  expect(Math.abs(10 * Math.log10(median / 499))).toBeLessThan(0.01);
  expect(Math.abs(10 * Math.log10(p95 / 949))).toBeLessThan(0.01);
  expect(await lastValueFrom(from(slots).pipe(powerQuantiles([0.001])))).toEqual([0]);
});

test('intervals are Student-t, differences are paired, and one sample has no interval', () => {
  // The 97.5% point of Student's t is 2.776445 with 4 degrees of freedom, and 12.7062 with 1.
  expect(estimate([1, 2, 3, 4, 5]).high).toBeCloseTo(3 + 2.776445 * Math.sqrt(2.5 / 5), 5);
  const { n, mean, low } = pairedDifference([11, 23, 5, null], [10, 20, null, 7]);
  expect([n, mean]).toEqual([2, 2]);
  expect(low).toBeCloseTo(2 - 12.7062, 3);
  expect(estimate([4])).toEqual({ n: 1, mean: 4, low: null, high: null });
});
