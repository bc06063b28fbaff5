/** Fewer failures than this, beyond those allowed, can be chance. */
const LEAST_EXCESS = 20;

interface Count {
  allowed: number;
  failed: number;
}

/** Compares a run's failures with a target share, also by population, since many users can hide a few who miss it. */
export class FailureTally {
  readonly all: Count = { allowed: 0, failed: 0 };
  private readonly populations: Map<string, Count> = new Map();

  constructor(private readonly target: number) {}

  add(population: string, sent: number, failed: number): void {
    let own = this.populations.get(population);
    if (!own) this.populations.set(population, (own = { allowed: 0, failed: 0 }));
    own.allowed += sent * this.target;
    own.failed += failed;
    this.all.allowed += sent * this.target;
    this.all.failed += failed;
  }

  /** Whether failures exceed twice those allowed, by more than chance, in all or in any one population. */
  get isMissedTwiceOver(): boolean {
    return [this.all, ...this.populations.values()].some(
      ({ allowed, failed }) => failed - allowed > Math.max(allowed, LEAST_EXCESS),
    );
  }
}
