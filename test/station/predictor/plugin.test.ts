import { expect, test } from 'vitest';
import { folderWith, read, ROOT } from '../../support/files.js';
import { nomasim, succeed } from '../../support/in-process.js';
import { completed, every, moving, refusal, summaryOf, warnings } from '../../support/runs.js';

const plugin = (create, more = '') =>
  `import { definePredictor } from 'nomasim';\nexport default definePredictor({ name: 'mine', ${more}\n create: ${create} });`;
const LAST = '() => ([last], channel) => ({ re: last.re[channel], im: last.im[channel], variance: 0 })';
/** Clarke's correlation for users at 4 m/s, by the series of J0. */
const ONE_TAP = `({ error }) => ([last], channel, time) => {
  const x = (2 * Math.PI * 4 * (time - last.time) * 2e9) / 299792458;
  let j0 = 0;
  for (let k = 1, term = 1; k < 40; term *= -(x * x) / (4 * k * k), k++) j0 += term;
  const weight = Math.sqrt(1 - error) * j0;
  return { re: weight * last.re[channel], im: weight * last.im[channel], variance: 1 - weight ** 2 };
}`;

const scenarioWith = (predictor, more) => ({
  time: { duration: 0.1, epoch: 0.02, slot: 0.001 },
  cell: { channels: 4, power_budget: '30 dBm', margin: 2 },
  radio: { csi: { delay: 0.002, error: 0.01, period: 0.003 } },
  station: { predictor },
  users: moving(6, 4, { arrivals: 50, session: 0.05, qos: { rate: 1 } }),
  ...more,
});

test.each([
  ['none', 'none', LAST, {}],
  ['none in a network', 'none', LAST, { network: { sectors: 1 } }],
  ['wiener with one tap', { model: 'wiener', taps: 1 }, ONE_TAP, { strategies: [{ use: 'greedy', sees: 'forecast' }] }],
])('a plug-in that restates %s gives its tables', { tags: 'slow' }, async (_, builtIn, create, more) => {
  const [a, b] = [builtIn, './p.ts'].map((predictor) =>
    completed(scenarioWith(predictor, { replications: 2, ...more })),
  );
  const folder = folderWith({ 'a.yaml': a, 'b.yaml': b, 'p.ts': plugin(create) });
  for (const name of 'ab') await succeed(folder, `run ${name}.yaml --out ${name} --jobs 2`);
  const rounded = (text) => text.replace(/-?\d+\.\d+(e-?\d+)?/g, (number) => +Number(number).toPrecision(4));
  for (const table of ['runs.csv', 'populations.csv', 'ranks.csv'])
    expect(rounded(read(folder, 'b', table))).toBe(rounded(read(folder, 'a', table)));
});

test("with the fading's true correlation, a plug-in meets an outage target", async () => {
  const more = {
    time: every(0.001, 2),
    radio: { csi: { delay: 0.002, error: 0.01 } },
    users: moving(4, 4, { qos: { rate: 0.1 } }),
  };
  const station = { predictor: './p.ts', power: { model: 'least', outage: 0.05 } };
  warnings();
  const { failures } = await summaryOf(
    { ...scenarioWith(), ...more, cell: { channels: 4 }, station },
    {},
    { 'p.ts': plugin(ONE_TAP) },
  );
  expect(failures).toBeCloseTo(0.05, 1.7);
});

test('a predictor is handed nothing but its latest reports, newest first', async () => {
  const create = `(context) => (...given) => {
    const [reports, , time] = given;
    if (time < 0.02) return { re: 1, im: 0, variance: 0 };
    const shape = JSON.stringify(given, (key, value) => (key === 're' || key === 'im' ? value.length : value));
    throw new Error(JSON.stringify(context) + shape + Reflect.ownKeys(reports[0]) + Object.isFrozen(reports));
  }`;
  const run = summaryOf(scenarioWith('./p.ts', { users: moving(1, 4) }), {}, { 'p.ts': plugin(create, 'history: 2,') });
  await expect(run).rejects.toThrow(
    '{"options":{},"channels":4,"period":0.003,"error":0.01}[[{"time":0.016,"re":4,"im":4},{"time":0.013,"re":4,"im":4}],0,0.02]time,re,imtrue',
  );
});

test('on recorded gains, reports have a mean power of 1', async () => {
  const files = {
    'g.csv': 'time,user,g0\n0,u,3+4j\n1,u,5+0j\n2,u,0+5j\n',
    'p.ts': plugin('() => () => ({ re: 0, im: 0, variance: 1 })'),
    'q.ts': plugin(LAST),
  };
  const cell = { channels: 1, channel_bandwidth: 1, noise_density: '1 W/Hz' };
  for (const predictor of ['./p.ts', './q.ts']) {
    const scenario = {
      time: every(1, 2),
      cell,
      station: { predictor },
      users: [{ gains: { file: 'g.csv' }, qos: { rate: 1 } }],
    };
    expect((await summaryOf(scenario, {}, files)).power_mean_w).toBeCloseTo(1 / 25, 6);
  }
});

test.each([
  [
    '() => () => ({ re: 1, im: 0 })',
    /predictor "mine" \(.*p.ts\) failed at t = 0 s: it gave { re: 1, im: 0, variance: /,
  ],
  ['() => () => ({ re: 1, im: 0, variance: -1 })', /variance is at least 0/],
  ['() => () => ({ re: 1, im: null, variance: 1 })', /give three finite numbers/],
  ['() => () => 1', /give three finite numbers/],
  ['() => async () => 1', /cannot be async/],
  ['() => 1', /failed in create, at t = 0 s: create must return a function/],
])('%s fails the run', async (create, message) => {
  await expect(summaryOf(scenarioWith('./p.ts'), {}, { 'p.ts': plugin(create) })).rejects.toThrow(message);
});

test('a history is a whole number, and counts towards the limit on memory', async () => {
  expect(await refusal(scenarioWith('./p.ts'), { 'p.ts': plugin(LAST, 'history: 0,') })).toMatch(
    /`history` must be a whole number/,
  );
  const large = scenarioWith('./p.ts', { users: moving(400, 1) });
  expect(await refusal(large, { 'p.ts': plugin(LAST, 'history: 20000,') })).toMatch(
    /give the predictor a shorter "history"/,
  );
});

test(
  'check passes the example, and fails a predictor that needs a past or draws by chance',
  { tags: 'slow' },
  async () => {
    const folder = folderWith({
      'past.ts': plugin('() => (reports, channel) => ({ re: reports[1].re[channel], im: 0, variance: 0 })'),
      'chance.ts': plugin('() => () => ({ re: Math.random(), im: 0, variance: 0 })'),
    });
    expect((await succeed(folder, `check ${ROOT}plugins/one-tap.ts`)).stdout).toMatch(/ok +a walker/);
    expect(await nomasim(folder, 'check past.ts')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/FAIL +a walker.*past.ts:3/),
    });
    expect((await nomasim(folder, 'check chance.ts')).stdout).toMatch(/FAIL +the same reports/);
  },
);
