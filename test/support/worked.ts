import { expect } from 'vitest';

/**
 * A cell that can be worked out by hand. The noise is 1e-6 W/Hz x 100 Hz x 10 = 1 mW, and the gain at d metres is
 * 0.1 / d^2, so a = noise / gain = (d / 10)^2 W. The margin doubles every a.
 */
export const CELL = {
  radius: '100 m',
  min_distance: '10 m',
  channels: 2,
  channel_bandwidth: '100 Hz',
  noise_density: '-30 dBm/Hz',
  noise_figure: '10 dB',
  margin: `${10 * Math.log10(2)} dB`,
};

export const RADIO = {
  path_loss: { model: 'log-distance', exponent: 2, reference_distance: '10 m', reference_loss: '30 dB' },
  fading: 'none',
};

/** A population of one user, who stands at a point. */
export function standing(name, at, rate, more = {}) {
  return { name, count: 1, placement: { at }, qos: { rate }, ...more };
}

export function eastwards(speed) {
  return { model: 'straight', speed, heading: '0 deg' };
}

export function dbm(watts) {
  return 10 * Math.log10(1000 * watts);
}

/** The value for `toMatchObject`, with each number in it matched to about nine digits. */
export function roughly(value) {
  if (Array.isArray(value)) return value.map(roughly);
  if (value?.constructor === Object)
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, roughly(inner)]));
  if (!Number.isFinite(value)) return value;
  return expect.closeTo(value, 9 - Math.floor(Math.log10(Math.abs(value) || 1)));
}

/** Rows as objects, from a line of names and a list of values for each row. */
export function table(names, ...rows) {
  return rows.map((row) => Object.fromEntries(names.split(' ').map((name, k) => [name, row[k]])));
}
