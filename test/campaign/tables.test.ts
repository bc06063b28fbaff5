import { beforeAll, describe, expect, test } from 'vitest';
import { METRICS } from '../../src/metrics/table.js';
import { read, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { storedCampaign } from '../support/stored.js';

const near = (value) => expect.closeTo(value, 5);

describe('the tables of a campaign, by hand', () => {
  // Metric k has the value 0.01 k + x, so that no two agree.
  const run = (x, timing) => ({ ...Object.fromEntries(METRICS.map((metric, k) => [metric, 0.01 * k + x])), timing });
  const timing = (wall_ms, solve_ms, epochs) => ({ wall_ms, solve_ms, epochs });
  let folder;
  beforeAll(async () => {
    ({ folder } = storedCampaign(
      {
        a: [
          run(0.3, { ...timing(50, 12, 4), solve_ms_p95: 5, solve_ms_max: 6 }),
          run(0.31, timing(60, 10, 5)),
          run(0.35, timing(70, 9, 6)),
        ],
        b: [run(0.4, timing(80, 7, 2)), null, run(0.47, timing(90, 2, 8))],
      },
      { values: [7] },
    ));
    await succeed(folder, 'report .');
  });
  const row = (strategy, rest) => ({ 'cell.channels': 7, strategy, ...rest });
  // The others are taken over all runs together, and have tests of their own.
  const isMean = (metric) => !/_dbm$|pooled|energy_efficiency/.test(metric);
  const ofRuns = (table) => readCsv(folder, table).filter(({ metric }) => isMean(metric));
  const ends = (middle, reach) => ({ ci_low: near(middle - reach), ci_high: near(middle + reach) });

  test('summary.csv', () => {
    // a: mean 0.32, variance 0.0007, t(2) = 4.302653. b: mean 0.435, standard error 0.035, t(1) = 12.706205.
    const of = (strategy, n, mean, reach) =>
      METRICS.flatMap((metric, k) => {
        if (!isMean(metric)) return [];
        const middle = mean + 0.01 * k;
        const cut =
          /^outage|fairness$|scheduled|ping_pong|utilisation|loss|^failures|interrupted/.test(metric) &&
          middle + reach > 1
            ? { ci_high: 1 }
            : {};
        return row(strategy, {
          metric,
          n,
          mean: near(middle),
          ...ends(middle, reach),
          ci_low: near(Math.max(0, middle - reach)),
          ...cut,
          note: '',
        });
      });
    expect(ofRuns('summary.csv')).toEqual([...of('a', 3, 0.32, 0.0657241), ...of('b', 2, 0.435, 0.4447172)]);
  });

  test('comparison.csv', () => {
    // The pairs differ by 0.10 and 0.12: standard error 0.01.
    expect(ofRuns('comparison.csv')).toMatchObject(
      METRICS.filter(isMean).map((metric) =>
        row('b', { baseline: 'a', metric, n: 2, difference: near(0.11), ...ends(0.11, 0.127062) }),
      ),
    );
  });

  test('timing.csv', () => {
    expect(read(folder, 'timing.csv').split('\n')).toEqual([
      'cell.channels,strategy,replication,wall_ms,solve_ms,epochs,solve_ms_per_epoch,runtime,solve_ms_p95,solve_ms_max',
      ...['7,a,0,50,12,4,3,,5,6', '7,a,1,60,10,5,2,,,', '7,a,2,70,9,6,1.5,,,'],
      ...['7,b,0,80,7,2,3.5,,,', '7,b,2,90,2,8,0.25,,,', ''],
    ]);
  });

  test('index.csv', () => {
    expect(read(folder, 'index.csv').split('\n')).toEqual([
      'cell.channels,strategy,replication,folder',
      ...['7,a,0,runs/a0-0', '7,a,1,runs/a0-1', '7,a,2,runs/a0-2', '7,b,0,runs/a1-0', '7,b,2,runs/a1-2', ''],
    ]);
  });
});

test('gap_db is the mean in dB over the epochs after the warm-up at which both gave everyone a channel', async () => {
  const epochs = [
    ['1,2,2,1000,', '1,2,2,1,1'], // warm-up
    ['0,2,2,20,', '0,2,2,4,2'], // 10 dB, and 3.0103 dB for optimal itself
    ['0,2,1,7,', '0,2,2,1,1'], // the strategy left a user out; 0 dB for optimal
    ['0,2,2,9,', '0,2,1,5,1'], // optimal left a user out
    ['0,0,0,0,', '0,0,0,0,0'], // nobody there
    ['0,3,3,300,', '0,3,3,3,3'], // 20 dB, and 0 dB
  ];
  const run = (side, lines) => ({ epochs: lines.map((pair) => pair[side]) });
  const { points } = await storedCampaign({
    a: [run(0, epochs), run(0, epochs.slice(0, 1)), run(0, epochs)],
    optimal: [run(1, epochs), run(1, epochs.slice(0, 1)), null],
  }).results();
  expect(points[0].strategies.map(({ runs }) => runs.map((stored) => stored?.figures.gap_db))).toEqual([
    [near(15), null, null],
    [near(3.0103 / 3), null, undefined],
  ]);
});
