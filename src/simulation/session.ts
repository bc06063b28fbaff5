import { lineIn, messageOf, RunError, shortPath, type Warn } from '../common/errors.js';
import { PowerControlError } from '../station/power/control.js';
import type { Configured } from '../strategies/configure.js';
import type { Policy } from '../strategies/contract.js';
import { readAnswer, type Decision } from './answer.js';
import type { Question } from './observer.js';

type CleanUp = (run: { failed: boolean }) => unknown;

/** One strategy over one run. Whatever goes wrong in it becomes a RunError that names it, the time and the cause. */
export class StrategySession {
  /** Wall time spent in the policy, in ms. No result may depend on it. */
  solveMs: number = 0;
  private firstMs: number = 0;
  private answers: number = 0;
  private readonly cleanUps: CleanUp[] = [];
  private policy?: Policy;
  private readonly warned: Set<string> = new Set();

  /** `warn` hears each warning once. */
  constructor(
    private readonly configured: Configured,
    private readonly warn: Warn,
  ) {}

  /** `solveMs` without a program's start: the first epoch counts as a usual one. Null if there was no other. */
  get steadyMs(): number | null {
    const { solveMs, firstMs, answers } = this;
    if (!this.configured.strategy.startsProgram) return solveMs;
    return answers > 1 ? ((solveMs - firstMs) * answers) / (answers - 1) : null;
  }

  async open(random: () => number, replication: number): Promise<void> {
    const { strategy, options } = this.configured;
    try {
      const onClose = (cleanUp: CleanUp): void => void this.cleanUps.push(cleanUp);
      const warn = (predicate: string): void => this.warnThatIt(predicate);
      this.policy = await strategy.create({ options, random, replication, onClose, warn });
      if (typeof this.policy !== 'function') throw new Error('create must return a function of the cell');
    } catch (error) {
      throw this.failure('in create, before t = 0 s', error);
    }
  }

  async decide({ cell, limits }: Question): Promise<Decision> {
    const { time } = cell;
    const { policy } = this;
    try {
      const started = performance.now();
      const answer = await policy?.(cell);
      this.solveMs += performance.now() - started;
      if (this.answers++ === 0) this.firstMs = this.solveMs;
      return readAnswer(answer, limits, (unused) => this.warnThatIt(`answers with ${unused}`));
    } catch (error) {
      // A power control that fails in `evaluate` has already named itself.
      throw error instanceof PowerControlError ? error : this.failure(`at t = ${time} s`, error);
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

  private warnThatIt(predicate: string): void {
    if (this.warned.has(predicate)) return;
    this.warned.add(predicate);
    this.warn(`strategy "${this.configured.strategy.name}" ${predicate}`);
  }

  private failure(when: string, cause: unknown): RunError {
    const { strategy, file } = this.configured;
    const where = file ? ` (${shortPath(file)}${lineIn(file, cause)})` : '';
    return new RunError(`strategy "${strategy.name}"${where} failed ${when}: ${messageOf(cause)}`, { cause });
  }
}
