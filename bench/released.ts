// Against commit 1126645, the first release, which is built from the history.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { mean } from 'simple-statistics';
import { toDb } from '../src/common/decibels.js';
import { PACKAGE_ROOT } from '../src/common/package-info.js';
import { column, INSTANT, inTurns, run, USUAL } from './command.js';
import { BUILD, builtCommand, NOMASIM } from './processes.js';
import { atMost, speedUp, type Measurement } from './rows.js';

const COMMIT = '1126645';
const FOLDER = join(BUILD, COMMIT);
const DROPS = 50_000;
const REPLICATIONS = 1000;

/** That commit's command; or nothing, with a notice. */
function buildReleased(): string[] | undefined {
  // Its build writes this file last.
  if (existsSync(join(FOLDER, 'dist/.source-digest'))) return builtCommand(FOLDER);
  mkdirSync(FOLDER, { recursive: true });
  const archive = `${FOLDER}.tar`;
  try {
    execFileSync('git', ['archive', '--output', archive, COMMIT], { cwd: PACKAGE_ROOT, stdio: 'ignore' });
  } catch {
    console.error(`Skipped commit ${COMMIT}: it needs git, and a clone with the whole history.`);
    return undefined;
  }
  execFileSync('tar', ['-xf', archive, '-C', FOLDER]);
  execFileSync(process.execPath, [join(FOLDER, 'scripts/build.js')], { stdio: ['ignore', 2, 2] });
  return builtCommand(FOLDER);
}

export function usualStudy(): Measurement[] {
  const released = buildReleased();
  const study = (program: string[]): { seconds: number; powers: number[] } => ({
    seconds: run(USUAL, {}, { program, report: true }).seconds,
    powers: column('runs.csv', 'power_mean_w'),
  });
  const [speed, extraPower] = inTurns(() => {
    if (!released) return [NaN, NaN];
    const [before, now] = [study(released), study(NOMASIM)];
    return [before.seconds / now.seconds, mean(now.powers.map((power, k) => toDb(power / before.powers[k])))];
  });
  return [
    speedUp(`The usual study, whole command: speed over commit ${COMMIT}`, speed, 1.5),
    atMost("Its mean power over that commit's, paired", extraPower, 0.05, 'dB'),
  ];
}

export function drops(): Measurement[] {
  const program = buildReleased();
  const [before, now] = inTurns(() => [
    program ? REPLICATIONS / run(INSTANT, { replications: REPLICATIONS }, { program }).seconds : NaN,
    DROPS / run(INSTANT, { drops: DROPS }).seconds,
  ]);
  const rate = Number(now.toPrecision(2)).toLocaleString('en-US');
  return [speedUp(`Drops a second (${rate}), over replications a second at commit ${COMMIT}`, now / before, 40)];
}
