// What users have to receive. Packets are drawn from each user's own streams, so every strategy meets the same ones.
import { z } from 'zod';
import { LIMITS } from '../common/limits.js';
import { draw, varying, varyingPause, type Distribution } from '../engine/distribution.js';
import type { Random, StreamKey } from '../engine/random.js';
import { toNanoseconds, type Nanoseconds } from '../engine/time.js';
import { quantity } from '../input/fields.js';
import { defineModel, modelChoice } from '../input/models.js';
import { arrivalTimes } from './arrivals.js';

export interface Packet {
  arrival: Nanoseconds;
  /** In bit. */
  size: number;
}

export interface PacketSource {
  /** The packets, in order of arrival. */
  packets: Iterator<Packet, void>;
  /** The longest delay that a packet may have; Infinity if there is none. */
  deadline: Nanoseconds;
  /** Call this with the time at which the last packet was delivered or lost. The user then leaves. */
  finished(time: Nanoseconds): void;
}

/** A population's packets. Times are in s. */
export interface Traffic {
  /** The arrival times of a user's packets, in s since the user's own arrival. */
  times: (random: Random) => Iterable<number>;
  size: Distribution;
  /** The mean number of packets per second for each user; 0 for a single download. */
  perSecond: number;
}

interface TrafficTraits {
  hasPackets: boolean;
  /** A user leaves once it has no more to receive, so who is present depends on the strategy. */
  leavesWhenDone: boolean;
}

const size = varying(quantity('size', { above: 0 })).describe('Of a packet.');
const deadline = quantity('time', { min: 1e-9 })
  .optional()
  .describe('A packet that cannot be delivered within this time is lost. Default: none.');

const fullBuffer = defineModel(
  'full buffers{deadline|*: }',
  z
    .strictObject({ model: z.literal('full-buffer'), deadline: deadline.describe('It has no effect without packets.') })
    .describe('Always data, and no packets.'),
  (): undefined => undefined,
);

const poisson = defineModel(
  'packets of {size} that come as a Poisson process at {rate}[, with a deadline of {deadline}]',
  z
    .strictObject({
      model: z.literal('poisson'),
      rate: quantity('perSecond', { min: 0, max: LIMITS.packetRate }).describe("Of each user's packets."),
      size,
      deadline,
    })
    .describe("Packets at random times, as in 3GPP's FTP model 3."),
  ({ rate, size }): Traffic => ({
    // At a rate of 0 the user waits for ever, and does not leave.
    times: (random) => (rate > 0 ? arrivalTimes(rate, random) : [Infinity]),
    size,
    perSecond: rate,
  }),
  { hasPackets: true },
);

const periodic = defineModel(
  'packets of {size} every {period}[, the first after {offset}][, with a deadline of {deadline}]',
  z
    .strictObject({
      model: z.literal('periodic'),
      period: quantity('time', { min: 1 / LIMITS.packetRate }).describe('Between packets.'),
      offset: varyingPause
        .optional()
        .describe(
          "From a user's arrival to its first packet. Default: uniform within a period, so that users are not in step.",
        ),
      size,
      deadline,
    })
    .describe('Packets at even steps, as of voice or a sensor.'),
  ({ period, offset, size }): Traffic => ({
    *times(random) {
      for (let k = 0, first = draw(offset ?? { uniform: [0, period] }, random); ; k++) yield first + k * period;
    },
    size,
    perSecond: 1 / period,
  }),
  { hasPackets: true },
);

const download = defineModel(
  'one file of {size}, after which they leave[, with a deadline of {deadline}]',
  z
    .strictObject({ model: z.literal('download'), size: size.describe('Of the file.'), deadline })
    .describe("One file, from the user's arrival. It leaves when that is delivered or lost, as in 3GPP's FTP model 1."),
  ({ size }): Traffic => ({ times: () => [0], size, perSecond: 0 }),
  { hasPackets: true, leavesWhenDone: true },
);

export const trafficModels = modelChoice<void, Traffic | undefined, TrafficTraits>()([
  fullBuffer,
  poisson,
  periodic,
  download,
]);

/** Whether any of these populations has traffic of a kind. */
export function someTraffic(users: readonly { traffic?: { model: string } }[], trait: keyof TrafficTraits): boolean {
  return users.some(({ traffic }) => traffic && trafficModels.traitsOf(traffic.model)[trait]);
}

export function* packetsOf({ times, size }: Traffic, key: StreamKey, start: Nanoseconds): Generator<Packet, void> {
  const sizes = key.child('sizes').open();
  for (const time of times(key.child('times').open()))
    yield { arrival: start + toNanoseconds(time), size: draw(size, sizes) };
}
