// The fields of a strategy's cell, listed once for TypeScript and Python. The contract's types, the users' columns and
// the wire follow from these tables, and `npm run reference` writes python/nomasim/_fields.py from them.
import { ACCESS_MODELS, accessModels } from '../station/access/models.js';

/** A field's name and type in Python. `Value` is its type in TypeScript. */
export interface Field<Value> {
  python: string;
  pythonType: string;
  readonly value?: Value;
}

export type ValuesOf<Table> = { readonly [Key in keyof Table]: Table[Key] extends Field<infer Value> ? Value : never };

function number(python: string, pythonType: string = 'float'): Field<number> {
  return { python, pythonType };
}

function choice<Name extends string>(python: string, names: readonly Name[]): Field<Name> {
  return { python, pythonType: `Literal[${names.map((name) => `"${name}"`).join(', ')}]` };
}

/** What the cells of one instant share. */
export const CELL_FIELDS = {
  /** The present time, in s. */
  time: number('time'),
  /** The time between regular epochs, in s. */
  epoch: number('epoch'),
  /** The number of channels. */
  channels: number('channels', 'int'),
  /** The noise power on one channel, in W. */
  noise: number('noise'),
  /** The carrier frequency, in Hz. */
  carrier: number('carrier'),
  /** The most users on one channel; infinite if there is no limit. */
  maxGroupSize: number('max_group_size', 'int | float'),
  /** The most total power in a slot, in W; infinite if there is no budget, as in the uplink. */
  powerBudget: number('power_budget'),
  /** The cell's power margin, linear. */
  margin: number('margin'),
  /** For how long a user that changes channel is not served, in s. */
  switchTime: number('switch_time'),
  /** How long this answer will take to come into force, in s. */
  decisionDelay: number('decision_delay'),
  /** The age of a CSI report when it arrives, in s. With `csi.period` the report then ages until the next. */
  csiDelay: number('csi_delay'),
  /** The share of noise in the variance of a report of the fading, from 0 to 1. */
  csiError: number('csi_error'),
  /** The share of a cancelled signal's power that stays as interference (imperfect SIC), from 0 to 1. */
  sicResidual: number('sic_residual'),
  /** The error vector magnitude (EVM). Its square is the share of a channel's power that is distortion. */
  evm: number('evm'),
  /** How the users of a group share their channel. */
  access: choice('access', accessModels.names),
  /** Whether the station sends, or the users do. */
  direction: choice('direction', namesIn(ACCESS_MODELS)),
  /** The time between settings of the powers, in s. */
  slot: number('slot'),
  /** The width of one channel, in Hz. */
  bandwidth: number('bandwidth'),
};

/** Each user's numbers. Python gets a column of each. */
export const USER_FIELDS = {
  /** Users with a higher priority are dropped later. */
  priority: number('priorities'),
  /** The QoS rate that the user needs while it has data, in bit/s/Hz. */
  rate: number('rates'),
  /** The SINR that the rate needs, linear; infinite if the link cannot carry it. */
  targetSinr: number('target_sinrs'),
  /** The known gain without fading, linear. With recorded gains, their mean over the channels and over time. */
  meanGain: number('mean_gains'),
  /** In m east of the user's own base station; NaN with recorded gains. */
  x: number('x'),
  /** In m north of the user's own base station; NaN with recorded gains. */
  y: number('y'),
  /** In m/s; NaN with recorded gains. */
  speed: number('speeds'),
  /** The user's present channel, the lowest if it has several, or -1 if it has none. */
  channel: number('current_channels', 'int'),
  /** The data in the user's queue, in bit; infinite for a full buffer. */
  backlog: number('backlogs'),
  /** The head-of-line delay: the age of the user's oldest packet, in s, or 0 if it has none. */
  wait: number('waits'),
  /** For how much longer the user cannot be served after a change of channel or of cell, in s. */
  pause: number('pauses'),
  /** The user's own linear margin on top of the cell's, from outer-loop link adaptation (`failures`); else 1. */
  margin: number('margins'),
  /** The most that the user may send over all its channels, in W; infinite in the downlink. */
  maxPower: number('max_powers'),
  /** The user's channel by the time that this answer takes effect, once any earlier answer has. */
  pendingChannel: number('pending_channels', 'int'),
};

/** How the last epoch went, for the cell or for one user. */
export const OUTCOME_FIELDS = {
  /** The mean power sent, in W. */
  power: number('power'),
  /** The share of user-slots in outage, among those with a QoS rate and data; 0 if there were none. */
  outage: number('outage'),
  /** The mean throughput, in bit/s. */
  throughput: number('throughput'),
  /** The length of the epoch's slots, in s. An epoch in which no slot began has 0, and the current slot's figures. */
  duration: number('duration'),
};

export function namesIn<Table extends object>(table: Table): (keyof Table)[] {
  return Object.keys(table) as (keyof Table)[];
}
