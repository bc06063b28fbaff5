// What a choice costs in the usual study: prediction, and `swap-matching`.
import { inTurns, ownTime, run, timing, USUAL } from './command.js';
import { atMost, type Measurement } from './rows.js';

const AHEAD = { 'station.predictor': 'wiener', strategies: '[{ use: anneal, sees: forecast }]' };

export function* prediction(): Generator<Measurement> {
  for (const speed of [2, 16]) {
    const study = { replications: 2, 'radio.csi.error': 0.001, 'users.walkers.mobility.speed': speed };
    const [predicting, learning] = inTurns(() => {
      const [plain, ahead, learned] = [{}, AHEAD, { ...AHEAD, 'station.predictor': 'learned' }].map((changes) =>
        ownTime(USUAL, { ...study, ...changes }),
      );
      return [ahead / plain, learned / ahead];
    }, 5);
    yield atMost(`Forecast and predictor at ${speed} m/s: time over that without`, predicting, 2, 'times');
    yield atMost('The same with `learned`: time over that with `wiener`', learning, 3, 'times');
  }
}

export function swapMatching(): Measurement[] {
  const solverTime = (name: string): number => {
    run(USUAL, { replications: 1, 'time.duration': 2, strategies: `[${name}]` });
    return timing('solve_ms');
  };
  const [ratio] = inTurns(() => [solverTime('swap-matching') / solverTime('bellman-ford')]);
  return [atMost("`swap-matching`, 50 users on 20 channels: solver time over `bellman-ford`'s", ratio, 1, 'times')];
}
