import { messageOf, quote, RunError, shortPath } from '../common/errors.js';
import { readAnswer, unusedKeys, type Decision } from './answer.js';
import type { Cell, Policy, Strategy } from './contract.js';

type CleanUp = (run: { failed: boolean }) => unknown;

/** A strategy with its checked options. */
export interface Configured {
  strategy: Strategy;
  options: unknown;
  /** The plug-in's file; none for a built-in. */
  file?: string;
}

/** One strategy over one run. Whatever goes wrong in it becomes a RunError that names it, the time and the cause. */
export class StrategySession {
  /** Wall time spent in the policy, in ms. No result may depend on it. */
  solveMs: number = 0;
  private readonly cleanUps: CleanUp[] = [];
  private policy?: Policy;

  private readonly unused: Set<string> = new Set();

  /** `warn` hears each warning once. */
  constructor(
    private readonly configured: Configured,
    private readonly warn: (message: string) => void,
  ) {}

  async open(random: () => number): Promise<void> {
    const { strategy, options } = this.configured;
    try {
      const onClose = (cleanUp: CleanUp): void => void this.cleanUps.push(cleanUp);
      this.policy = await strategy.create({ options, random, onClose });
      if (typeof this.policy !== 'function') throw new Error('create must return a function of the cell');
    } catch (error) {
      throw this.failure('in create, before t = 0 s', error);
    }
  }

  async decide(cell: Cell): Promise<Decision> {
    const { time, channels, maxGroupSize } = cell;
    const users = cell.users.length;
    const { policy } = this;
    try {
      const started = performance.now();
      const answer = await policy?.(cell);
      this.solveMs += performance.now() - started;
      const decision = readAnswer(answer, { users, channels, maxGroupSize });
      unusedKeys(answer).forEach((key) => this.warnOfUnused(key));
      return decision;
    } catch (error) {
      throw this.failure(`at t = ${time} s`, error);
    }
  }

  /** Runs `work`, and then every clean-up, last first. An error from the work outranks one from a clean-up. */
  async closeAfter<T>(work: () => Promise<T>): Promise<T> {
    const [outcome] = await Promise.allSettled([work()]);
    const errors: unknown[] = [];
    for (const cleanUp of this.cleanUps.splice(0).reverse()) {
      try {
        await cleanUp({ failed: outcome.status === 'rejected' });
      } catch (error) {
        errors.push(error);
      }
    }
    if (outcome.status === 'rejected') throw outcome.reason;
    if (errors.length > 0) throw this.failure('while closing', errors[0]);
    return outcome.value;
  }

  private warnOfUnused(key: string): void {
    if (this.unused.has(key)) return;
    this.unused.add(key);
    this.warn(
      `strategy "${this.configured.strategy.name}" answers with ${quote(key)}, which is not used; figures of your own go under "diagnostics"`,
    );
  }

  private failure(when: string, cause: unknown): RunError {
    const { strategy, file } = this.configured;
    const where = file ? ` (${shortPath(file)}${lineIn(file, cause)})` : '';
    return new RunError(`strategy "${strategy.name}"${where} failed ${when}: ${messageOf(cause)}`, { cause });
  }
}

/** `:line` of the innermost frame of an error that lies in the file, if there is one. */
export function lineIn(file: string, error: unknown): string {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  return /^:\d+/.exec(stack.split(file)[1] ?? '')?.[0] ?? '';
}
