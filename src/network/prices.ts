// Interference pricing: the paper's externality across cells, or what one more watt from a cell costs the network. On
// each channel price(j) = 1 + sum over k of price(k) F(k, j), with F(k, j) = d(k's least power) / d(j's power).
import { Group } from '../noma/group.js';
import type { Stages } from '../station/stages.js';
import type { Station } from '../station/station.js';
import type { InterferedUser, Transmissions } from './interference.js';
import type { RadioGains } from './radio-gains.js';

/** Prices are capped, since in a power race they would grow without bound. */
const GREATEST_PRICE = 1000;
const ROUNDS = 200;
const TOLERANCE = 1e-9;
/** The relative step in noise over gain for the finite difference that gives the slope of a group's power. */
const NUDGE = 1e-4;

/** Adds one cell's row of F on a channel. `sent` lists the grants there whose users were sent a signal. */
function addRises(
  row: Float64Array,
  { slot, table }: Station,
  sent: number[],
  channel: number,
  stages: Stages,
  radio: RadioGains,
  group: Group,
): void {
  const { needs, targets } = slot.grants;
  const users = slot.grants.terminals as InterferedUser[];
  const marginOf = (grant: number): number => stages.margin * table.margins[users[grant].seat];
  const groupPower = stages.access.leastPower((grant) => needs[grant]);
  group.size = 0;
  for (const grant of sent)
    group.add(grant, (marginOf(grant) * stages.noise) / radio.gainOf(users[grant], channel, 'known'), targets[grant]);
  const [power, gains] = [groupPower(group), new Float64Array(row.length)];
  for (let k = 0; k < group.size; k++) {
    // In a fixed order, power is linear in each noise over gain. Ideal SIC's slope is y prod(1 + y) over weaker users.
    const noiseOverGain = group.noiseOverGains[k];
    group.noiseOverGains[k] *= 1 + NUDGE;
    const slope = (groupPower(group) - power) / (NUDGE * noiseOverGain);
    group.noiseOverGains[k] = noiseOverGain;
    if (!(slope > 0 && slope < Infinity)) continue;
    const { handset, path } = users[group.members[k]];
    const weight = (slope * marginOf(group.members[k])) / path.knownGain(channel);
    handset.knownNeighbours.gainsOn(channel, gains);
    for (let cell = 0; cell < row.length; cell++) row[cell] += weight * gains[cell];
  }
}

/** Iterates the prices up from 1 to the least solution of their equation. `rises` holds F by rows. */
function solve(rises: Float64Array, prices: Float64Array): void {
  const cells = prices.length;
  prices.fill(1);
  for (let round = 0, change = 1; round < ROUNDS && change > TOLERANCE; round++) {
    change = 0;
    for (let j = 0; j < cells; j++) {
      let price = 1;
      for (let k = 0; k < cells; k++) price += prices[k] * rises[k * cells + j];
      price = Math.min(price, GREATEST_PRICE);
      change = Math.max(change, 1 - prices[j] / price);
      prices[j] = price;
    }
  }
}

/** The prices at `channel * cells + cell`, for the groups of the last slot on the gains known now. */
export function pricesOf(
  stations: readonly Station<InterferedUser>[],
  { cells, channels }: Transmissions,
  stages: Stages,
  radio: RadioGains,
): Float64Array {
  const [prices, rises, group] = [new Float64Array(cells * channels), new Float64Array(cells * cells), new Group()];
  for (let channel = 0; channel < channels; channel++) {
    rises.fill(0);
    stations.forEach((station, cell) => {
      const { slot, table } = station;
      const { channels: own, seats, targets } = slot.grants;
      const sent = [...own.keys()].filter(
        (grant) => own[grant] === channel && table.powers[seats[grant]] > 0 && targets[grant] < Infinity,
      );
      if (sent.length > 0)
        addRises(rises.subarray(cell * cells, (cell + 1) * cells), station, sent, channel, stages, radio, group);
    });
    solve(rises, prices.subarray(channel * cells, (channel + 1) * cells));
  }
  return prices;
}
