import { z } from 'zod';
import type { StationFacts } from '../../station/facts.js';
import { defineBuiltIn, type Cell, type Policy } from '../contract.js';
import { biddersIn, type Bidder } from './bidders.js';
import { requireTime, SUBBAND_WORDS, subbandOption } from './options.js';
import { ChannelSum, subbandsOf, type Subband } from './subbands.js';

/** What a user would carry on some subbands, in bit/s/Hz. */
type Carried = (cell: Cell, bidder: Bidder, held: readonly Subband[]) => number;

/** Undefined where rates do not follow from an equal share of the power, so that the scheduler cannot foresee them. */
function carriedAt(station: StationFacts): Carried | undefined {
  const { adapts, isLocal, powerOf } = station;
  if (!adapts || !(isLocal || powerOf)) return undefined;
  const sum = new ChannelSum(station);
  return ({ gains, users, powerBudget, channels }, { user, row, margin, meanGain }, held) => {
    const count = held.reduce((total, { first, end }) => total + end - first, 0);
    const power = powerOf?.(users[user].maxPower, meanGain, count) ?? powerBudget / channels;
    let parts = 0;
    for (const { first, end } of held) {
      for (let channel = first; channel < end; channel++)
        parts += sum.part(sum.trial(1, false).sinrAlone(gains[row + channel] / margin, power));
    }
    return sum.total(parts, count);
  };
}

function inTurns(width: number | 'all'): Policy {
  /** The users' ids, with the one whose turn is longest ago first. A newcomer joins at the end. */
  const queue = new Set<string>();
  let setting: { subbands: Subband[]; carried?: Carried } | undefined;
  return (cell) => {
    setting ??= { subbands: subbandsOf(cell.channels, width), carried: carriedAt(cell.station()) };
    const { subbands, carried } = setting;
    const present = new Set(cell.users.map(({ id }) => id));
    for (const id of queue) if (!present.has(id)) queue.delete(id);
    for (const id of present) queue.add(id);
    const bidders = new Map(biddersIn(cell, []).map((bidder) => [cell.users[bidder.user].id, bidder]));
    const waiting = [...queue].flatMap((id) =>
      bidders.has(id) ? { id, bidder: bidders.get(id)!, held: [] as Subband[], rate: 0 } : [],
    );
    const groups = Array.from({ length: cell.channels }, (): number[] => []);
    for (let next = 0, at = 0; next < subbands.length && at < waiting.length; at++) {
      const turn = waiting[at];
      const { id, bidder, held } = turn;
      const rate = carried?.(cell, bidder, [...held, subbands[next]]) ?? 0;
      // A further subband may spread the user's power or its block so thinly that nothing would be sent.
      if (rate === 0 && turn.rate > 0) continue;
      const { first, end } = subbands[next];
      held.push(subbands[next++]);
      for (let channel = first; channel < end; channel++) groups[channel].push(bidder.user);
      queue.delete(id);
      queue.add(id);
      if ((turn.rate = rate) < bidder.lacking) waiting.push(turn);
    }
    return { groups };
  };
}

export const takeTurns = defineBuiltIn({
  name: 'take-turns',
  words: `round-robin scheduling of one user on ${SUBBAND_WORDS}`,
  description: 'The round-robin scheduler: the users with data get a subband each in turn, whatever their gains.',
  options: z.object({ subband: subbandOption }),
  schedules: true,
  check: (_, station) => requireTime(station, 'take-turns has only one turn, and would serve only the first users'),
  create: ({ options }) => inTurns(options.subband),
});
