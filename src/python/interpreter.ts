import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { InputError } from '../common/errors.js';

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
