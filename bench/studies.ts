// What a choice costs in the usual study: prediction, and `swap-matching`.
import { inTurns, run, timing, USUAL } from './command.js';
import { atMost, type Measurement } from './rows.js';

const AHEAD = { 'station.predictor': 'wiener', strategies: '[{ use: anneal, sees: forecast }]' };

/** With three, the ratio of `learned` to `wiener` moves by a fifth from run to run. */
const PREDICTION_ROUNDS = 9;

export function* prediction(): Generator<Measurement> {
  for (const speed of [2, 16]) {
    const study = { replications: 2, 'radio.csi.error': 0.001, 'users.walkers.mobility.speed': speed };
    const [plain, ahead, learning] = inTurns(
      () =>
        [study, { ...study, ...AHEAD }, { ...study, ...AHEAD, 'station.predictor': 'learned' }].map((changes) => {
          run(USUAL, changes);
          return timing('wall_ms');
        }),
      PREDICTION_ROUNDS,
    );
    yield atMost(`Forecast and predictor at ${speed} m/s: time over that without`, ahead / plain, 2, 'times');
    yield atMost(`The same with \`learned\`: time over that with \`wiener\``, learning / ahead, 3, 'times');
  }
}

export function swapMatching(): Measurement[] {
  const [swaps, loops] = inTurns(() =>
    ['swap-matching', 'bellman-ford'].map((name) => {
      run(USUAL, { replications: 1, 'time.duration': 2, strategies: `[${name}]` });
      return timing('solve_ms');
    }),
  );
  return [
    atMost("`swap-matching`, 50 users on 20 channels: solver time over `bellman-ford`'s", swaps / loops, 1, 'times'),
  ];
}
