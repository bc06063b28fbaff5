// What passes between the simulator and Python; python/nomasim/_wire.py is the other side.
// A frame is two little-endian 32-bit lengths, a JSON header, and the arrays that the header lists, as doubles.
import type { Cell } from '../strategies/contract.js';

const PREFIX = 8;
const DOUBLE = Float64Array.BYTES_PER_ELEMENT;

export interface WireFrame {
  header: Record<string, unknown>;
  arrays: Record<string, Float64Array>;
}

/** The arguments of `encodeFrame`. */
export type WireReply = [header: object, arrays?: Record<string, ArrayLike<number>>];

export function encodeFrame(header: object, arrays: Record<string, ArrayLike<number>> = {}): Buffer {
  const lengths: Record<string, number> = {};
  let count = 0;
  for (const name in arrays) count += lengths[name] = arrays[name].length;
  const text = JSON.stringify([header, lengths]);
  // Padded with spaces, so that the doubles are aligned.
  const size = Math.ceil(Buffer.byteLength(text) / DOUBLE) * DOUBLE;
  const bytes = Buffer.allocUnsafe(PREFIX + size + count * DOUBLE);
  bytes.writeUInt32LE(size, 0);
  bytes.writeUInt32LE(count * DOUBLE, 4);
  bytes.fill(' ', PREFIX + bytes.write(text, PREFIX), PREFIX + size);
  const body = new Float64Array(bytes.buffer, bytes.byteOffset + PREFIX + size, count);
  let at = 0;
  for (const name in arrays) {
    body.set(arrays[name], at);
    at += lengths[name];
  }
  return bytes;
}

function decodeFrame(text: Buffer, bytes: Buffer): WireFrame {
  const [header, lengths] = JSON.parse(text.toString()) as [WireFrame['header'], Record<string, number>];
  const body = new Float64Array(new Uint8Array(bytes).buffer);
  const arrays: WireFrame['arrays'] = {};
  let at = 0;
  for (const name in lengths) arrays[name] = body.subarray(at, (at += lengths[name]));
  return { header, arrays };
}

/** Cuts a stream of bytes into frames. */
export class FrameReader {
  private chunks: Buffer[] = [];
  private held: number = 0;
  private needed: number = PREFIX;

  /** Gives the frames that this chunk completes. */
  push(chunk: Buffer): WireFrame[] {
    const frames: WireFrame[] = [];
    this.chunks.push(chunk);
    this.held += chunk.length;
    while (this.held >= this.needed) {
      const bytes = this.chunks.length === 1 ? this.chunks[0] : Buffer.concat(this.chunks);
      const body = PREFIX + bytes.readUInt32LE(0);
      const end = body + bytes.readUInt32LE(4);
      const whole = bytes.length >= end;
      if (whole) frames.push(decodeFrame(bytes.subarray(PREFIX, body), bytes.subarray(body, end)));
      const rest = whole ? bytes.subarray(end) : bytes;
      this.chunks = rest.length > 0 ? [rest] : [];
      this.held = rest.length;
      this.needed = whole ? PREFIX : end;
    }
    return frames;
  }
}

/** The numbers that each user has. `decode_cells` in cell.py reads them in this order. */
const USER_FIELDS = 18;

function writeUsers({ users }: Cell, out: Float64Array, start: number): void {
  for (let n = 0, count = users.length; n < count; n++) {
    const user = users[n];
    const { last } = user;
    let at = start + n;
    out[at] = user.priority;
    out[(at += count)] = user.rate;
    out[(at += count)] = user.targetSinr;
    out[(at += count)] = user.meanGain;
    out[(at += count)] = user.x;
    out[(at += count)] = user.y;
    out[(at += count)] = user.speed;
    out[(at += count)] = user.backlog;
    out[(at += count)] = user.wait;
    out[(at += count)] = user.pause;
    out[(at += count)] = user.margin;
    out[(at += count)] = user.maxPower;
    out[(at += count)] = last ? last.power : NaN;
    out[(at += count)] = last ? last.outage : NaN;
    out[(at += count)] = last ? last.throughput : NaN;
    out[(at += count)] = last ? last.duration : NaN;
    out[(at += count)] = user.channel;
    out[at + count] = user.pendingChannel ?? user.channel;
  }
}

/** Whether what `facts_of` in cell.py gave is still the cell's. */
export function areFactsOf(cell: Cell, facts: Float64Array): boolean {
  const count = cell.users.length;
  const rows = new Float64Array(USER_FIELDS * count);
  writeUsers(cell, rows, 0);
  const limits = [cell.channels, cell.noise, cell.maxGroupSize, cell.powerBudget, cell.margin];
  const own = [...limits, ...rows.subarray(0, (USER_FIELDS - 6) * count), ...rows.subarray((USER_FIELDS - 2) * count)];
  return facts.length === own.length && own.every((value, at) => Object.is(value, facts[at]));
}

function writeInterference(cell: Cell, out: Float64Array, start: number): void {
  const [users, { channels }] = [cell.users.length, cell];
  for (let user = 0, at = start; user < users; user++)
    for (let channel = 0; channel < channels; channel++) out[at++] = cell.interference(user, channel);
}

/**
 * Cells of one run at one instant, as a frame. What they share is sent once, and JSON gives Infinity as null. For each cell in turn,
 * `numbers` has a row for each of the users' fields, then the gains, and in a network the interference.
 */
export function encodeCells(
  cells: readonly Cell[],
  inNetwork: boolean,
): [header: object, arrays: { numbers: Float64Array }] {
  const { channels } = cells[0];
  const perUser = USER_FIELDS + (inNetwork ? 2 : 1) * channels;
  const numbers = new Float64Array(perUser * cells.reduce((count, { users }) => count + users.length, 0));
  let at = 0;
  const own = cells.map((cell) => {
    const { index, last, users, gains } = cell;
    writeUsers(cell, numbers, at);
    numbers.set(gains, at + USER_FIELDS * users.length);
    if (inNetwork) writeInterference(cell, numbers, at + USER_FIELDS * users.length + gains.length);
    at += perUser * users.length;
    const outcome = last && [last.power, last.outage, last.throughput, last.duration];
    return [index, outcome, users.map(({ id }) => id), users.map(({ population }) => population)];
  });
  const shared = { ...cells[0], users: undefined, gains: undefined, last: undefined };
  return [{ type: 'regroup', shared, cells: own, inNetwork }, { numbers }];
}
