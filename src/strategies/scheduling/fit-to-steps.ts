// With a table of rates, a user's rate is a sawtooth in the number of its channels: it rises with each, and falls where the power on
// all of them drops below a step. These passes move each user to the top of a tooth, which may lie several channels away.
// No step of a table is wider than 3 dB, so it is enough to look as far as half and twice the channels.
import { TIE_FACTOR } from './choice.js';
import type { Claimant, Claims } from './claims.js';

/** From this many channels on, one more lowers a user's power by clearly less than a step (about 1 dB) of the table. */
export const MANY = 6;

function worthOf(claims: Claims, channels: readonly number[]): number {
  let sum = 0;
  for (const channel of channels) sum += claims.worth(channel);
  return sum;
}

function bestFirst({ gains }: Claims, { row }: Claimant, channels: number[]): number[] {
  return channels.sort((a, b) => gains[row + b] - gains[row + a]);
}

/** Gives up as many of a user's weakest channels as raises the weighted sum most. */
function giveBack(claims: Claims, claimant: Claimant): void {
  const { held } = claimant;
  if (held.length <= MANY) return;
  const had = bestFirst(claims, claimant, held).slice();
  let [kept, greatest] = [had.length, worthOf(claims, had)];
  while (held.length > had.length / 2) {
    claims.revoke(claimant);
    const worth = worthOf(claims, had);
    if (worth > greatest * TIE_FACTOR) [kept, greatest] = [held.length, worth];
  }
  while (held.length < kept) claims.grant(claimant, had[held.length]);
}

/** Some idle channels for a user. `gain` is what each adds to the weighted sum rate on average. */
interface Bundle {
  claimant: Claimant;
  channels: number[];
  gain: number;
}

/** The fewest of a user's best idle channels that together add to the weighted sum, if any do. */
function bundleFor(claims: Claims, claimant: Claimant, idle: number[]): Bundle | undefined {
  const { held } = claimant;
  const [had, before] = [held.length, worthOf(claims, held)];
  let bundle: Bundle | undefined;
  for (const channel of bestFirst(claims, claimant, idle.slice()).slice(0, had + 1)) {
    claims.grant(claimant, channel);
    if (claims.worth(channel) === 0) break;
    const after = worthOf(claims, held);
    if (!(after > before * TIE_FACTOR)) continue;
    bundle = { claimant, channels: held.slice(had), gain: (after - before) / (held.length - had) };
    break;
  }
  while (held.length > had) claims.revoke(claimant);
  return bundle;
}

/** Users give back the channels that cost them a step, and the idle ones then go out in bundles, the best first. */
export function fitToSteps(claims: Claims, claimants: Claimant[]): void {
  for (const claimant of claimants) giveBack(claims, claimant);
  let idle = [...claims.groups.keys()].filter((channel) => claims.groups[channel].length === 0);
  for (let open = claimants; idle.length > 0;) {
    const bundles = open
      .filter((claimant) => claims.rateOf(claimant) < claimant.lacking)
      .flatMap((claimant) => bundleFor(claims, claimant, idle) ?? []);
    if (bundles.length === 0) return;
    const { claimant, channels } = bundles.reduce((best, bundle) => (bundle.gain > best.gain ? bundle : best));
    for (const channel of channels) claims.grant(claimant, channel);
    idle = idle.filter((channel) => !channels.includes(channel));
    open = bundles.map((bundle) => bundle.claimant);
  }
}
