import { readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { z } from 'zod';
import { digestOf } from '../common/digest.js';
import { errorCode, InputError, messageOf, systemCause } from '../common/errors.js';
import { stateOfFile, type WatchedInput } from '../common/file-digest.js';
import { filePath } from '../input/fields.js';
import { dropStaleBytecode, pythonImports } from '../input/python.js';
import { checkPlugin } from '../plugins/kinds.js';
import type { Strategy } from '../strategies/contract.js';
import { GRACE_MS, HOST_FOLDER, PolicyProcess, PythonFault } from './policy-process.js';
import { startPolicy } from './policy.js';

/** Our own Python code that a policy runs under. It decides results too. */
const HOST_FILES = ['_launch.py', '_host.py', '_policy.py', '_wire.py', 'agent.py', 'cell.py'];

/** What a policy file declares. */
interface Description {
  files: string[];
  /** Null where it takes options and does not list them. */
  defaults: Record<string, unknown> | null;
  /** The options that name a file. */
  paths: string[];
}

/** By file and code, so that a worker does not start Python twice for each run. */
const described = new Map<string, Description>();

async function describe(file: string): Promise<Description> {
  const python = new PolicyProcess(file);
  try {
    return (await python.exchange({ type: 'describe' })).header as unknown as Description;
  } catch (error) {
    const line = error instanceof PythonFault ? error.line : undefined;
    throw new InputError(`the policy cannot be loaded: ${messageOf(error)}`, { file, line });
  } finally {
    await python.end(GRACE_MS);
  }
}

/** An option is of the kind that its default is. */
function schemaLike(value: unknown): z.ZodType {
  if (typeof value === 'number') return z.number();
  if (typeof value === 'boolean') return z.boolean();
  return typeof value === 'string' ? z.string() : z.unknown();
}

function optionsOf({ defaults, paths }: Description): z.ZodType {
  if (!defaults) return z.looseObject({});
  const fields = Object.entries(defaults).map(([key, value]): [string, z.ZodType] => [
    key,
    (paths.includes(key) ? filePath() : schemaLike(value)).prefault(value),
  ]);
  return z.object(Object.fromEntries(fields));
}

function watched(file: string, role: string = ''): WatchedInput {
  try {
    return { file, digest: stateOfFile(file).digest };
  } catch (error) {
    throw errorCode(error) ? new InputError(systemCause(error) + role, { file }) : error;
  }
}

/** A `.py` file as a strategy, with a digest of its code and data that does not depend on where they lie. */
export async function loadPolicy(
  file: string,
): Promise<{ strategy: Strategy; digest: string; inputs: WatchedInput[] }> {
  const code = [watched(file), ...pythonImports(file).map((one) => watched(one))];
  code.forEach((input) => dropStaleBytecode(input.file));
  const key = digestOf(code);
  const description = described.get(key) ?? (await describe(file));
  described.set(key, description);
  const inputs = [...code, ...description.files.map((one) => watched(one, ` (${basename(file)} lists it in FILES)`))];
  const strategy: Strategy = {
    name: basename(file).slice(0, -'.py'.length),
    options: optionsOf(description),
    create: (context) => startPolicy(file, context),
  };
  checkPlugin(strategy, 'strategy', file);
  const folder = dirname(realpathSync(file));
  const modules = code.slice(1).map((input) => relative(folder, input.file).replaceAll('\\', '/'));
  const host = HOST_FILES.map((name) => readFileSync(join(HOST_FOLDER, name), 'utf8').replaceAll('\r\n', '\n'));
  return { strategy, inputs, digest: digestOf([host, modules, inputs.map(({ digest }) => digest)]) };
}
