import { readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { z } from 'zod';
import { digestOf, stateOfFile, type WatchedInput } from '../common/digest.js';
import { errorCode, InputError, messageOf, systemCause } from '../common/errors.js';
import { filePath } from '../input/fields.js';
import { dropStaleBytecode, pythonImports } from '../input/python.js';
import { checkPlugin } from '../plugins/kinds.js';
import { noteOpened, type OpenedFile } from '../plugins/opened-files.js';
import {
  TOGETHER,
  type Answer,
  type Cell,
  type Diagnostics,
  type Policy,
  type Strategy,
  type StrategyContext,
} from '../strategies/contract.js';
import { BorrowedStrategies } from './built-ins.js';
import { encodeCells } from './cells.js';
import { GRACE_MS, HOST_FOLDER, PolicyProcess, PythonFault } from './process.js';
import type { WireFrame, WireReply } from './wire.js';

/** After `close`, for Python's own exit handlers. */
const EXIT_MS = 10_000;

/** An answer's arrays, whose names start with `prefix`. One with `NAME.sizes` is a list for each channel. */
function groupingIn(
  arrays: WireFrame['arrays'],
  prefix: string = '',
): { channels?: unknown; groups?: unknown; powers: unknown } {
  const part = (name: string): unknown => {
    const [flat, sizes] = [arrays[prefix + name], arrays[`${prefix}${name}.sizes`] as Float64Array | undefined];
    if (!sizes) return flat;
    const lists: number[][] = [];
    for (let at = 0; lists.length < sizes.length;) {
      const list: number[] = [];
      while (list.length < sizes[lists.length]) list.push(flat[at++]);
      lists.push(list);
    }
    return lists;
  };
  const powers = part('powers');
  return `${prefix}groups` in arrays ? { groups: part('groups'), powers } : { channels: part('channels'), powers };
}

/** The reply to one of the cell's methods. A refusal is raised in Python, at the line that asked. */
async function replyTo(cell: Cell, frame: WireFrame, borrowed: BorrowedStrategies): Promise<WireReply> {
  const { header, arrays } = frame;
  try {
    if (header.type === 'builtIn') return await borrowed.reply(cell, frame);
    if (header.type === 'groupPower') return [{}, { power: [cell.groupPower(header.channel as number, arrays.users)] }];
    if (header.type === 'ratesAlone') return [{}, { rates: cell.ratesAlone() }];
    const { power, rates, served } = cell.evaluate(groupingIn(arrays) as Answer);
    return [{ served }, { power: [power], rates }];
  } catch (error) {
    return [{ refused: messageOf(error) }];
  }
}

/** Waking Python takes far longer than a simple answer does, so it gets all the cells of an instant in one frame. */
async function regroup({ python, borrowed }: Host, cells: readonly Cell[]): Promise<Answer[]> {
  let frame = await python.exchange(...encodeCells(cells, borrowed.length > 1));
  while (frame.header.type !== undefined) {
    const asking = cells.find(({ index }) => index === frame.header.cell)!;
    frame = await python.exchange(...(await replyTo(asking, frame, borrowed[asking.index])));
  }
  return (frame.header.answers as [Diagnostics, string[]][]).map(([diagnostics, unused], k) => {
    const answer: Record<string, unknown> = groupingIn(frame.arrays, `${k}.`);
    // Passed on, so that they are warned of as any strategy's are.
    for (const key of unused) answer[key] ??= true;
    answer.diagnostics = diagnostics;
    return answer as Answer;
  });
}

/** One run's process, and the built-ins of each cell that it serves so far. */
interface Host {
  python: PolicyProcess;
  borrowed: BorrowedStrategies[];
}

function startHost(file: string, { onClose }: StrategyContext<unknown>): Host {
  const host: Host = { python: new PolicyProcess(file), borrowed: [] };
  const { python } = host;
  onClose(async ({ failed }) => {
    if (host.borrowed.length === 0) return python.end(0);
    const closing = python.exchange({ type: 'close' });
    if (failed) return Promise.allSettled([closing, python.end(GRACE_MS)]);
    const { header } = await closing.finally(() => python.end(EXIT_MS));
    for (const [path, use] of Object.entries(header.opened as Record<string, OpenedFile>)) noteOpened(path, use);
  });
  return host;
}

/** A run's first cell starts the process that serves all. The file is run and created here, so that neither counts as solver time. */
function creator(file: string): Strategy['create'] {
  let latest: Host;
  return async (context): Promise<Policy> => {
    const { options, random, replication, cellIndex } = context;
    const host = cellIndex ? latest : (latest = startHost(file, context));
    const drawn = Array.from({ length: 4 }, random);
    const seed = drawn.map((draw) => Math.floor(draw * 2 ** 32));
    await host.python.exchange({ type: 'create', options, seed, replication });
    // From the stream's start, so that a policy which only passes the cell on gives what the built-in does.
    host.borrowed.push(new BorrowedStrategies({ ...context, random: () => drawn.shift() ?? random() }));
    const together = (cells: readonly Cell[]): Promise<Answer[]> => regroup(host, cells);
    return Object.assign(async (cell: Cell) => (await together([cell]))[0], { [TOGETHER]: together });
  };
}

/** Our own Python code that a policy runs under. It decides results too. */
const HOST_FILES = [
  '_built_in.py',
  '_fields.py',
  '_launch.py',
  '_host.py',
  '_opened.py',
  '_policy.py',
  '_wire.py',
  'agent.py',
  'cell.py',
];

/** What a policy file declares. */
interface Description {
  files: string[];
  /** Null where it takes options and does not list them. */
  defaults: Record<string, unknown> | null;
  /** The options that name a file. */
  paths: string[];
  schedules: boolean;
  /** The first paragraph of its docstring. */
  description: string;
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
    description: description.description || undefined,
    options: optionsOf(description),
    schedules: description.schedules,
    create: creator(file),
  };
  checkPlugin(strategy, 'strategy', file);
  const folder = dirname(realpathSync(file));
  const modules = code.slice(1).map((input) => relative(folder, input.file).replaceAll('\\', '/'));
  const host = HOST_FILES.map((name) => readFileSync(join(HOST_FOLDER, name), 'utf8').replaceAll('\r\n', '\n'));
  return { strategy, inputs, digest: digestOf([host, modules, inputs.map(({ digest }) => digest)]) };
}
