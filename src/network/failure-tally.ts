/** Fewer failures than this, beyond those allowed, can be chance. */
const LEAST_EXCESS = 20;

interface Count {
  allowed: number;
  failed: number;
}

/** Holds the failures of a run against a target share. It counts by population too, since many users who meet it can hide a few who do not. */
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

  /** In all, or in one population. */
  get isMissedTwiceOver(): boolean {
    return [this.all, ...this.populations.values()].some(
      ({ allowed, failed }) => failed - allowed > Math.max(allowed, LEAST_EXCESS),
    );
  }
}
