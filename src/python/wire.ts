// What passes between the simulator and Python; python/nomasim/_wire.py is the other side.
// A frame is two little-endian 32-bit lengths, a JSON header, and the arrays that the header lists, as doubles.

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
