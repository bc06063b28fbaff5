// Power delay profiles: how the scattered power is spread over delay, and so how the channels' fading correlates.
import { sumSimple } from 'simple-statistics';
import { fromDb } from '../../../common/decibels.js';
import { exponential, type Random } from '../../../engine/random.js';

/**
 * The tapped delay lines of 3GPP TR 38.901, tables 7.7.2-1 to 7.7.2-3, as the model files of Sionna 1.2.1 give them. Each
 * tap has a delay, as a multiple of the RMS delay spread, and a power in dB.
 */
const DELAY_LINES = {
  'tdl-a': {
    delays: [
      0, 0.3819, 0.4025, 0.5868, 0.461, 0.5375, 0.6708, 0.575, 0.7618, 1.5375, 1.8978, 2.2242, 2.1718, 2.4942, 2.5119,
      3.0582, 4.081, 4.4579, 4.5695, 4.7966, 5.0066, 5.3043, 9.6586,
    ],
    powers: [
      -13.4, 0, -2.2, -4, -6, -8.2, -9.9, -10.5, -7.5, -15.9, -6.6, -16.7, -12.4, -15.2, -10.8, -11.3, -12.7, -16.2,
      -18.3, -18.9, -16.6, -19.9, -29.7,
    ],
  },
  'tdl-b': {
    delays: [
      0, 0.1072, 0.2155, 0.2095, 0.287, 0.2986, 0.3752, 0.5055, 0.3681, 0.3697, 0.57, 0.5283, 1.1021, 1.2756, 1.5474,
      1.7842, 2.0169, 2.8294, 3.0219, 3.6187, 4.1067, 4.279, 4.7834,
    ],
    powers: [
      0, -2.2, -4, -3.2, -9.8, -1.2, -3.4, -5.2, -7.6, -3, -8.9, -9, -4.8, -5.7, -7.5, -1.9, -7.6, -12.2, -9.8, -11.4,
      -14.9, -9.2, -11.3,
    ],
  },
  'tdl-c': {
    delays: [
      0, 0.2099, 0.2219, 0.2329, 0.2176, 0.6366, 0.6448, 0.656, 0.6584, 0.7935, 0.8213, 0.9336, 1.2285, 1.3083, 2.1704,
      2.7105, 4.2589, 4.6003, 5.4902, 5.6077, 6.3065, 6.6374, 7.0427, 8.6523,
    ],
    powers: [
      -4.4, -1.2, -3.5, -5.2, -2.5, 0, -2.2, -3.9, -7.4, -7.1, -10.7, -11.1, -5.1, -6.8, -8.7, -13.2, -13.9, -13.9,
      -15.8, -17.1, -16, -15.7, -21.6, -22.8,
    ],
  },
};

export const DELAY_PROFILES = ['exponential', 'tdl-a', 'tdl-b', 'tdl-c'] as const;

/** The step by which successive draws go round the taps' total power: the golden ratio, which spreads any run of them evenly. */
const STRIDE = (Math.sqrt(5) - 1) / 2;

/**
 * For one user, a function that draws each tone's delay, as a multiple of the RMS delay spread. A tap's chance is its share of
 * the power, and its tones are spread over all Doppler shifts, so that each tap fades as in Clarke's model.
 */
export function delayDraws(profile: (typeof DELAY_PROFILES)[number]): (random: Random) => () => number {
  if (profile === 'exponential') return (random) => () => exponential(random);
  const { delays, powers } = DELAY_LINES[profile];
  const taps = [...delays.keys()].sort((a, b) => delays[a] - delays[b]);
  const total = sumSimple(powers.map(fromDb));
  let below = 0;
  const ends = taps.map((tap) => (below += fromDb(powers[tap]) / total));
  return (random) => {
    let share = random();
    return () => {
      share = (share + STRIDE) % 1;
      return delays[taps.at(ends.findIndex((end) => share < end))!];
    };
  };
}
