import { isAscii } from 'node:buffer';
import { open } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type Iconv from 'iconv-lite';
import type * as Chardet from 'jschardet';
import { errorCode, InputError, KeyError, shortPath, systemCause } from '../common/errors.js';
import { LIMITS, MEGABYTE, overLimit } from '../common/limits.js';
import type { Warn } from '../common/warnings.js';

/** A file to read, how much it may hold once decompressed, and where remarks about it go. */
export interface TextSource {
  file: string;
  limit: 'scenarioMegabytes' | 'snapshotMegabytes' | 'traceGigabytes';
  warn: Warn;
}

/** Expansion is judged only past this size, since a small file of repeats may shrink a thousandfold. */
const SMALL_BYTES = 256 * MEGABYTE;

/** Any text that is not Unicode is taken for Windows-1252: a few short names are too little to tell one code page from another. */
const ENCODINGS = ['utf-8', 'utf-8-sig', 'utf-16', 'utf-16-le', 'utf-16-be', 'utf-32', 'windows-1252'];
/** The encoding is told from at least this many bytes, so that a chunk's end does not cut the only character that could tell. */
const SAMPLE_BYTES = 1 << 17;

async function* readBytes({ file, limit }: TextSource): AsyncGenerator<Buffer> {
  const handle = await open(file);
  try {
    const { buffer: magic } = await handle.read(Buffer.alloc(2), 0, 2, 0);
    const { size } = await handle.stat();
    const raw = handle.createReadStream({ start: 0, autoClose: false });
    const stream: Readable = magic.toString('hex') === '1f8b' ? pipeline(raw, createGunzip(), () => {}) : raw;
    const [unit, bytes] = limit === 'traceGigabytes' ? ['GB', 1024 * MEGABYTE] : ['MB', MEGABYTE];
    let read = 0;
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      read += chunk.length;
      if (Math.max(size, read) > LIMITS[limit] * bytes)
        throw new InputError(`the file is ${overLimit(limit, unit)}`, { file });
      if (read > Math.max(SMALL_BYTES, LIMITS.expansion * size)) {
        throw new InputError(`decompressed, the file is ${overLimit('expansion', 'times its size')}`, { file });
      }
      yield chunk;
    }
  } finally {
    await handle.close();
  }
}

function notText(file: string): InputError {
  return new InputError('this is not a text file; export a spreadsheet as CSV, and unpack a zip archive first', {
    file,
  });
}

/** The libraries are slow to load, and most files are plain ASCII, which needs neither. */
function decoderFor(sample: Buffer, { file, warn }: TextSource): ReturnType<typeof Iconv.getDecoder> {
  const load = createRequire(import.meta.url);
  const { encoding } = (load('jschardet') as typeof Chardet).detect(sample, { detectEncodings: ENCODINGS });
  if (!encoding) throw notText(file);
  if (!/^utf/i.test(encoding))
    warn(
      `${shortPath(file)} has text that is not UTF-8, which was read as ${encoding}; if names look wrong, save it as UTF-8, since random draws depend on them [not-utf8]`,
    );
  // iconv-lite finds the byte order itself.
  return (load('iconv-lite') as typeof Iconv).getDecoder(encoding.replace(/-(sig|le|be)$/i, ''));
}

async function* decode(source: TextSource): AsyncGenerator<string> {
  let decoder: ReturnType<typeof decoderFor> | undefined;
  let held = Buffer.alloc(0);
  const take = (): string => {
    const text = (decoder ??= decoderFor(held, source)).write(held);
    // Every byte that cannot be decoded becomes this one character, which could make two names the same.
    if (text.includes('\ufffd') && !held.includes('\ufffd'))
      throw new InputError(
        'some of its text is neither Unicode nor Windows-1252, or it mixes the two; save it as UTF-8',
        { file: source.file },
      );
    held = Buffer.alloc(0);
    return text;
  };
  for await (const chunk of readBytes(source)) {
    if (!decoder && held.length === 0 && isAscii(chunk) && !chunk.includes(0)) yield chunk.toString();
    else if ((held = Buffer.concat([held, chunk])).length >= SAMPLE_BYTES) yield take();
  }
  if (held.length > 0) yield take();
}

/**
 * A file's text in chunks, for every reader: gunzipped, decoded, without byte-order marks, and with every line ending
 * made a line feed.
 */
export async function* readChunks(source: TextSource): AsyncGenerator<string> {
  const { file } = source;
  let afterReturn = false;
  let lineLength = 0;
  try {
    for await (const decoded of decode(source)) {
      if (decoded.includes('\0')) throw notText(file);
      // DOS programs end a file with Ctrl-Z.
      const text = decoded
        .slice(afterReturn && decoded[0] === '\n' ? 1 : 0)
        .replace(/\r+\n|\r/g, '\n')
        .replaceAll('\ufeff', '')
        .replaceAll('\x1a', '');
      afterReturn = decoded.endsWith('\r');
      // A tag ends a line too, since XML need have no line breaks.
      const lastBreak = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('>'));
      lineLength = lastBreak < 0 ? lineLength + text.length : text.length - lastBreak;
      if (source.limit === 'traceGigabytes' && lineLength > LIMITS.lineMegabytes * MEGABYTE) {
        throw new InputError(`a line is ${overLimit('lineMegabytes', 'MB')}`, { file });
      }
      yield text;
    }
  } catch (error) {
    const code = errorCode(error);
    if (!code) throw error;
    throw new InputError(
      code.startsWith('Z_') ? `the gzip data is damaged (${systemCause(error)})` : systemCause(error),
      { file },
    );
  }
}

/** The file's text, or at least its first `length` characters. */
export async function readText(source: TextSource, length: number = Infinity): Promise<string> {
  let text = '';
  for await (const chunk of readChunks(source)) if ((text += chunk).length >= length) break;
  return text;
}

/** Calls `onLine` with each line and its number, and adds the file and the line to an InputError that it throws. */
export async function readLines(source: TextSource, onLine: (text: string, line: number) => void): Promise<void> {
  let line = 0;
  let rest = '';
  const emit = (text: string): void => atLine(source.file, ++line, () => onLine(text, line));
  for await (const chunk of readChunks(source)) {
    const lines = chunk.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop()!;
    lines.forEach(emit);
  }
  emit(rest);
}

/** Runs `work`, and gives a place to any InputError from it that has none. A KeyError has its place in the scenario. */
export function atLine<T>(file: string, line: number | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const isUnplaced = error instanceof InputError && !error.place && !(error instanceof KeyError);
    throw isUnplaced ? new InputError(error.reason, { file, line }) : error;
  }
}
