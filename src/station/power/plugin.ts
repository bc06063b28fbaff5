import type { z } from 'zod';
import { ofKind } from '../../plugins/kinds.js';
import { createdBy, pluginFailure, refusePromise, type PluginModel } from '../../plugins/models.js';
import type { Direction } from '../../world/cell.js';
import { SHED, type Slot } from '../slot.js';
import { PowerControlError, type PowerContext, type PowerControl } from './control.js';
import { readPowers, sendPowers, withinOwnLimits } from './given.js';
import { rankKeyOf, type SicOrder } from './order.js';

export interface PowerUser {
  id: string;
  population: string;
  priority: number;
  channel: number;
  /** `rate` is the QoS rate on this channel in bit/s/Hz, and `targetSinr` is the linear SINR that this rate needs. */
  rate: number;
  targetSinr: number;
  /** The noise over the planned gain on its channel, margin included, in W. */
  noiseOverGain: number;
  /** The known gain without fading, linear. With `order: 'mean'`, a downlink's mean interference lowers it. */
  meanGain: number;
  /** The most that the user may send on all its channels together, in W. Infinity in the downlink. */
  maxPower: number;
  /** How many channels the user has, and so how often it is listed. */
  channels: number;
}

/** What a power plug-in is shown. It is the plug-in's own copy, to keep or to change. */
export interface PowerSlot {
  /** In s. */
  time: number;
  direction: Direction;
  /** The cell's power budget in W; Infinity if there is none, as in the uplink. */
  budget: number;
  /** The users with a channel. Under `rates: target`, a user whose rate the link cannot carry is left out. */
  users: PowerUser[];
}

/** Gives each user's mean power over the slot in W, in the order in which the users were shown. */
export type PowerPolicy = (slot: PowerSlot) => ArrayLike<number>;

export interface PowerPlugin<Schema extends z.ZodType = z.ZodType> {
  name: string;
  /** One line for the report's methods text. */
  description?: string;
  /** A `z.object` of the options that a scenario may give. */
  options?: Schema;
  /** Fixes the SIC order, by planned or mean gain. Default: planned gain, or in the uplink any order that decodes. */
  order?: SicOrder;
  /** Called before a run's first slot. `random` is uniform on [0, 1), and decided by the seed and the replication. */
  create(context: { options: z.output<Schema>; random: () => number }): PowerPolicy;
}

/** Declares a power control. A plug-in exports the result as its default. */
export function definePowerControl<Schema extends z.ZodType = z.ZodObject<Record<string, never>>>(
  control: PowerPlugin<Schema>,
): PowerPlugin<Schema> {
  return ofKind('power control', control);
}

/** The members of the groups, and for each of the slot's grants its position among them. */
function membersOf(
  { grants, signalOf, noiseOverGains }: Slot,
  meanGains: Float64Array,
): { shown: PowerUser[]; positions: number[] } {
  const shown: PowerUser[] = [];
  const positions = grants.terminals.map((terminal, member) => {
    const { id, population, priority, maxPower } = terminal;
    if (signalOf[member] < SHED) return -1;
    shown.push({
      id,
      population,
      priority,
      channel: grants.channels[member],
      rate: grants.needs[member],
      targetSinr: grants.targets[member],
      noiseOverGain: noiseOverGains[member],
      meanGain: meanGains[member],
      maxPower,
      channels: grants.parts[member],
    });
    return shown.length - 1;
  });
  return { shown, positions };
}

/** A plug-in as a power control. It is created at its first slot, so one that is never used costs nothing. */
export function pluginControl(model: PluginModel, { access, direction, limit, random }: PowerContext): PowerControl {
  let policy: PowerPolicy | undefined;
  const order = model.order as SicOrder | undefined;
  const shownMean = order === 'mean' && !limit.isPerUser ? 'effective' : 'serving';
  const rankKey = rankKeyOf(order);
  return {
    order,
    rankKey,
    readsMeanGains: true,
    allocate(slot) {
      const { time, budget } = slot;
      const { shown, positions } = membersOf(slot, slot.gains.mean[shownMean]);
      try {
        policy ??= createdBy<PowerPolicy>(model, { random }, 'slot');
        const given = refusePromise(policy({ time, direction, budget, users: shown.slice() }), 'it');
        const owners = slot.grants.terminals.filter((_, member) => positions[member] >= 0);
        const powers = withinOwnLimits(readPowers(given, shown.length, budget), owners);
        sendPowers(slot, access, (member) => powers[positions[member]], rankKey);
      } catch (cause) {
        const { message } = pluginFailure(model, `${policy ? '' : 'in create, '}at t = ${time} s`, cause);
        throw new PowerControlError(message, { cause });
      }
    },
  };
}
