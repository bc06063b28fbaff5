import { dbmToWatts, fromDb } from '../common/decibels.js';
import { InputError, quote } from '../common/errors.js';
import { parseNumber, plainText } from './numbers.js';

type Convert = (value: number) => number;

interface Dimension {
  noun: string;
  /** The unit of a bare number; none where a unit is required. */
  bare?: string;
  /** Each unit's spellings, separated by spaces, and its conversion to SI. */
  units: Record<string, Convert>;
}

// Dividing by an exact power of ten makes `50 ms` the very same number as `0.05`.
const times =
  (factor: number): Convert =>
  (value) =>
    value * factor;
const over =
  (divisor: number): Convert =>
  (value) =>
    value / divisor;
const same = times(1);

const DIMENSIONS = {
  time: {
    noun: 'a duration',
    bare: 's',
    units: {
      's sec secs second seconds': same,
      'ms msec millis milliseconds': over(1e3),
      'us µs μs usec microseconds': over(1e6),
      'ns nsec nanoseconds': over(1e9),
      'min minute minutes': times(60),
      'h hour hours': times(3600),
      'd day days': times(86_400),
    },
  },
  length: {
    noun: 'a distance',
    bare: 'm',
    units: {
      'm meters metres': same,
      km: times(1e3),
      cm: over(100),
      mm: over(1e3),
      'ft feet': times(0.3048),
      yd: times(0.9144),
      'mi miles': times(1609.344),
    },
  },
  speed: { noun: 'a speed', bare: 'm/s', units: { 'm/s': same, 'km/h kmh kph': over(3.6), mph: times(0.44704) } },
  frequency: {
    noun: 'a frequency',
    bare: 'Hz',
    units: { Hz: same, kHz: times(1e3), MHz: times(1e6), GHz: times(1e9) },
  },
  perSecond: { noun: 'an arrival rate', bare: '/s', units: { '/s Hz': same, '/min': over(60), '/h': over(3600) } },
  decibel: { noun: 'a level', bare: 'dB', units: { 'dB dBi': same } },
  share: { noun: 'a share', bare: '', units: { '%': over(100), '': same } },
  angle: { noun: 'an angle', units: { 'deg °': times(Math.PI / 180), rad: same } },
  power: {
    noun: 'a power',
    units: { dBm: dbmToWatts, W: same, mW: over(1e3), 'uW µW μW': over(1e6), kW: times(1e3), dBW: fromDb },
  },
  powerDensity: { noun: 'a noise density', units: { 'dBm/Hz': dbmToWatts, 'W/Hz': same, 'dBW/Hz': fromDb } },
  spectralRate: { noun: 'a rate', bare: 'bit/s/Hz', units: { 'bit/s/Hz bps/Hz b/s/Hz': same } },
  bitRate: {
    noun: 'a rate',
    units: {
      'bit/s bps b/s': same,
      'kbit/s kbps kb/s': times(1e3),
      'Mbit/s Mbps Mb/s': times(1e6),
      'Gbit/s Gbps Gb/s': times(1e9),
    },
  },
  size: {
    noun: 'a size',
    units: {
      'bit bits': same,
      'B byte bytes': times(8),
      kB: times(8e3),
      MB: times(8e6),
      GB: times(8e9),
      kbit: times(1e3),
      Mbit: times(1e6),
    },
  },
} satisfies Record<string, Dimension>;

export type Kind = keyof typeof DIMENSIONS;

export const KINDS = Object.keys(DIMENSIONS) as Kind[];

/** Spellings whose letter case changes their meaning: mega or milli, bytes or bits. */
const AMBIGUOUS = /^(?:MW|Mw|Mm|mHz|[kKMG]?B(?:\/s|ps)|[kKmMgG]?b|mB)$/;

export function bareUnit(kind: Kind): string | undefined {
  return (DIMENSIONS[kind] as Dimension).bare;
}

/** The unit that a value has once it is read. */
export function innerUnit(kind: Kind): string {
  const [spellings] = Object.entries<Convert>(DIMENSIONS[kind].units).find(([, convert]) => convert === same)!;
  return bareUnit(kind) ?? spellings.split(' ')[0];
}

export function unitsOf(kind: Kind): string[] {
  return Object.keys(DIMENSIONS[kind].units)
    .map((spellings) => spellings.split(' ')[0])
    .filter(Boolean);
}

export function nounOf(kind: Kind): string {
  return DIMENSIONS[kind].noun;
}

interface Quantity {
  kind: Kind;
  value: number;
  /** The usual spelling of the unit that it was written in. */
  unit: string;
}

/** Reads a quantity of one of the given kinds into SI units. Levels stay in dB. */
export function parseQuantity(input: unknown, ...kinds: Kind[]): Quantity {
  const units = (): string => kinds.flatMap(unitsOf).join(', ');
  const refuse = (cause: string): InputError => new InputError(`${quote(input)} ${cause}`);
  const text = typeof input === 'string' || typeof input === 'number' ? plainText(String(input)) : '';
  const digits = /^[+-]?[\d.]+(?:e[+-]?\d+)?/i.exec(text)?.[0] ?? '';
  const amount = parseNumber(digits);
  if (amount === undefined) throw refuse(`is not ${nounOf(kinds[0])}; write a number and a unit (${units()})`);
  const unit = text.slice(digits.length).replaceAll(' ', '');
  if (/^[,']?\d/.test(unit)) throw refuse('is ambiguous; write a decimal point and no thousands separator');
  if (AMBIGUOUS.test(unit)) throw refuse(`has the ambiguous unit "${unit}"; use one of ${units()}`);
  for (const kind of kinds) {
    const wanted = (unit || bareUnit(kind))?.toLowerCase() ?? '';
    for (const [spellings, convert] of Object.entries<Convert>(DIMENSIONS[kind].units)) {
      if (!spellings.toLowerCase().split(' ').includes(wanted)) continue;
      const value = convert(amount);
      if (!Number.isFinite(value)) throw refuse('is too large');
      return { kind, value, unit: spellings.split(' ')[0] };
    }
  }
  throw refuse(unit ? `is not ${nounOf(kinds[0])}; use one of ${units()}` : `needs its unit: one of ${units()}`);
}
