import type { Group } from './group.js';
import type { PowerControl } from './power.js';

/** A total above this counts as having no finite solution, so that sums of powers over time stay finite too. */
const GREATEST_POWER = 1e290;

/** Sets one slot's powers within a budget, dropping users where it must. */
export class PowerAllocator {
  private readonly totals: Float64Array;
  /** For each group, the position and PCE of the member that it would give up first; -1 until that is worked out. */
  private readonly victims: Int32Array;
  private readonly victimPces: Float64Array;

  constructor(
    private readonly groups: readonly Group[],
    private readonly control: PowerControl,
  ) {
    this.totals = new Float64Array(groups.length);
    this.victims = new Int32Array(groups.length);
    this.victimPces = new Float64Array(groups.length);
  }

  /**
   * Returns the total power. Dropped users are removed from their groups, one at a time: first from any group that has
   * no finite solution, then while the total exceeds the budget. Lowest priority goes first, then greatest PCE.
   */
  allocate(budget: number, priorityOf: (user: number) => number): number {
    const { groups, totals, victims } = this;
    for (let g = 0; g < groups.length; g++) {
      totals[g] = this.control(groups[g]);
      victims[g] = -1;
      while (!(totals[g] <= GREATEST_POWER)) {
        this.findVictim(g, priorityOf);
        this.drop(g);
      }
    }
    for (;;) {
      // Summed afresh: subtracting a huge dropped power would leave only rounding error.
      let total = 0;
      for (let g = 0; g < totals.length; g++) total += totals[g];
      if (total <= budget) return total;
      this.drop(this.groupToThin(priorityOf));
    }
  }

  private groupToThin(priorityOf: (user: number) => number): number {
    const { groups, victims, victimPces } = this;
    let chosen = -1;
    let lowest = Infinity;
    for (let g = 0; g < groups.length; g++) {
      if (this.totals[g] === 0) continue;
      if (victims[g] < 0) this.findVictim(g, priorityOf);
      const priority = priorityOf(groups[g].users[victims[g]]);
      if (priority < lowest || (priority === lowest && victimPces[g] > victimPces[chosen])) {
        chosen = g;
        lowest = priority;
      }
    }
    return chosen;
  }

  private findVictim(g: number, priorityOf: (user: number) => number): void {
    const { size, users, floors, targets } = this.groups[g];
    // A PCE is c (a + S) times the product of 2^r over the weaker users. Divided by the product over all members, it
    // ranks them just the same and cannot overflow.
    let scaledStronger = 0;
    let shrink = 1;
    let lowest = Infinity;
    let greatest = -1;
    for (let k = 0; k < size; k++) {
      if (targets[k] === 0) continue;
      const share = targets[k] / (1 + targets[k]);
      const scaled = share * (floors[k] * shrink + scaledStronger);
      scaledStronger += share * floors[k] * shrink;
      shrink /= 1 + targets[k];
      const priority = priorityOf(users[k]);
      if (priority < lowest || (priority === lowest && scaled > greatest)) {
        lowest = priority;
        greatest = scaled;
        this.victims[g] = k;
      }
    }
    this.victimPces[g] = this.groups[g].pceAt(this.victims[g]);
  }

  private drop(g: number): void {
    this.groups[g].removeAt(this.victims[g]);
    this.totals[g] = this.control(this.groups[g]);
    this.victims[g] = -1;
  }
}
