// Admission control: who gets a place where `max_group_size` leaves too few, and the strategy does not choose.
import type { Nanoseconds } from '../engine/time.js';
import type { AttachedUser } from '../network/attached-user.js';
import type { ComingSlots } from './timetable.js';

/** One user's claim to a place. The fields are compared in this order, and the greater value wins. */
interface Claim {
  terminal: AttachedUser;
  /** 1 if the user has data, or if a packet that came before the next answer could miss its deadline waiting. */
  isAtStake: number;
  priority: number;
  hasData: number;
  /** How long the user's data has waited without a place, where users take turns; and else 0. */
  waited: Nanoseconds;
}

export class Admission {
  /** `sendsUnasked` says whether a user whose QoS rate is 0 is sent anything. */
  constructor(
    private readonly count: number,
    private readonly sendsUnasked: boolean,
    private readonly coming: () => ComingSlots,
  ) {}

  /** The users that the strategy gets to group, in their own order. Of equal claims, the earliest arrival wins. */
  giveOut(terminals: readonly AttachedUser[], now: Nanoseconds): readonly AttachedUser[] {
    const isShort = terminals.length > this.count;
    // A queue may never empty, so packets must not wait for a place to come free. Full buffers alone keep theirs, as calls do.
    const takeTurns = isShort && terminals.some(({ account }) => account.queue);
    const chosen = isShort ? this.choose(terminals, now, takeTurns) : undefined;
    for (const terminal of terminals) {
      if (!chosen || chosen.has(terminal)) {
        terminal.hiddenSince = undefined;
        terminal.hasHadPlace = true;
        terminal.isShutOut = false;
      } else {
        terminal.hiddenSince ??= now;
        if (this.hasData(terminal)) terminal.isShutOut = !(takeTurns && terminal.hasHadPlace);
      }
    }
    return chosen ? terminals.filter((terminal) => chosen.has(terminal)) : terminals;
  }

  private choose(terminals: readonly AttachedUser[], now: Nanoseconds, takeTurns: boolean): Set<AttachedUser> {
    const { last, slot } = this.coming();
    // Without a place, a packet that comes just after now is sent in the slot after `last`, at best.
    // If that is the very next slot, a place gains the packet nothing.
    const longestDelay = last > now ? last + 2 * slot - now : 0;
    const claims = terminals.map((terminal): Claim => {
      const { priority, hiddenSince = now, user, account } = terminal;
      const hasData = this.hasData(terminal);
      return {
        terminal,
        isAtStake: +(hasData || (this.canBeSent(terminal) && (user.source?.deadline ?? Infinity) < longestDelay)),
        priority,
        hasData: +hasData,
        waited: takeTurns ? Math.min(now - hiddenSince, account.queue?.waitAt(now) ?? Infinity) : 0,
      };
    });
    claims.sort(
      (a, b) => b.isAtStake - a.isAtStake || b.priority - a.priority || b.hasData - a.hasData || b.waited - a.waited,
    );
    return new Set(claims.slice(0, this.count).map(({ terminal }) => terminal));
  }

  private canBeSent({ user }: AttachedUser): boolean {
    return user.rate > 0 || this.sendsUnasked;
  }

  private hasData(terminal: AttachedUser): boolean {
    return this.canBeSent(terminal) && terminal.account.queue?.length !== 0;
  }
}
