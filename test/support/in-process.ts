// `run` and `report` in the test's own process, where the code is loaded and compiled already. It is for tests of what they
// store and print. A test of the process itself, such as of its workers or signals, takes the built command from command.ts.
import { isMainThread } from 'node:worker_threads';
import { vi } from 'vitest';
import { storeRun } from '../../src/campaign/execution/store-run.js';
import { exitCodeFor } from '../../src/cli/printing.js';
import { runProgram } from '../../src/cli/program.js';
import { nomasim as built, orThrow } from './command.js';

async function inThisThread({ jobs, folder }) {
  const failures = [];
  for (const job of jobs) {
    // A worker gets a copy.
    const cause = await storeRun(structuredClone(job), folder, () => {});
    if (cause !== undefined) failures.push({ run: job.title, cause });
  }
  return failures;
}

async function asIfAlone(cwd, args) {
  const output = { stdout: '', stderr: '' };
  const spies = Object.keys(output).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => ((output[name] += text), true)),
  );
  const [home, atExit] = [process.cwd(), process.rawListeners('exit')];
  process.chdir(cwd);
  try {
    const code = await runProgram(args, inThisThread).catch(exitCodeFor);
    return { code, ...output };
  } finally {
    for (const listener of process.rawListeners('exit')) if (!atExit.includes(listener)) listener();
    process.chdir(home);
    for (const spy of spies) spy.mockRestore();
  }
}

let last = Promise.resolve();

/** Takes what the one of command.ts takes, and leaves to it what needs a process. */
export function nomasim(cwd, words, ...more) {
  const args = [...words.split(' '), ...more];
  const needsProcess = !['run', 'report'].includes(args[0]) || args.some((arg) => /^--(jobs|timeout|slurm)/.test(arg));
  // Stryker runs the tests in threads, which cannot change their folder.
  if (needsProcess || !isMainThread) return built(cwd, words, ...more);
  // The folder and the streams are the whole process's, so commands take turns.
  const next = () => asIfAlone(cwd, args);
  return (last = last.then(next, next));
}

export const succeed = orThrow(nomasim);
