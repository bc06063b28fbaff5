// A trivial policy in Python, beside its TypeScript twin. Python is a second process, so neither side is pinned.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { InputError } from '../src/common/errors.js';
import { PACKAGE_ROOT } from '../src/common/package-info.js';
import { findPython } from '../src/python/process.js';
import { inTurns, run, timing, USUAL } from './command.js';
import { BENCH, timed } from './processes.js';
import { speedUp, type Measurement } from './rows.js';

/** The clone's own package, whatever is installed. */
const WITH_PACKAGE = ['env', `PYTHONPATH=${join(PACKAGE_ROOT, 'python')}`];

function python(): string[] | undefined {
  try {
    return findPython('strongest.py');
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(`Skipped Python: ${error.message}`);
    return undefined;
  }
}

function share(subject: string, ratio: number | undefined): Measurement[] {
  const row = speedUp(`${subject}: epochs a second, over its TypeScript twin's`, ratio ?? NaN, 0.5);
  return [ratio === undefined ? { ...row, measured: 'skipped' } : row];
}

export function pythonStrategy(): Measurement[] {
  const subject = 'A trivial `.py` strategy';
  if (!python()) return share(subject, undefined);
  const [inPython, twin] = inTurns(() =>
    ['./strongest.py', './strongest.ts'].map((file) => {
      run(USUAL, { replications: 1, 'time.duration': 60, strategies: `[${file}]` }, { pinned: false });
      return timing('epochs') / timing('wall_ms');
    }),
  );
  return share(subject, inPython / twin);
}

export function pythonEnvironment(): Measurement[] {
  const subject = '`nomasim.Env`';
  const interpreter = python();
  if (!interpreter) return share(subject, undefined);
  const command = [...WITH_PACKAGE, ...interpreter];
  if (spawnSync(command[0], [...command.slice(1), '-c', 'from nomasim import Env']).status !== 0) {
    console.error('Skipped nomasim.Env: it needs the packages that `pip install ./python` brings.');
    return share(subject, undefined);
  }
  const { stdout } = timed([...command, join(BENCH, 'env_speed.py')], { pinned: false });
  const rates = /Env: (\d+) epochs\/s; TypeScript: (\d+)/.exec(stdout);
  if (!rates) throw new Error(`env_speed.py printed no rates: ${stdout}`);
  return share(subject, Number(rates[1]) / Number(rates[2]));
}
