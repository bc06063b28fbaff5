import { randomBytes, randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError, RunError, systemCause } from '../../common/errors.js';

/**
 * A temporary file of samples, read by position. It loses its name as soon as it is open, so the system removes it
 * however the process ends. Worker threads share the descriptor, and another process makes its own spool.
 */
export interface Spool {
  descriptor: number;
  /** The file's first bytes, which tell it from a later file with the same descriptor. */
  mark: string;
  channels: number;
  /** Whether the samples hold complex amplitudes besides the power gains. */
  complex: boolean;
}

/** Offsets in a sample of doubles: the next sample's start time, its number, and the gains, then any amplitudes. */
export const UNTIL = 0;
export const NEXT = 1;
export const GAINS = 2;

export function sampleLength({ channels, complex }: Spool): number {
  return GAINS + (complex ? 3 : 1) * channels;
}

const MARK_BYTES = 16;
const unused = new FinalizationRegistry<number>(closeSync);

function writing<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    const variable = process.platform === 'win32' ? 'TEMP' : 'TMPDIR';
    throw new InputError(
      `the gains cannot be copied to ${tmpdir()}: ${systemCause(error)}; set ${variable} to a folder with room`,
    );
  }
}

function writeAt({ descriptor }: Spool, data: NodeJS.ArrayBufferView, position: number): void {
  for (let done = 0; done < data.byteLength;)
    done += writing(() => writeSync(descriptor, data, done, data.byteLength - done, position + done));
}

export function openSpool(channels: number, complex: boolean = false): Spool {
  const file = join(tmpdir(), `nomasim-gains-${randomUUID()}`);
  const mark = randomBytes(MARK_BYTES);
  const spool = {
    descriptor: writing(() => openSync(file, 'wx+', 0o600)),
    mark: mark.toString('hex'),
    channels,
    complex,
  };
  unused.register(spool, spool.descriptor, spool);
  unlinkSync(file);
  writeAt(spool, mark, 0);
  return spool;
}

export function closeSpool(spool: Spool): void {
  if (unused.unregister(spool)) closeSync(spool.descriptor);
}

export function checkSpool({ descriptor, mark }: Spool): void {
  const found = Buffer.alloc(MARK_BYTES);
  readSync(descriptor, found, 0, MARK_BYTES, 0);
  if (found.toString('hex') !== mark) throw new RunError('the recorded gains are closed; load the scenario again');
}

export function writeSample(spool: Spool, number: number, sample: Float64Array): void {
  writeAt(spool, sample, MARK_BYTES + number * sample.byteLength);
}

/** Reads as much of a sample as `sample` has room for. */
export function readSample(spool: Spool, number: number, sample: Float64Array): void {
  const position = MARK_BYTES + number * sampleLength(spool) * sample.BYTES_PER_ELEMENT;
  if (readSync(spool.descriptor, sample, 0, sample.byteLength, position) < sample.byteLength)
    throw new RunError('the temporary copy of the recorded gains is cut short');
}
