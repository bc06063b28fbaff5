import { messageOf } from '../common/errors.js';
import type { Answer, Cell, Diagnostics, Policy, StrategyContext } from '../strategies/contract.js';
import { GRACE_MS, PolicyProcess } from './policy-process.js';
import { encodeObservation, type WireFrame } from './wire.js';

/** After `close`, for Python's own exit handlers. */
const EXIT_MS = 10_000;

/** The reply to `cell.evaluate` or `cell.group_power`. A refusal is raised in Python, at the line that asked. */
function replyTo(cell: Cell, { header, arrays }: WireFrame): [object, Record<string, ArrayLike<number>>?] {
  try {
    if (header.type === 'groupPower') return [{}, { power: [cell.groupPower(header.channel as number, arrays.users)] }];
    const { power, rates, served } = cell.evaluate(arrays.channels, arrays.powers);
    return [{ served }, { power: [power], rates }];
  } catch (error) {
    return [{ refused: messageOf(error) }];
  }
}

async function regroup(python: PolicyProcess, cell: Cell): Promise<Answer> {
  const { arrays, ...header } = encodeObservation(cell);
  let frame = await python.exchange({ type: 'regroup', ...header }, arrays);
  while (frame.header.type !== undefined) frame = await python.exchange(...replyTo(cell, frame));
  const { channels, powers } = frame.arrays;
  // Passed on, so that they are warned of as any strategy's are.
  const unused = Object.fromEntries((frame.header.unused as string[]).map((key) => [key, true]));
  return { ...unused, channels, powers, diagnostics: frame.header.diagnostics as Diagnostics };
}

/** Starts a policy file for one run. It is imported and created here, so that neither counts as solver time. */
export async function startPolicy(file: string, context: StrategyContext<unknown>): Promise<Policy> {
  const { options, random, replication, onClose, warn } = context;
  const python = new PolicyProcess(file);
  let created = false;
  onClose(async ({ failed }) => {
    if (!created) return python.end(0);
    const closing = python.exchange({ type: 'close' });
    if (failed) return Promise.allSettled([closing, python.end(GRACE_MS)]);
    const { header } = await closing.finally(() => python.end(EXIT_MS));
    for (const warning of header.warnings as string[]) warn?.(warning);
  });
  const seed = Array.from({ length: 4 }, () => Math.floor(random() * 2 ** 32));
  await python.exchange({ type: 'create', options, seed, replication });
  created = true;
  return (cell) => regroup(python, cell);
}
