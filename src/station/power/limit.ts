// Whose power is limited: the cell's in the downlink, and each user's in the uplink.
import type { Direction } from '../../world/cell.js';
import type { WorldSettings } from '../../world/world.js';

type LimitedRun = Pick<WorldSettings, 'cell' | 'events'> & Partial<Pick<WorldSettings, 'users'>>;

export interface PowerLimit {
  /** Whether each user sends, within a limit of its own. */
  isPerUser: boolean;
  /** Whether the limit is finite throughout a run. */
  holdsIn(run: LimitedRun): boolean;
  /** Whether it is finite now, given the cell's budget and the users' own limits in W. */
  holdsAt(budget: number, maxPowers: () => readonly number[]): boolean;
  /** For messages: a power `control` that spends the limit, the line that sets one, and why a control needs one. */
  control: string;
  howToSet: string;
  need: string;
}

const POWER_LIMITS: Record<Direction, PowerLimit> = {
  downlink: {
    isPerUser: false,
    holdsIn: ({ cell, events }) => [cell, ...events].every(({ power_budget }) => power_budget !== 'none'),
    holdsAt: (budget) => budget < Infinity,
    control: 'ftpa',
    howToSet: 'write "cell: { power_budget: 46 dBm }"',
    need: 'shares out the budget, so it needs one at all times',
  },
  uplink: {
    isPerUser: true,
    holdsIn: ({ users = [] }) => users.every(({ max_power }) => max_power !== 'none'),
    holdsAt: (_budget, maxPowers) => !maxPowers().includes(Infinity),
    control: 'full',
    howToSet: 'write "max_power: 23 dBm" for each population',
    need: "goes by the users' limits, so it needs each to have one",
  },
};

export function limitOf({ direction }: { direction: Direction }): PowerLimit {
  return POWER_LIMITS[direction];
}

export function isBudgeted(run: LimitedRun): boolean {
  return limitOf(run.cell).holdsIn(run);
}

/** The message for a control or a method of this `name` that needs a limit, where there is none. */
export function lackOfLimit(name: string, { need, howToSet }: PowerLimit): string {
  return `${name} ${need}; ${howToSet}`;
}
