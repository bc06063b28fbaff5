// Under `ulimit -v`, what counts is the addresses that a process reserves, however little memory it uses. Node reserves
// 10 GiB for each WebAssembly memory, so as to check bounds by trapping, and can be told not to only as it starts.
import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';

const MIB = 2 ** 20;
const WASM_PAGE = 2 ** 16;
const MOST_WASM_PAGES = 2 ** 16;
const NO_TRAPS = '--disable-wasm-trap-handler';
const PAGES = '--wasm-max-mem-pages=';
/** The WebAssembly memories of a thread: the two kernels', and that of the lexer in Node's module loader. */
const MEMORIES_PER_THREAD = 3;
/** The address space that the main thread needs for heap, compiled code, stack and malloc's arenas, in bytes. */
const MAIN_THREAD = 2048 * MIB;
const WORKER_THREAD = 512 * MIB;
const PASSED_ON = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGCONT'] as const;

/** The process's limit on address space (`ulimit -v`) in bytes, or Infinity. Only Linux enforces such a limit. */
export function addressLimit(): number {
  const limits = existsSync('/proc/self/limits') ? readFileSync('/proc/self/limits', 'utf8') : '';
  return Number(/^Max address space\s+(\d+)/m.exec(limits)?.[1] ?? Infinity);
}

/**
 * The cap on one WebAssembly memory, in bytes, for an address limit in bytes. Even without traps, a memory reserves all
 * that it may grow to. The floor of 256 MiB, where it fits, is there because drawing a PNG takes over 64 MiB.
 */
function wasmBytes(limit: number): number {
  return Math.max(limit / 64, Math.min(256 * MIB, limit / 16));
}

/** How many workers fit in `limit` bytes of addresses. With too many, V8 aborts the whole process. */
export function workersWithin(limit: number): number {
  if (limit === Infinity) return Infinity;
  const each = WORKER_THREAD + MEMORIES_PER_THREAD * wasmBytes(limit);
  return Math.max(1, Math.floor((limit - MAIN_THREAD) / each));
}

/** Node's options as the user gave them, for a process on a machine that may have another limit. */
export function givenNodeOptions(): string[] {
  return isRestarted() ? process.execArgv.slice(0, -2) : process.execArgv;
}

function isRestarted(): boolean {
  const [first, second] = process.execArgv.slice(-2);
  return first === NO_TRAPS && second?.startsWith(PAGES) === true;
}

/** Runs `main`: here if addresses are not limited, or else in a second Node that reserves few. Gives the exit code. */
export async function withinAddressLimit(main: () => Promise<number>): Promise<number> {
  if (isRestarted()) {
    // The parent process may be killed outright, with no chance to forward a signal, so losing it counts as SIGTERM.
    process.once('disconnect', () => process.kill(process.pid, 'SIGTERM'));
    process.channel?.unref();
    return main();
  }
  const limit = addressLimit();
  return limit === Infinity || !process.allowedNodeEnvironmentFlags.has(NO_TRAPS) ? main() : restart(limit);
}

function restart(limit: number): Promise<number> {
  const pages = Math.min(MOST_WASM_PAGES, Math.floor(wasmBytes(limit) / WASM_PAGE));
  // The child is detached, or it would get Ctrl-C from both the terminal and us, and a second one means "leave now".
  const child = spawn(process.execPath, [...process.execArgv, NO_TRAPS, PAGES + pages, ...process.argv.slice(1)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    detached: true,
  });
  for (const signal of PASSED_ON) process.on(signal, () => child.kill(signal));
  process.on('SIGTSTP', () => {
    child.kill('SIGSTOP');
    process.kill(process.pid, 'SIGSTOP');
  });
  return new Promise((resolve, reject) => {
    child.once('error', reject);
    child.once('exit', (code, signal) => resolve(code ?? 128 + constants.signals[signal!]));
  });
}
