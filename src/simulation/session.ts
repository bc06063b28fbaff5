import { lineIn, messageOf, RunError, shortPath, type Warn } from '../common/errors.js';
import { PowerControlError } from '../station/power/control.js';
import { reloaded, type Configured } from '../strategies/configure.js';
import type { Policy } from '../strategies/contract.js';
import { readAnswer, type Decision } from './answer.js';
import type { Question } from './observer.js';

type CleanUp = (run: { failed: boolean }) => unknown;

/** One strategy over one run, with an instance for each cell. Whatever goes wrong in it becomes a RunError that names it, the time and the cause. */
export class StrategySession {
  /** Wall time spent in the policy, in ms. No result may depend on it. */
  solveMs: number = 0;
  /** Over all cells. */
  answers: number = 0;
  private firstMs: number = 0;
  private readonly cleanUps: CleanUp[] = [];
  private readonly policies: Policy[] = [];
  private readonly warned: Set<string> = new Set();

  /** `warn` hears each warning once. */
  constructor(
    private readonly configured: Configured,
    private readonly warn: Warn,
    /** Hears the wall time of each answer in ms, but for those that wait for a program to start. */
    private readonly timed: (ms: number) => void = () => {},
  ) {}

  get schedules(): boolean {
    return !!this.configured.strategy.schedules;
  }

  /** `solveMs` without a program's start: the first epoch counts as a usual one. Null if there was no other. */
  get steadyMs(): number | null {
    const { solveMs, firstMs, answers } = this;
    const cells = this.policies.length;
    if (!this.configured.strategy.startsProgram) return solveMs;
    return answers > cells ? ((solveMs - firstMs) * answers) / (answers - cells) : null;
  }

  /** Creates the instance of the next cell. A plug-in is loaded afresh for it, so that no state at the top of its modules is shared. */
  async open(random: () => number, replication: number): Promise<void> {
    const cellIndex = this.policies.length;
    try {
      const { strategy, options } = cellIndex > 0 ? await reloaded(this.configured) : this.configured;
      const onClose = (cleanUp: CleanUp): void => void this.cleanUps.push(cleanUp);
      const warn = (predicate: string): void => this.warnThatIt(predicate);
      const policy = await strategy.create({ options, random, replication, cellIndex, onClose, warn });
      if (typeof policy !== 'function') throw new Error('create must return a function of the cell');
      this.policies.push(policy);
    } catch (error) {
      throw this.failure(`in create${cellIndex > 0 ? ` for cell ${cellIndex}` : ''}, before t = 0 s`, error);
    }
  }

  async decide({ cell, index, limits }: Question): Promise<Decision> {
    const { time } = cell;
    const { policies } = this;
    const policy = policies[index];
    try {
      const started = performance.now();
      const answer = await policy(cell);
      const ms = performance.now() - started;
      const isFirst = this.answers++ < policies.length;
      this.solveMs += ms;
      if (isFirst) this.firstMs = this.solveMs;
      if (!isFirst || !this.configured.strategy.startsProgram) this.timed(ms);
      return readAnswer(answer, limits, (unused) => this.warnThatIt(`answers with ${unused}`));
    } catch (error) {
      // A power control that fails in `evaluate` has already named itself.
      throw error instanceof PowerControlError
        ? error
        : this.failure(`at t = ${time} s${policies.length > 1 ? ` in cell ${index}` : ''}`, error);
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
