// Transport blocks that span channels: all of a user's signals in a slot carry one block, at one rate. With f the link's
// smooth curve, a signal adds turn x f(SINR) to its block, so the block's effective SINR is the one whose f is their mean.
import { widenAll } from '../common/arrays.js';
import { setGroupRates, type Access, type Judge } from './access/access.js';
import { reachesThreshold } from './decoder.js';
import { ROUNDING, type LinkModel } from './link/link.js';
import type { RateChoice } from './rates.js';
import type { SignalGroup } from './signals.js';
import type { BlockStages, Slot } from './slot.js';

/** A block's state while the slot is decoded. A hopeful one has not been seen to fail yet. */
const [FAILED, HOPEFUL, DECODED] = [0, 1, 2];

/** A block goes by its user's first grant, so every column is [grant]. Sums over its signals are in bit/s/Hz. */
class BlockColumns {
  /** The sum of the signals' turns, in channels. */
  widths: Float64Array = new Float64Array(0);
  /** The sum of turn x f(SINR): as the latest pass has it, and the least at which the block is decoded. */
  sums: Float64Array = new Float64Array(0);
  needs: Float64Array = new Float64Array(0);
  states: Uint8Array = new Uint8Array(0);
  /** Not by block: the turn of each grant's own signal. */
  turns: Float64Array = new Float64Array(0);
}

/** One station's rates and decoding, in the slots in which some user has several channels. */
export class Blocks implements BlockStages {
  private readonly columns: BlockColumns = new BlockColumns();
  /** A user's channels often have one SINR, whose f is then worked out once. */
  private lastSinr: number = NaN;
  private lastRate: number = NaN;

  /** `choose` gives a signal a rate of its own. If that rate `adapts`, a block's signals get one rate in its place. */
  constructor(
    private readonly link: LinkModel,
    private readonly access: Access,
    private readonly choose: RateChoice,
    private readonly adapts: boolean,
    private readonly isOrderFixed: boolean,
  ) {}

  private smoothRate(sinr: number): number {
    if (sinr !== this.lastSinr) this.lastRate = this.link.smooth.rateAt((this.lastSinr = sinr));
    return this.lastRate;
  }

  /**
   * Gives a signal its part of a block. Its threshold stays that of its own rate, which is what a NOMA partner must
   * reach to cancel it. Under adaptive rates the part is what the signal adds, even if it is below the lowest MCS.
   */
  private readonly contribute: RateChoice = (group, position, sinr, turn, slot) => {
    const grant = group.members[position];
    const carries = this.choose(group, position, sinr, turn, slot);
    this.columns.turns[grant] = turn;
    if (!this.adapts || !this.link.steps || slot.grants.parts[grant] === 1) return carries;
    if (!carries) group.thresholds[position] = sinr;
    return (group.rates[position] = turn * this.smoothRate(sinr)) > 0;
  };

  setRates(slot: Slot): void {
    const { columns, access, contribute } = this;
    if (slot.grants.seats.length > columns.sums.length) widenAll(columns, 2 * slot.grants.seats.length);
    for (const group of slot.groups) if (group.size > 0) setGroupRates(group, slot, access, contribute);
    this.addUpPlans(slot);
    if (!this.adapts || !this.link.steps) return;
    for (let block = this.roundBlocks(slot); block >= 0; block = this.roundBlocks(slot)) this.leaveOut(block, slot);
    const { firsts, parts } = slot.grants;
    for (const { size, members, rates } of slot.groups) {
      for (let k = 0; k < size; k++) {
        const block = firsts[members[k]];
        if (parts[block] > 1 && rates[k] > 0) rates[k] *= columns.needs[block] / columns.sums[block];
      }
    }
  }

  /** Adds up each block's planned `sums`. A QoS rate is sent at the MCS that reaches it, and needs the SINR of that. */
  private addUpPlans({ groups, grants: { firsts } }: Slot): void {
    const { widths, sums, needs, turns } = this.columns;
    const isRoundedUp = !this.adapts && !!this.link.steps;
    for (let block = 0; block < firsts.length; block++) widths[block] = sums[block] = needs[block] = 0;
    for (const { size, members, rates, thresholds } of groups) {
      for (let k = 0; k < size; k++) {
        if (rates[k] === 0) continue;
        const [block, turn] = [firsts[members[k]], turns[members[k]]];
        widths[block] += turn;
        needs[block] = sums[block] += isRoundedUp ? turn * this.smoothRate(thresholds[k]) : rates[k];
      }
    }
  }

  /** Gives each block the MCS of its effective SINR. Returns the first block that reaches none, or -1. */
  private roundBlocks({ grants: { parts } }: Slot): number {
    const { widths, sums, needs } = this.columns;
    for (let block = 0; block < parts.length; block += parts[block]) {
      if (parts[block] === 1 || widths[block] === 0) continue;
      needs[block] = widths[block] * this.link.roundDown(sums[block] / widths[block]);
      if (needs[block] === 0) return block;
    }
    return -1;
  }

  /** Takes a block's power away, and sets its partners' rates anew, since they no longer meet it as interference. */
  private leaveOut(block: number, slot: Slot): void {
    const { groups, parts } = slot.grants;
    for (let grant = block; grant < block + parts[block]; grant++) {
      const group = slot.groups[groups[grant]];
      for (let k = 0; k < group.size; k++) if (group.members[k] === grant) group.powers[k] = 0;
      setGroupRates(group, slot, this.access, this.contribute);
    }
    this.addUpPlans(slot);
  }

  /**
   * Where one receiver decodes all blocks, each is first tried as it was planned, with those before it cancelled. One
   * that fails is then interference to the rest, which may fail in turn. Those that are left are decoded, jointly if they
   * wait for each other on different channels. They are cancelled, and the others are tried again.
   */
  decode(slot: Slot): void {
    const { states, widths } = this.columns;
    const { firsts } = slot.grants;
    const isShared = !!this.access.hasOneReceiver;
    const isHopeful: Judge = ({ members }, position) => states[firsts[members[position]]] === HOPEFUL;
    for (let block = 0; block < firsts.length; block++) states[block] = widths[block] > 0 ? HOPEFUL : FAILED;
    for (let tryAgain = true; tryAgain;) {
      while (this.failsAny(slot, isHopeful) && isShared);
      let [decoded, failed] = [0, 0];
      for (let block = 0; block < firsts.length; block++) {
        if (widths[block] === 0 || states[block] === DECODED) continue;
        if (states[block] === HOPEFUL) decoded++;
        else failed++;
        states[block] = states[block] === HOPEFUL ? DECODED : HOPEFUL;
      }
      tryAgain = isShared && !this.isOrderFixed && decoded > 0 && failed > 0;
    }
    for (const group of slot.groups) this.markDecoded(group, firsts);
  }

  private markDecoded({ size, members, rates, decoded }: SignalGroup, firsts: readonly number[]): void {
    for (let k = 0; k < size; k++) decoded[k] = +(rates[k] > 0 && this.columns.states[firsts[members[k]]] === DECODED);
  }

  /** Works out the true SINRs, and fails each hopeful block that they do not carry. Returns whether there was one. */
  private failsAny({ groups, grants: { firsts, parts } }: Slot, isHopeful: Judge): boolean {
    const { sums, needs, states, turns } = this.columns;
    for (let block = 0; block < firsts.length; block++) sums[block] = 0;
    for (const group of groups) {
      const { size, members, rates, sinrs } = group;
      if (size === 0) continue;
      this.markDecoded(group, firsts);
      this.access.setSinrs(group, isHopeful, this.isOrderFixed);
      for (let k = 0; k < size; k++) {
        const block = firsts[members[k]];
        if (rates[k] === 0) continue;
        if (parts[block] > 1) sums[block] += turns[members[k]] * this.smoothRate(sinrs[k]);
        else if (reachesThreshold(group, k)) sums[block] = Infinity;
      }
    }
    let fails = false;
    for (let block = 0; block < firsts.length; block += parts[block]) {
      if (states[block] !== HOPEFUL || sums[block] * ROUNDING >= needs[block]) continue;
      states[block] = FAILED;
      fails = true;
    }
    return fails;
  }
}
