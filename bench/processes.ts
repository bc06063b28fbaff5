import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../src/common/package-info.js';

export const BENCH: string = join(PACKAGE_ROOT, 'bench');
export const BUILD: string = join(BENCH, 'build');

/** Without this, the compiler's and the garbage collector's threads would get a core of their own. */
const ONE_CORE = ['taskset', '-c', String(availableParallelism() - 1)];
export const CAN_PIN: boolean = spawnSync(ONE_CORE[0], [...ONE_CORE.slice(1), 'true']).status === 0;

const PRINT_PEAK = "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";

export interface Finished {
  stdout: string;
  seconds: number;
  peakMegabytes: number;
}

export function timed(
  command: string[],
  { input = '', pinned = true }: { input?: string; pinned?: boolean } = {},
): Finished {
  const [program, ...args] = pinned && CAN_PIN ? [...ONE_CORE, ...command] : command;
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, { input, encoding: 'utf8', maxBuffer: 1 << 28 });
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${stderr}`);
  const peakMegabytes = Number([...stderr.matchAll(/^peak (\d+)/gm)].at(-1)?.[1]) / 1024;
  return { stdout, seconds: (performance.now() - started) / 1000, peakMegabytes };
}

/** The built command, made to print its peak memory. */
export const NOMASIM: string[] = [process.execPath, '--import', PRINT_PEAK, join(PACKAGE_ROOT, 'dist/cli/main.js')];

/** Compiles a baseline, and returns its path; or says what it needs. */
export function buildBaseline(source: string, libraries: string[], needs: string): string | undefined {
  const program = join(BUILD, source.replace(/\.\w+$/, ''));
  mkdirSync(BUILD, { recursive: true });
  const args = ['-std=c++17', '-O3', '-march=native', join(BENCH, 'baseline', source), '-o', program];
  if (spawnSync('g++', [...args, ...libraries.map((name) => `-l${name}`)]).status === 0) return program;
  console.error(`Skipped the baseline ${source}: it needs ${needs}.`);
  return undefined;
}
