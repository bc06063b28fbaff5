import { lineIn, messageOf, RunError, shortPath } from '../common/errors.js';
import type { Warn, Warning } from '../common/warnings.js';
import { PowerControlError } from '../station/power/control.js';
import { roleOf, type Role } from '../station/role.js';
import { reloaded, type Configured } from '../strategies/configure.js';
import { TOGETHER, type Answer, type AnswersTogether, type Policy } from '../strategies/contract.js';
import { readAnswer, type AnswerLimits, type Decision } from './answer.js';
import type { Question } from './observer.js';

type CleanUp = (run: { failed: boolean }) => unknown;

/** Runs one strategy for one run, an instance per cell. A fault becomes a RunError with the name, time and cause. */
export class StrategySession {
  /** Wall time spent in the policy, in ms. No result may depend on it. */
  solveMs: number = 0;
  /** The number of answers so far, over all cells. */
  answers: number = 0;
  private firstMs: number = 0;
  private readonly cleanUps: CleanUp[] = [];
  private readonly policies: (Policy & AnswersTogether)[] = [];
  private readonly warned: Set<string> = new Set();

  /** `warn` is called once for each distinct warning. */
  constructor(
    private readonly configured: Configured,
    private readonly warn: Warn,
    /** Called with the wall time of each answer in ms, except answers that wait for a program to start. */
    private readonly noteTime: (ms: number) => void = () => {},
  ) {}

  get role(): Role {
    return roleOf(this.configured.strategy);
  }

  /** `solveMs` without a program's start-up: the first epoch counts as an average one. Null if it was the only one. */
  get steadyMs(): number | null {
    const { solveMs, firstMs, answers } = this;
    const cells = this.policies.length;
    if (!this.configured.strategy.startsProgram) return solveMs;
    return answers > cells ? ((solveMs - firstMs) * answers) / (answers - cells) : null;
  }

  /** Creates the next cell's instance. A plug-in is loaded afresh for each cell, so no module state is shared. */
  async open(random: () => number, replication: number): Promise<void> {
    const cellIndex = this.policies.length;
    try {
      const { strategy, options } = cellIndex > 0 ? await reloaded(this.configured) : this.configured;
      const onClose = (cleanUp: CleanUp): void => void this.cleanUps.push(cleanUp);
      const warn = (predicate: string): void => this.warnThatIt(`${predicate} [plug-in]`);
      const policy = await strategy.create({ options, random, replication, cellIndex, onClose, warn });
      if (typeof policy !== 'function') throw new Error('create must return a function of the cell');
      this.policies.push(policy);
    } catch (error) {
      throw this.failure(`in create${cellIndex > 0 ? ` for cell ${cellIndex}` : ''}, before t = 0 s`, error);
    }
  }

  async decide(question: Question): Promise<Decision> {
    return this.decideAtOnce(question);
  }

  /** Returns a promise only if the policy does. Awaiting every answer would take a tenth of a scheduler's run. */
  decideAtOnce({ cell, index, limits }: Question): Decision | Promise<Decision> {
    const { time } = cell;
    const started = performance.now();
    try {
      const answer = this.policies[index](cell);
      if (typeof (answer as Partial<Promise<Answer>> | undefined)?.then !== 'function')
        return this.read(answer, limits, performance.now() - started);
      return Promise.resolve(answer)
        .then((given) => this.read(given, limits, performance.now() - started))
        .catch((error: unknown) => Promise.reject(this.failureAt(time, index, error)));
    } catch (error) {
      throw this.failureAt(time, index, error);
    }
  }

  get answersTogether(): boolean {
    return !!this.policies[0][TOGETHER];
  }

  /** Asks for several cells' answers in one call. Each answer is charged an equal part of the wall time. */
  async decideTogether(questions: readonly Question[]): Promise<Decision[]> {
    const [
      {
        cell: { time },
        index: first,
      },
    ] = questions;
    const started = performance.now();
    const answers = await this.policies[0][TOGETHER]!(questions.map(({ cell }) => cell)).catch((error: unknown) => {
      throw this.failureAt(time, questions.length === 1 ? first : (error as { cell?: number }).cell, error);
    });
    const ms = (performance.now() - started) / questions.length;
    return questions.map(({ index, limits }, k) => {
      try {
        return this.read(answers[k], limits, ms);
      } catch (error) {
        throw this.failureAt(time, index, error);
      }
    });
  }

  private read(answer: unknown, limits: AnswerLimits, ms: number): Decision {
    const isFirst = this.answers++ < this.policies.length;
    this.solveMs += ms;
    if (isFirst) this.firstMs = this.solveMs;
    if (!isFirst || !this.configured.strategy.startsProgram) this.noteTime(ms);
    return readAnswer(answer, limits, (unused) => this.warnThatIt(`answers with ${unused} [unused-answer]`));
  }

  /** Names the time and cell in an error, except a power control's from `evaluate`, which has named itself. */
  private failureAt(time: number, cell: number | undefined, error: unknown): RunError {
    if (error instanceof PowerControlError) return error;
    return this.failure(
      `at t = ${time} s${this.policies.length > 1 && cell !== undefined ? ` in cell ${cell}` : ''}`,
      error,
    );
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

  private warnThatIt(predicate: Warning): void {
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
