import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { read, ROOT } from './files.js';

export const MAIN = join(ROOT, 'dist/cli/main.js');

/** Starts a program. The promise gives its exit code and output, and has the process as `child`. */
export function start(cwd, [program, ...args], env = {}) {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  return Object.assign(new Promise((resolve) => child.on('close', (code) => resolve({ code, ...output }))), { child });
}

/** The built command. Words of the first argument are split at spaces. */
export function nomasim(cwd, words, ...more) {
  const args = [...words.split(' '), ...more];
  // The tests keep every core busy as it is, and each further worker takes a while to start.
  const alone = args[0] === 'run' && !args.some((arg) => /^--(jobs|slurm)/.test(arg)) ? ['--jobs', '1'] : [];
  return start(cwd, [process.execPath, MAIN, ...args, ...alone]);
}

/** The same command, which throws unless it succeeds. */
export function orThrow(command) {
  return async (...args) => {
    const result = await command(...args);
    if (result.code !== 0) throw new Error(`exit ${result.code}: ${result.stderr}`);
    return result;
  };
}

export const succeed = orThrow(nomasim);

export async function until(condition) {
  while (!condition()) await sleep(10);
}

export function storedRuns(folder) {
  return existsSync(join(folder, 'runs')) ? readdirSync(join(folder, 'runs')) : [];
}

/** The tables that must repeat byte for byte. */
export function tablesIn(...folder) {
  return ['runs.csv', 'summary.csv', 'comparison.csv', 'populations.csv'].map((name) => read(...folder, name));
}

/** A killed process that nobody has yet collected counts as gone. */
export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return !existsSync('/proc') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
