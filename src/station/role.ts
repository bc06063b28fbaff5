// What a strategy is to its station. The `schedules` that it declares is read here, and all else goes by its Role.

export interface Role {
  /** Whether it chooses whom to serve, and on how many channels. If not, `max_group_size` may hide users from it. */
  readonly choosesUsers: boolean;
  /** Whether its groups are meant to last for an epoch of many slots, so that changes of channel count. */
  readonly holdsGroups: boolean;
  /** Whether it weighs the rates that a budget carries, so that it cannot be tried or saved without one. */
  readonly weighsRates: boolean;
}

export const GROUPER: Role = { choosesUsers: false, holdsGroups: true, weighsRates: false };
const SCHEDULER: Role = { choosesUsers: true, holdsGroups: false, weighsRates: true };

/** The role of a strategy, of an episode's caller, or of a stored entry. */
export function roleOf({ schedules }: { schedules?: boolean }): Role {
  return schedules ? SCHEDULER : GROUPER;
}

export const HIDDEN_USERS: string =
  'cell.max_group_size leaves too few places, so some users are hidden from the strategy until they leave or the run ends; ' +
  'a strategy that chooses whom to serve declares "schedules: true", or else write "max_group_size: none"';
