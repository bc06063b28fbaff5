// With a table of rates, a user's rate is a sawtooth in the number of its channels: it rises with each, and falls where the power on
// all of them drops below a step. These passes move each user to the top of a tooth, which may lie several channels away.
// No step of a table is wider than 3 dB, so it is enough to look as far as half and twice the channels.
import { TIE_FACTOR } from './bidders.js';
import type { Claimant, Claims } from './claims.js';

/** From this many subbands on, one more lowers a user's power by clearly less than a step (about 1 dB) of the table. */
export const MANY = 6;

/** The weighted sum rate on some subbands. A block's rate is one on all its channels, so there the whole block counts. */
function worthOf(claims: Claims, subbands: readonly number[]): number {
  let sum = 0;
  if (!claims.sum.isRounded) for (const subband of subbands) sum += claims.worth(subband);
  else
    for (const holder of new Set(subbands.flatMap((subband) => claims.groups[subband])))
      sum += holder.weight * claims.rateOf(holder);
  return sum;
}

function bestFirst(claims: Claims, claimant: Claimant, subbands: number[]): number[] {
  const meanGain = (subband: number): number => claims.gainOn(claimant, subband) / claims.widthOf(subband);
  return subbands.sort((a, b) => meanGain(b) - meanGain(a));
}

/** Gives up as many of a user's weakest subbands as raises the weighted sum most. */
function giveBack(claims: Claims, claimant: Claimant): void {
  const { held } = claimant;
  // Without blocks, a user's first few subbands were each charged their true loss.
  if (held.length <= (claims.sum.isRounded ? 1 : MANY)) return;
  const had = bestFirst(claims, claimant, held).slice();
  let [kept, greatest] = [had.length, worthOf(claims, had)];
  while (held.length > Math.max(1, had.length / 2)) {
    claims.revoke(claimant);
    const worth = worthOf(claims, had);
    if (worth > greatest * TIE_FACTOR) [kept, greatest] = [held.length, worth];
  }
  while (held.length < kept) claims.grant(claimant, had[held.length]);
}

/** Some idle subbands for a user. `gain` is what each adds to the weighted sum rate on average. */
interface Bundle {
  claimant: Claimant;
  subbands: number[];
  gain: number;
}

/** The fewest of a user's best idle subbands that together add to the weighted sum, if any do. */
function bundleFor(claims: Claims, claimant: Claimant, idle: number[]): Bundle | undefined {
  const { held } = claimant;
  const [had, before] = [held.length, worthOf(claims, held)];
  let bundle: Bundle | undefined;
  for (const subband of bestFirst(claims, claimant, idle.slice()).slice(0, had + 1)) {
    claims.grant(claimant, subband);
    if (claims.worth(subband) === 0) break;
    const after = worthOf(claims, held);
    if (!(after > before * TIE_FACTOR)) continue;
    bundle = { claimant, subbands: held.slice(had), gain: (after - before) / (held.length - had) };
    break;
  }
  while (held.length > had) claims.revoke(claimant);
  return bundle;
}

/** Users give back the subbands that cost them a step, and the idle ones then go out in bundles, the best first. */
export function fitToSteps(claims: Claims, claimants: Claimant[]): void {
  for (const claimant of claimants) giveBack(claims, claimant);
  let idle = [...claims.groups.keys()].filter((subband) => claims.groups[subband].length === 0);
  for (let open = claimants; idle.length > 0;) {
    const bundles = open
      .filter((claimant) => claims.rateOf(claimant) < claimant.lacking)
      .flatMap((claimant) => bundleFor(claims, claimant, idle) ?? []);
    if (bundles.length === 0) return;
    const { claimant, subbands } = bundles.reduce((best, bundle) => (bundle.gain > best.gain ? bundle : best));
    for (const subband of subbands) claims.grant(claimant, subband);
    idle = idle.filter((subband) => !subbands.includes(subband));
    open = bundles.map((bundle) => bundle.claimant);
  }
}
