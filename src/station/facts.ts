import type { Direction } from '../world/cell.js';
import type { Access } from './access/access.js';
import { departuresOf, type NonIdeality } from './departures.js';
import type { LinkModel } from './link/link.js';
import type { PowerControl } from './power/control.js';
import type { EntrySettings } from './settings.js';
import { stagesOf, type SendingSettings, type Stages } from './stages.js';
import { TrialChannel } from './trial-channel.js';

/** The key of a user's `meanGainOn` each channel. A symbol survives `{ ...user }`, and stays out of JSON and of clones. */
export const MEAN_GAINS: unique symbol = Symbol('mean gains');

function meanGainOn(user: { meanGain: number; [MEAN_GAINS]?: readonly number[] }, channel: number): number {
  return user[MEAN_GAINS]?.[channel] ?? user.meanGain;
}

/** How an entry's station sends. It is the same throughout a run, and for built-ins and plug-ins. */
export interface StationFacts {
  readonly direction: Direction;
  readonly link: LinkModel;
  /** Whether rates follow the SINR. If not, each signal carries its user's QoS rate. */
  readonly adapts: boolean;
  /** Whether all of a user's channels carry one block, whose rate follows their mean on the link's `smooth` curve. */
  readonly joinsChannels: boolean;
  /** Whether a group's signals are sent on top of each other, and not in turns. */
  readonly superposes: boolean;
  /** The shares that stay as interference: of a cancelled signal's power, and of a channel's whole power. */
  readonly residual: number;
  readonly distortion: number;
  /** Whether each signal gets just the power that its QoS rate needs. */
  readonly isLeast: boolean;
  /** Whether the powers on a channel depend on that channel's group alone. */
  readonly isLocal: boolean;
  /** Whether the strategy's answer must hold the powers. */
  readonly needsPowers: boolean;
  /** Given only where a user sets its own power: that power in W on each channel, when it has `channels`. */
  readonly powerOf?: PowerControl['powerOf'];
  /** Whether the budget, or in the uplink each user's limit, is finite throughout the run. */
  readonly budgeted: boolean;
  /** For how long a user that changes channel is not served, in s. */
  readonly switchTime: number;
  /** False in a run without `time`, whose epochs are independent instants. */
  readonly timed: boolean;
  /** What `order: mean` ranks a user by: its `meanGain`, in a network lowered by the interference without fading. */
  meanGainOn(user: { meanGain: number }, channel: number): number;
  /** A new channel of this station, on which to try a user, or a group of `size` users: by default a pair. */
  trialChannel(size?: number): TrialChannel;
  /** @internal How the least powers differ from those of ideal NOMA. A plug-in gets them from `cell.groupPower`. */
  readonly departures: readonly NonIdeality[];
  /** @internal */
  readonly access: Access;
}

/** A snapshot does not say whether its run had `time`, and counts as `timed`. */
export function factsOf(
  settings: SendingSettings & { timed?: boolean },
  entry: EntrySettings,
  stages: Stages,
): StationFacts {
  const { direction, link, adapts, superposes, budgeted, access, control } = stages;
  const { isLeast = false, isLocal = false, needsPowers = false, powerOf } = control;
  return Object.freeze({
    direction,
    link: Object.freeze(link),
    adapts,
    joinsChannels: !!stages.blocks,
    superposes,
    residual: access.residual,
    distortion: access.distortion,
    isLeast,
    isLocal,
    needsPowers,
    powerOf,
    budgeted,
    switchTime: entry.station.switch_time,
    timed: settings.timed ?? true,
    meanGainOn,
    trialChannel: (size?: number) => new TrialChannel(() => stagesOf(settings, entry), size),
    departures: departuresOf(settings, entry, stages),
    access,
  });
}
