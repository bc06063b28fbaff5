import { z } from 'zod';
import type { StationFacts } from '../../station/facts.js';
import { defineBuiltIn, type Cell, type Policy } from '../contract.js';
import { biddersIn, type Bidder } from './bidders.js';
import { refuseSwitchTime, requireTime, SUBBAND_WORDS, subbandOption } from './options.js';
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

/**
 * Deficit round robin (Shreedhar and Varghese 1996). A turn is a whole subband's channels, so whoever gets a shorter
 * subband keeps its place until it has had that many.
 */
function inTurns(width: number | 'all'): Policy {
  /** By id, with the user whose turn is next first: the channels that each has had of its turn. A newcomer joins at the end. */
  const queue = new Map<string, number>();
  let setting: { subbands: Subband[]; carried?: Carried } | undefined;
  return (cell) => {
    const { users, channels } = cell;
    const station = cell.station();
    const { subbands, carried } = (setting ??= { subbands: subbandsOf(channels, width), carried: carriedAt(station) });
    const present = new Set(users.map(({ id }) => id));
    for (const id of queue.keys()) if (!present.has(id)) queue.delete(id);
    for (const id of present) if (!queue.has(id)) queue.set(id, 0);
    // Under target rates or least power, a user who needs no rate would be sent nothing.
    const able = biddersIn(cell, []).filter(({ user }) => users[user].rate > 0 || (station.adapts && !station.isLeast));
    const turns = new Map(able.map((bidder) => [users[bidder.user].id, { bidder, held: [] as Subband[], rate: 0 }]));
    const waiting = [...queue.keys()].filter((id) => turns.has(id));
    const groups = Array.from({ length: channels }, (): number[] => []);
    for (let next = 0, at = 0; next < subbands.length && at < waiting.length; at++) {
      const [id, turn] = [waiting[at], turns.get(waiting[at])!];
      const rate = carried?.(cell, turn.bidder, [...turn.held, subbands[next]]) ?? 0;
      // A further subband may spread the user's power or its block so thinly that nothing would be sent.
      if (rate === 0 && turn.rate > 0) continue;
      const { first, end } = subbands[next];
      turn.held.push(subbands[next++]);
      for (let channel = first; channel < end; channel++) groups[channel].push(turn.bidder.user);
      const had = queue.get(id)! + end - first;
      if (had >= subbands[0].end) queue.delete(id);
      queue.set(id, had % subbands[0].end);
      if ((turn.rate = rate) < turn.bidder.lacking) waiting.push(id);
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
  check(_, station) {
    refuseSwitchTime(station, 'take-turns');
    requireTime(station, 'take-turns has only one turn, and would serve only the first users');
  },
  create: ({ options }) => inTurns(options.subband),
});
