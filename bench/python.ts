// A trivial policy in Python, beside its TypeScript twin.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { InputError } from '../src/common/errors.js';
import { PACKAGE_ROOT } from '../src/common/package-info.js';
import { findPython } from '../src/python/process.js';
import { inTurns, ownTime, SCENARIOS, spreadOf, USUAL, type Changes, type Spread } from './command.js';
import { BENCH, timed } from './processes.js';
import { speedUp, type Measurement } from './rows.js';

/** The clone's own package, whatever is installed. */
const WITH_PACKAGE = ['env', `PYTHONPATH=${join(PACKAGE_ROOT, 'python')}`];

/** The command of a Python in which some code runs; or nothing, with a notice. */
export function pythonWith(code: string, subject: string, needs: string): string[] | undefined {
  try {
    const command = [...WITH_PACKAGE, ...findPython(subject)];
    if (spawnSync(command[0], [...command.slice(1), '-c', code]).status === 0) return command;
    console.error(`Skipped ${subject}: it needs ${needs}.`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(`Skipped ${error.message}`);
  }
  return undefined;
}

function share(subject: string, ratio: Spread = spreadOf([NaN])): Measurement {
  return speedUp(`${subject}: speed over its TypeScript twin`, ratio, 0.5);
}

export function* pythonStrategies(): Generator<Measurement> {
  const python = pythonWith('import numpy', 'Python', 'numpy');
  const against = (scenario: string, changes: Changes, ...files: string[]): Spread | undefined =>
    python &&
    inTurns(() => {
      const [own, twin] = files.map((file) =>
        ownTime(scenario, { ...changes, strategies: JSON.stringify([join(SCENARIOS, file)]) }),
      );
      return [twin / own];
    })[0];
  const network = join(BENCH, 'baseline/ns3-network.yaml');
  yield share(
    'A trivial `.py` scheduler in 21 cells',
    against(network, { 'time.duration': 2 }, 'best_user.py', 'best-user.ts'),
  );
  yield share(
    'A trivial `.py` strategy in one cell',
    against(USUAL, { replications: 1, 'time.duration': 60 }, 'strongest.py', 'strongest.ts'),
  );
}

export function pythonEnvironment(): Measurement[] {
  const subject = '`nomasim.Env`';
  const python = pythonWith('from nomasim import Env', subject, 'the packages that `pip install ./python` brings');
  const ratios = python && (JSON.parse(timed([...python, join(BENCH, 'env_speed.py')]).stdout) as number[]);
  return [share(subject, ratios && spreadOf(ratios))];
}
