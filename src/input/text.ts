import { isUtf8 } from 'node:buffer';
import { open } from 'node:fs/promises';
import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { errorCode, InputError, KeyError, quote, shortPath, systemCause } from '../common/errors.js';
import { LIMITS, MEGABYTE, overLimit } from '../common/limits.js';
import type { Warn } from '../common/warnings.js';
import { guessCodePage, iconv, WESTERN } from './code-pages.js';

/** A file to read, how much it may hold once decompressed, and where remarks about it go. */
export interface TextSource {
  file: string;
  limit: 'scenarioMegabytes' | 'snapshotMegabytes' | 'traceGigabytes';
  warn: Warn;
}

/** Expansion is judged only past this size, since a small file of repeats may shrink a thousandfold. */
const SMALL_BYTES = 256 * MEGABYTE;

/** A code page is told from this many different words, within this many bytes from the first of them. */
const SAMPLE = { words: 300, bytes: 4 * MEGABYTE };

/** Byte-order marks, and the zero bytes that give away UTF-16 without one. Each pattern is of the first bytes in hex. */
const SIGNATURES: [RegExp, string][] = [
  [/^fffe0000/, 'utf-32le'],
  [/^0000feff/, 'utf-32be'],
  [/^(fffe|(?!00)..00(?!00)..00)/, 'utf-16le'],
  [/^(feff|00(?!00)..00(?!00)..)/, 'utf-16be'],
];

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

/** The encoding that the file marks or declares, if it is not UTF-8. */
function markedEncoding(head: Buffer): string | undefined {
  const signed = SIGNATURES.find(([pattern]) => pattern.test(head.toString('hex', 0, 4)))?.[1];
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/i.exec(head.toString('latin1', 0, 200))?.[1];
  return signed ?? (declared && !/^utf/i.test(declared) && iconv().encodingExists(declared) ? declared : undefined);
}

/** Where the last character of a UTF-8 chunk starts, if the next chunk may hold the rest of it. */
function lastWholeByte(bytes: Buffer): number {
  for (let k = bytes.length - 1; k >= Math.max(0, bytes.length - 3) && bytes[k] >= 0x80; k--) {
    if (bytes[k] >= 0xc0) return k;
  }
  return bytes.length;
}

/** Decides for each stretch of bytes beyond ASCII, so that one stray byte does not spoil a UTF-8 file's other names. */
function decodeMixed(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[\x80-\xff]+/g, (stretch) => {
    const part = Buffer.from(stretch, 'latin1');
    return isUtf8(part) ? part.toString() : iconv().decode(part, WESTERN);
  });
}

/** No byte below `@` is part of a two-byte character. A space between two such characters is kept, as evidence. */
const WORD_BREAK = /[^ @-\xff]+|(?<![\x80-\xff]) | (?![\x80-\xff])/;

/** The file's first different words with bytes beyond ASCII. */
async function sampleWords(source: TextSource): Promise<Buffer[]> {
  const words = new Set<string>();
  let [rest, read] = ['', 0];
  const add = (word: string): void => {
    if (words.size < SAMPLE.words && /[\x80-\xff]/.test(word)) words.add(word.slice(0, 240));
  };
  for await (const chunk of readBytes(source)) {
    const parts = (rest + chunk.toString('latin1')).split(WORD_BREAK);
    rest = parts.pop()!.slice(0, 240);
    parts.forEach(add);
    if (words.size > 0) read += chunk.length;
    if (words.size === SAMPLE.words || read > SAMPLE.bytes) break;
  }
  add(rest);
  return [...words].map((word) => Buffer.from(word, 'latin1'));
}

/** Guesses the code page of a file that is not UTF-8, and says so. A few stray bytes in UTF-8 count as Western. */
async function chooseCodePage(source: TextSource): Promise<string> {
  const words = await sampleWords(source);
  const foreign = words.filter((word) => !isUtf8(word));
  const size = (list: Buffer[]): number => Buffer.concat(list).filter((byte) => byte >= 0x80).length;
  const page = 2 * size(foreign) < size(words) ? WESTERN : await guessCodePage(words);
  const example = foreign.length > 0 ? `, as in ${quote(iconv().decode(foreign[0], page))}` : '';
  const advice = 'if names look wrong, save it as UTF-8, since random draws depend on them';
  source.warn(
    `${shortPath(source.file)} has text that is not UTF-8, which was read as ${page}${example}; ${advice} [not-utf8]`,
  );
  return page;
}

async function* decode(source: TextSource): AsyncGenerator<string> {
  let decoder: ReturnType<ReturnType<typeof iconv>['getDecoder']> | undefined;
  let page: string | undefined;
  let held: Buffer | undefined;
  /** Decodes the bytes up to `end`, and holds the rest for the next call. A decoder holds its own. */
  const take = async (bytes: Buffer, end: number): Promise<string> => {
    const whole = bytes.subarray(0, end);
    const isPlain = !decoder && isUtf8(whole);
    if (!decoder && !isPlain) {
      page ??= await chooseCodePage(source);
      if (page !== WESTERN) decoder = iconv().getDecoder(page);
    }
    held = bytes.subarray(decoder ? bytes.length : end);
    if (decoder) return decoder.write(bytes);
    return isPlain ? whole.toString() : decodeMixed(whole);
  };
  for await (const chunk of readBytes(source)) {
    const marked = held ? undefined : markedEncoding(chunk);
    if (marked) decoder = iconv().getDecoder(marked);
    const bytes: Buffer = held?.length ? Buffer.concat([held, chunk]) : chunk;
    yield await take(bytes, lastWholeByte(bytes));
  }
  if (held?.length) yield await take(held, held.length);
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
      if (decoded.includes('\0')) {
        throw new InputError('this is not a text file; export a spreadsheet as CSV, and unpack a zip archive first', {
          file,
        });
      }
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
