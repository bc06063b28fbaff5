import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { refusal, summaryOf } from '../../support/runs.js';
import { pathsOf, secondsOf, traceScenario, traceWarnings } from '../../support/traces.js';

const station = { base_station: [0, 0] };
const car = (id, time, x) =>
  [
    `$node_(${id}) set X_ ${x}`,
    ...[0, 1, 2].map((k) => `$ns_ at ${time + k} "$node_(${id}) setdest ${x + 10 * k} 0 ${k && 10}"`),
  ].join('\n');
const trip = (id, start, stop) =>
  `$ns_ at ${start} "$g(${id}) start"; # SUMO-ID: v\n$ns_ at ${stop} "$g(${id}) stop"; # SUMO-ID: v\n`;
const cars = { t: `${car(0, 0, 100)}\n${car(1, 17, 400)}`, a: trip(0, 0, 3) + trip(1, 17, 0) };

describe("SUMO's ns-2 export", () => {
  test('has its cars only while they drive, by default', async () => {
    // Ten cars drive for 2 s each, one after another, and each is sent 1 bit/s/Hz over 180 kHz.
    const t = Array.from({ length: 10 }, (_, id) =>
      car(id, 2 * id, 100)
        .split('\n')
        .slice(0, 3)
        .join('\n'),
    ).join('\n');
    const scenario = traceScenario(station);
    scenario.users[0].qos = { rate: 1 };
    const summary = await summaryOf(scenario, {}, { t });
    expect([summary.users_mean, summary.throughput_bps]).toEqual([expect.closeTo(1, 9), expect.closeTo(180e3, 3)]);
  });

  test('with a node that has no trip is refused until presence is written', async () => {
    const files = { t: `${cars.t}\n$node_(2) set X_ 50` };
    expect(await refusal(traceScenario(station), files)).toMatch(
      /node 2 has no trip.*"presence: moving".*"presence: always"/,
    );
    expect(Object.keys(await pathsOf(files, { ...station, presence: 'always' }))).toEqual(['0', '1', '2']);
  });

  test.each([
    [{}, 0.3],
    [{ presence: 'moving' }, 0.3],
    [{ activity: 'a' }, 0.3],
    [{ presence: 'always' }, 2],
  ])('with %o has %d users on average and no warning', async (advice, users) => {
    const trace = { ...station, ...advice };
    expect((await summaryOf(traceScenario(trace), {}, cars)).users_mean).toBeCloseTo(users, 9);
    expect(await traceWarnings(cars, trace)).not.toContain('trace');
  });

  test('any activity shows the same motion, during its trips alone', async () => {
    const always = await pathsOf(cars, { ...station, presence: 'always' });
    const times = fc.uniqueArray(fc.nat(20), { minLength: 4, maxLength: 4 }).map((list) => list.sort((a, b) => a - b));
    const property = fc.asyncProperty(times, async ([a, b, c, d]) => {
      const files = { ...cars, a: trip(0, a, b) + trip(0, c, d) + trip(1, b, d) };
      expect(await pathsOf(files, { ...station, activity: 'a' })).toEqual({
        0: [...always[0].slice(a, b), ...always[0].slice(c, d)],
        1: always[1].slice(b, d),
      });
    });
    await fc.assert(property, { seed: 14, numRuns: 15 });
  });

  test.each([
    [{}, trip(0, 0, 3), 'node 1 of t never starts'],
    [{}, trip(0, 5, 3), 'before its start'],
    [{ presence: 'moving' }, cars.a, 'no use beside "activity"'],
  ])('refuses an activity file that does not fit: %#', async (more, a, expected) => {
    expect(await refusal(traceScenario({ activity: 'a', ...more }), { ...cars, a })).toContain(expected);
  });
});

test('a moving BonnMotion node is kept through its pauses, and those that never move are counted', async () => {
  const files = { t: '0 5 0 2 5 0 3 9 0 4 9 0 5 12 0 20 12 0\n0 7 7 20 7 7' };
  expect(await secondsOf(files, { ...station, presence: 'moving' })).toEqual({ 0: [2, 3, 4] });
  expect(await traceWarnings(files, { ...station, presence: 'moving' })).toContain('never move (1)');
});

test("the steps that SUMO's CSV leaves out are absences, unless max_gap spans them", async () => {
  const table = (...times) => ({
    t: `timestep_time;vehicle_id;vehicle_x;vehicle_y\n${times.map((t) => `${t};a;${10 + t};0`).join('\n')}`,
  });
  expect(await secondsOf(table(0, 1, 4, 5), station)).toEqual({ a: [0, 4] });
  expect(await secondsOf(table(0, 4, 5), station)).toEqual({ a: [4] });
  expect(await traceWarnings(table(0, 1, 4, 5), station)).toMatch(/none between 1 and 4 s.*max_gap/);
  expect(await secondsOf(table(0, 1, 4, 5), { ...station, max_gap: 3 })).toEqual({ a: [0, 1, 2, 3, 4] });
});
