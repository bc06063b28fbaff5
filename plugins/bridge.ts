// Runs a policy written in Octave, MATLAB or any other language, as a program that reads and writes lines of JSON.
// In a scenario: { use: ./bridge.ts, program: ./policy.py, label: my-policy }. policy.py and policy.m show the other side.
import { spawn, spawnSync, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { defineStrategy, filePath, z, type Answer } from 'nomasim';

const LONGEST_ANSWER = 1 << 26;
const GRACE_MS = 1000;
const PATIENCE_MS = 10_000;

/** The first of the usual commands that starts Python 3. On Windows, `python3` is often only a link to the Store. */
function findPython(): string[] {
  const commands = process.platform === 'win32' ? ['python', 'py -3', 'python3'] : ['python3', 'python'];
  for (const [command, ...args] of commands.map((words) => words.split(' '))) {
    const { stdout } = spawnSync(command, [...args, '--version'], { encoding: 'utf8' });
    if (stdout?.startsWith('Python 3')) return [command, ...args];
  }
  throw new Error(`Python 3 was not found as ${commands.join(' or ')}; name it with "interpreter"`);
}

/** The words that come before the program's name in its command. */
function interpreterFor(program: string, given: string | string[] | undefined): string[] {
  if (given) return [given].flat();
  if (program.endsWith('.m')) return ['octave', '--no-gui', '--quiet', '--norc', '--no-history'];
  return program.endsWith('.py') ? findPython() : [];
}

/** A program that answers each line with exactly one. */
class Program {
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly ended: Promise<void>;
  private succeeded: boolean = false;
  private output: string = '';
  private lastWords: string = '';
  private fault?: string;
  private wake: () => void = () => {};

  constructor(
    private readonly name: string,
    [command, ...args]: string[],
  ) {
    // In a process group of its own, so that whatever it starts in turn can be ended with it.
    const child = (this.child = spawn(command, args, {
      detached: process.platform !== 'win32',
      env: { ...process.env, PYTHONUNBUFFERED: '1' },
    }));
    const fail = (fault: string): void => {
      this.fault ??= fault;
      this.wake();
    };
    process.once('exit', this.kill);
    child.on('error', (error) => fail(`could not be started with ${command} (${error.message})`));
    const closed = new Promise((resolve) => child.on('close', resolve));
    const exited = new Promise<[number | null, string | null]>((resolve) => child.on('exit', (...end) => resolve(end)));
    this.ended = exited.then(async ([code, signal]) => {
      this.kill();
      // Its last output may be on the way, but a process that left its group can hold the pipes for ever.
      await Promise.race([closed, sleep(GRACE_MS, undefined, { ref: false })]);
      this.succeeded = code === 0 && !this.fault;
      fail(`ended with ${signal ?? `exit code ${code}`}`);
    });
    // Writing to a dead program fails too, but its end is the better message.
    child.stdin.on('error', () => {});
    child.stdout.setEncoding('utf8').on('data', (text: string) => {
      if (this.output.length > LONGEST_ANSWER) fail('printed without end');
      else this.output += text;
      if (text.includes('\n')) this.wake();
    });
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      process.stderr.write(text);
      this.lastWords = (this.lastWords + text).slice(-1000);
    });
  }

  async ask(question: object): Promise<unknown> {
    this.checkSilence();
    this.child.stdin.write(`${JSON.stringify(question)}\n`);
    while (!this.output.includes('\n')) {
      if (this.fault) throw this.failure();
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    const line = this.output.slice(0, this.output.indexOf('\n'));
    this.output = this.output.slice(line.length + 1);
    try {
      return JSON.parse(line);
    } catch {
      this.output = '';
      throw new Error(
        `${this.name} printed ${JSON.stringify(line.slice(0, 60))}, which is not JSON; print notes to standard error`,
      );
    }
  }

  /** Ends the program's input and waits for it, since it may be saving a model. After a failed run it gets only a moment. */
  async close(failed: boolean): Promise<void> {
    this.child.stdin.end();
    const note = setTimeout(
      () => console.error(`waiting for ${this.name} to end; --timeout sets a limit`),
      PATIENCE_MS,
    );
    if (failed && !this.fault) await Promise.race([this.ended, sleep(GRACE_MS, undefined, { ref: false })]);
    else while (!this.fault) await new Promise<void>((resolve) => (this.wake = resolve));
    clearTimeout(note);
    this.kill();
    process.off('exit', this.kill);
    this.child.stdout.destroy();
    this.child.stderr.destroy();
    if (failed) return;
    if (!this.succeeded) throw this.failure();
    this.checkSilence();
  }

  private failure(): Error {
    const said = this.lastWords.trim().split('\n').at(-1);
    return new Error(`${this.name} ${this.fault}${said ? `: ${said}` : ''}`);
  }

  /** A line too many would be taken for the answer to the next epoch. */
  private checkSilence(): void {
    if (this.output.trim())
      throw new Error(
        `${this.name} printed ${JSON.stringify(this.output.slice(0, 60))} besides its one answer an epoch`,
      );
    this.output = '';
  }

  private readonly kill = (): void => {
    try {
      if (this.child.pid) process.kill(process.platform === 'win32' ? this.child.pid : -this.child.pid, 'SIGKILL');
    } catch {
      // It has gone already.
    }
  };
}

export default defineStrategy({
  name: 'bridge',
  startsProgram: true,
  options: z.object({
    program: filePath()
      .prefault(fileURLToPath(new URL('policy.py', import.meta.url)))
      .describe('The script or executable. Default: the example beside this file.'),
    interpreter: z
      .union([z.string(), z.array(z.string()).min(1)])
      .optional()
      .describe(
        'What runs it, or a list of that and its flags. Default: Python 3 for a .py file, Octave for a .m file.',
      ),
    files: z
      .array(filePath())
      .default([])
      .describe('Other files that it reads, so that a campaign notices when they change.'),
    settings: z.record(z.string(), z.unknown()).default({}).describe('Passed on to the program.'),
  }),
  create({ options, random, onClose }) {
    const interpreter = interpreterFor(options.program, options.interpreter);
    const program = new Program(basename(options.program), [...interpreter, options.program]);
    const seed = Math.floor(random() * 2 ** 32);
    onClose(({ failed }) => program.close(failed));
    return async ({ gains, ...cell }) => {
      const users = cell.users.map((user, k) => ({
        ...user,
        gains: Array.from(gains.subarray(k * cell.channels, (k + 1) * cell.channels)),
      }));
      // JSON has no Infinity, so an absent limit or budget arrives as null. The simulator checks the answer.
      return (await program.ask({ ...cell, users, seed, settings: options.settings })) as Answer;
    };
  },
});
