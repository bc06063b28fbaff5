import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../src/common/package-info.js';
import { bundledScenarios } from '../src/scenario/bundled.js';

/** Runs the bundled scenarios whose names start with `prefix`, into output/. A failure ends the script. */
export function runStudies(prefix: string, flags: string[]): void {
  for (const { name } of bundledScenarios().filter((scenario) => scenario.name.startsWith(prefix))) {
    const args = [join(PACKAGE_ROOT, 'dist/cli/main.js'), 'run', name, ...flags];
    const { status } = spawnSync(process.execPath, args, { cwd: PACKAGE_ROOT, stdio: 'inherit' });
    if (status !== 0) process.exit(status ?? 1);
  }
}
