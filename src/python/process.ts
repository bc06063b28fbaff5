import { spawn, spawnSync, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../common/errors.js';
import { PACKAGE_ROOT } from '../common/package-info.js';
import { encodeFrame, FrameReader, type WireFrame } from './wire.js';

const PROBE = `import sys
sys.path[:] = [entry for entry in sys.path if entry]
assert sys.version_info >= (3, 9)
import importlib.util
print("numpy:", importlib.util.find_spec("numpy") is not None, sys.executable)`;

/** The commands to try, in order. One that the user has chosen stands alone, so that no other is used in its place. */
export function pythonCommands({ NOMASIM_PYTHON, VIRTUAL_ENV }: NodeJS.ProcessEnv, platform: string): string[][] {
  const windows = platform === 'win32';
  if (NOMASIM_PYTHON) return [[NOMASIM_PYTHON]];
  if (VIRTUAL_ENV) return [[windows ? join(VIRTUAL_ENV, 'Scripts', 'python.exe') : join(VIRTUAL_ENV, 'bin', 'python')]];
  // On Windows, `python3` is often only a link to the Store.
  return windows ? [['python'], ['py', '-3'], ['python3']] : [['python3'], ['python']];
}

const known = new Map<string, string[]>();

/** The command that starts a Python with numpy. Throws an InputError that says what to install. */
export function findPython(file: string): string[] {
  const commands = pythonCommands(process.env, process.platform);
  const key = JSON.stringify([commands, process.env.PATH]);
  if (known.has(key)) return known.get(key)!;
  for (const command of commands) {
    const { stdout } = spawnSync(command[0], [...command.slice(1), '-c', PROBE], { encoding: 'utf8' });
    const [, hasNumpy, path] = /numpy: (True|False) (.*)/.exec(stdout ?? '') ?? [];
    if (!hasNumpy) continue;
    if (hasNumpy === 'False')
      throw new InputError(
        `it needs numpy, which ${path} lacks; run "${path} -m pip install numpy", or activate a virtual environment that has it`,
        { file },
      );
    known.set(key, command);
    return command;
  }
  const tried = commands.map((command) => command.join(' ')).join(' or ');
  throw new InputError(
    `it needs Python 3.9 or later, which was not found as ${tried}; install Python and numpy, or name the interpreter in NOMASIM_PYTHON`,
    { file },
  );
}

export const HOST_FOLDER: string = join(PACKAGE_ROOT, 'python', 'nomasim');
export const GRACE_MS = 1000;
/** As in _launch.py. */
const GREETING = '\0nomasim\0';
const THREAD_COUNTS = ['OMP_NUM_THREADS', 'OPENBLAS_NUM_THREADS', 'MKL_NUM_THREADS', 'VECLIB_MAXIMUM_THREADS'];

/** An exception in the policy. Its stack is the one line of the user's file, where `lineIn` looks for it. */
export class PythonFault extends Error {
  constructor(
    message: string,
    file: string,
    readonly line?: number,
    readonly cell?: number,
  ) {
    super(message);
    this.stack = line ? `${file}:${line}` : '';
  }
}

/** Each worker has a core's worth of work already. Hashes are fixed, since they decide the order of a set of ids. */
function environment(): NodeJS.ProcessEnv {
  const threads = THREAD_COUNTS.some((name) => process.env[name]) ? [] : THREAD_COUNTS;
  const ones = Object.fromEntries(threads.map((name) => [name, '1']));
  return { PYTHONIOENCODING: 'utf-8', ...process.env, ...ones, PYTHONHASHSEED: '0' };
}

/** A Python process that holds one policy file; python/nomasim/_host.py is the other side. */
export class PolicyProcess {
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly ended: Promise<void>;
  private readonly reader: FrameReader = new FrameReader();
  private readonly frames: WireFrame[] = [];
  private preamble?: Buffer = Buffer.alloc(0);
  private lastWords: string = '';
  private death?: string;
  private wake: () => void = () => {};

  constructor(private readonly file: string) {
    const [command, ...args] = findPython(file);
    // In a process group of its own, so that whatever it starts in turn can be ended with it.
    const child = (this.child = spawn(command, [...args, '-u', '-B', join(HOST_FOLDER, '_launch.py'), file], {
      detached: process.platform !== 'win32',
      env: environment(),
      windowsHide: true,
    }));
    process.once('exit', this.kill);
    const closed = new Promise((resolve) => child.on('close', resolve));
    this.ended = new Promise<string>((resolve) => {
      child.on('error', (error) => resolve(`could not be started (${error.message})`));
      child.on('exit', (code, signal) => resolve(`ended with ${signal ?? `exit code ${code}`}`));
    }).then(async (death) => {
      this.kill();
      process.off('exit', this.kill);
      // Its last output may be on the way, but a process that left its group can hold the pipes for ever.
      await Promise.race([closed, sleep(GRACE_MS, undefined, { ref: false })]);
      child.stdout.destroy();
      child.stderr.destroy();
      this.death = death;
      this.wake();
    });
    // Writing to a dead process fails too, but its end is the better message.
    child.stdin.on('error', () => {});
    child.stdout.on('data', (chunk: Buffer) => this.receive(chunk));
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      process.stderr.write(text);
      this.lastWords = (this.lastWords + text).slice(-300);
    });
  }

  /** Sends a frame, and gives the next one back. Throws if that tells of an exception, or if the process dies. */
  async exchange(header: object, arrays?: Record<string, ArrayLike<number>>): Promise<WireFrame> {
    this.child.stdin.write(encodeFrame(header, arrays));
    while (this.frames.length === 0) {
      const said = this.death && this.lastWords.trim().split('\n').at(-1);
      if (this.death) throw new Error(`Python ${this.death}${said ? `; it last printed: ${said}` : ''}`);
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    const frame = this.frames.shift()!;
    const { type, message, line, cell } = frame.header;
    if (type === 'fault')
      throw new PythonFault(
        message as string,
        this.file,
        (line as number | null) ?? undefined,
        (cell as number | null) ?? undefined,
      );
    return frame;
  }

  /** Gives the process some time to end by itself, and then ends it. */
  async end(patienceMs: number): Promise<void> {
    await Promise.race([this.ended, sleep(patienceMs, undefined, { ref: false })]);
    if (!this.death) this.kill();
    await this.ended;
  }

  private receive(chunk: Buffer): void {
    if (this.preamble) {
      const all = (this.preamble = Buffer.concat([this.preamble, chunk]));
      const at = all.indexOf(GREETING);
      if (at < 0) return;
      if (at > 0) process.stderr.write(all.subarray(0, at));
      this.preamble = undefined;
      chunk = all.subarray(at + GREETING.length);
    }
    this.frames.push(...this.reader.push(chunk));
    this.wake();
  }

  private readonly kill = (): void => {
    try {
      if (this.child.pid) process.kill(process.platform === 'win32' ? this.child.pid : -this.child.pid, 'SIGKILL');
    } catch {
      // It has gone already.
    }
  };
}
