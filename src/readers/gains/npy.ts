// The format is that of NumPy's numpy.lib.format, versions 1.0 to 3.0 (Kern 2007, NEP 1).
import { fstatSync, readSync } from 'node:fs';
import { InputError, quote } from '../../common/errors.js';
import { LIMITS, MEGABYTE, overLimit } from '../../common/limits.js';
import type { Nanoseconds } from '../../engine/time.js';
import type { GainsSettings } from '../../world/radio/recorded.js';
import { powerGain, type Recorder } from './recorder.js';

export const NPY_MAGIC = '\x93NUMPY';
const LONGEST_HEADER = 1 << 16;
const BLOCK_BYTES = 1 << 16;
/** In Fortran order, a block takes a read for each user and channel, so it must hold many times to be quick. */
const FORTRAN_BLOCK_BYTES = 16 * MEGABYTE;

interface Layout {
  shape: number[];
  complex: boolean;
  littleEndian: boolean;
  /** Whether time is the axis that changes fastest, as in what `scipy.io.loadmat` or a transpose gives. */
  fortran: boolean;
  /** The bytes of a real number, or of one part of a complex one. */
  width: number;
  /** The offset of the first value in the file, in bytes. */
  start: number;
}

function readLayout(descriptor: number): Layout {
  const head = Buffer.alloc(LONGEST_HEADER);
  const read = readSync(descriptor, head, 0, head.length, 0);
  const start = head[6] === 1 ? 10 + head.readUInt16LE(8) : 12 + head.readUInt32LE(8);
  const header = head.toString('latin1', 0, start);
  const type = /['"]descr['"]:\s*(?:['"]([^'"]*)|\[)/.exec(header);
  const order = /['"]fortran_order['"]:\s*(True|False)/.exec(header)?.[1];
  const sizes = /['"]shape['"]:\s*\(([\d\sL,]*)\)/.exec(header)?.[1];
  if (head[6] < 1 || head[6] > 3 || start > read || !type || !order || sizes === undefined)
    throw new InputError('the .npy header is damaged or cut short; save the array again');
  const [, byteOrder, kind] = /^([<>])(f4|f8|c8|c16)$/.exec(type[1] ?? '') ?? [];
  if (!kind)
    throw new InputError(
      `the array's type is ${quote(type[1] ?? 'a record')}, not float32, float64, complex64 or complex128; save gains.astype(float), or astype(complex) for amplitudes`,
    );
  const shape = sizes.match(/\d+/g)?.map(Number) ?? [];
  if (shape.length !== 3 || shape.includes(0))
    throw new InputError(
      `the array's shape is (${shape.join(', ')}), not time x user x channel` +
        (shape.length === 2 ? '; save gains[:, :, None] for one channel, or gains[None] for one time' : ''),
    );
  const complex = kind[0] === 'c';
  return {
    shape,
    complex,
    littleEndian: byteOrder === '<',
    fortran: order === 'True',
    width: Number(kind.slice(1)) / (complex ? 2 : 1),
    start,
  };
}

function checkSize({ shape, complex, width, start }: Layout, size: number): void {
  const [times, users, channels] = shape;
  const axes = `its shape (${shape.join(', ')}) is read as time x user x channel`;
  if (users > LIMITS.users) throw new InputError(`the array is ${overLimit('users', 'users')}; ${axes}`);
  if (channels > LIMITS.channels) throw new InputError(`the array is ${overLimit('channels', 'channels')}; ${axes}`);
  if (size > LIMITS.traceGigabytes * 1024 * MEGABYTE)
    throw new InputError(`the file is ${overLimit('traceGigabytes', 'GB')}`);
  const held = (size - start) / (users * channels * width * (complex ? 2 : 1));
  if (held < times) throw new InputError(`the file is cut short: it holds ${Math.floor(held)} of its ${times} times`);
  if (held > times) throw new InputError('more data follows the array; save one array of all times, with one np.save');
}

/** Gives the recorder each sample, and says whether they were complex. */
export function readNpy(descriptor: number, period: Nanoseconds, settings: GainsSettings, recorder: Recorder): boolean {
  const layout = readLayout(descriptor);
  checkSize(layout, fstatSync(descriptor).size);
  const { shape, complex, littleEndian, fortran, width, start } = layout;
  const [times, users, channels] = shape;
  const valueBytes = complex ? 2 * width : width;
  const rowBytes = channels * valueBytes;
  const timesInBlock = Math.min(times, Math.ceil(FORTRAN_BLOCK_BYTES / (users * rowBytes)));
  const rowsInBlock = fortran ? timesInBlock * users : Math.ceil(BLOCK_BYTES / rowBytes);
  const block = new DataView(new ArrayBuffer(rowsInBlock * rowBytes));
  const numberAt = (at: number): number =>
    width === 4 ? block.getFloat32(at, littleEndian) : block.getFloat64(at, littleEndian);
  /** Copies `count` values from the file's value `from` to the block's value `to`. */
  const copy = (from: number, to: number, count: number): void => {
    if (
      readSync(descriptor, block, to * valueBytes, count * valueBytes, start + from * valueBytes) <
      count * valueBytes
    )
      throw new InputError('the file changed while it was read');
  };
  const fillFrom = (row: number): void => {
    const rows = Math.min(rowsInBlock, times * users - row);
    if (!fortran) return copy(row * channels, 0, rows * channels);
    for (let series = 0; series < users * channels; series++)
      copy(series * times + row / users, series * timesInBlock, rows / users);
  };
  const gains = new Float64Array(channels);
  const amplitudes = complex ? new Float64Array(2 * channels) : undefined;
  for (let row = 0; row < times * users; row++) {
    if (row % rowsInBlock === 0) fillFrom(row);
    const [time, user] = [Math.floor(row / users), row % users];
    const placeOf = (channel: number): string => `at [${time}, ${user}, ${channel}]`;
    for (let channel = 0; channel < channels; channel++) {
      const index = fortran
        ? (channel * users + user) * timesInBlock + (time % timesInBlock)
        : (row % rowsInBlock) * channels + channel;
      const at = index * valueBytes;
      const imaginary = complex ? numberAt(at + width) : undefined;
      amplitudes?.set([numberAt(at), imaginary!], 2 * channel);
      gains[channel] = powerGain(numberAt(at), imaginary, settings, () => `the gain ${placeOf(channel)}`);
    }
    recorder.add(user, time * period, gains, placeOf, amplitudes);
  }
  return complex;
}
