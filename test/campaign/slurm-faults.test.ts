/** @module-tag slow */
import { chmodSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { MAIN, start } from '../support/command.js';
import { folderWith, plugin, readCsv } from '../support/files.js';

const SCENARIO = { time: { duration: 0.1, slot: 0.05 }, users: [{ count: 3 }], strategies: ['greedy'] };
/** Does the one task before it answers. Like the real one, it fails with the task if it was told to wait. */
const SBATCH = `for script; do :; done
SLURM_ARRAY_TASK_ID=0 sh "$script" >task.log 2>&1 || [ -z "$SBATCH_WAIT" ] || exit 1
echo 7`;

/** Runs a campaign on a Slurm of shell scripts. */
async function onFakeSlurm({ scripts = {}, files = {}, env = {}, flags = [], folder = folderWith() }) {
  const commands = Object.entries({ sbatch: SBATCH, squeue: 'echo COMPLETED None', scontrol: '', ...scripts });
  folderWith({ 's.yaml': SCENARIO, ...files }, folder);
  for (const [name, text] of commands) {
    folderWith({ [`bin/${name}`]: `#!/bin/sh\n${text}\n` }, folder);
    chmodSync(join(folder, 'bin', name), 0o755);
  }
  const words = [...'run s.yaml --slurm --tasks 1 --no-report --out o'.split(' '), ...flags];
  const PATH = join(folder, 'bin') + delimiter + process.env.PATH;
  return { folder, ...(await start(folder, [process.execPath, MAIN, ...words], { PATH, ...env })) };
}

test('a finished run that the file system shows late is waited for', async () => {
  const squeue = 'mv o/runs/* bin/run.hidden; (sleep 2; mv bin/run.hidden "$(cat name)") >/dev/null 2>&1 &';
  const { folder, code, stderr } = await onFakeSlurm({
    scripts: { squeue: `echo o/runs/* >name; ${squeue}\necho COMPLETED None` },
  });
  expect(stderr).not.toContain('failed');
  expect([code, readCsv(folder, 'o/runs.csv').length]).toEqual([0, 1]);
});

test('the reason why a job cannot start is printed, once', async () => {
  const squeue = `echo >>polls
case "$*" in *%r*) reason=PartitionTimeLimit;; esac
if [ $(wc -l <polls) -le 2 ]; then echo PENDING $reason; else echo COMPLETED None; fi`;
  const { stderr } = await onFakeSlurm({ scripts: { squeue } });
  expect(stderr.match(/Slurm job 7 is waiting: PartitionTimeLimit. It cannot start/g)).toHaveLength(1);
});

test('with SBATCH_WAIT set, a failed run is listed and the others are kept', async () => {
  const { folder, code, stderr } = await onFakeSlurm({
    files: {
      's.yaml': { ...SCENARIO, strategies: ['greedy', './p.ts'] },
      'p.ts': plugin("() => () => { throw new Error('no luck'); }"),
    },
    env: { SBATCH_WAIT: '1' },
  });
  expect(stderr).toMatch(/Slurm task 7_0: .*no luck/);
  expect([code, readCsv(folder, 'o/runs.csv').length]).toEqual([1, 1]);
});

test.each(['--wait', '--wrap=true'])('--sbatch=%s is refused', async (option) => {
  const { code, stderr } = await onFakeSlurm({ flags: [`--sbatch=${option}`] });
  expect(code).toBe(2);
  expect(stderr).toContain(`error: --sbatch=${option}: `);
});

test('a task notes the data that a plug-in read, so that an edit has the run done again', async () => {
  const create = `() => {
    const k = +process.getBuiltinModule('fs').readFileSync(new URL('k.txt', import.meta.url));
    return (cell) => cell.users.map((_, n) => (n < k ? n : -1));
  }`;
  const files = { 's.yaml': { ...SCENARIO, strategies: ['./p.ts'] }, 'p.ts': plugin(create), 'k.txt': '3' };
  const { folder } = await onFakeSlurm({ files });
  expect(readCsv(folder, 'o/runs.csv')[0].outage).toBe(0);
  expect((await onFakeSlurm({ files, folder })).stdout).toContain('0 done now, 1 already stored');
  await onFakeSlurm({ files: { ...files, 'k.txt': '1' }, folder });
  expect(readCsv(folder, 'o/runs.csv')[0].outage).toBeCloseTo(2 / 3, 9);
});

test.runIf(process.platform === 'linux')('a task runs on a node that has ulimit -v', async () => {
  const { folder, code } = await onFakeSlurm({
    scripts: { sbatch: `ulimit -v 4194304\n${SBATCH}` },
    files: { 's.yaml': { ...SCENARIO, strategies: ['anneal'] } },
  });
  expect([code, readCsv(folder, 'o/runs.csv').length]).toEqual([0, 1]);
});
