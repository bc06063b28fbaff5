import { plainText } from '../../input/numbers.js';
import { readText, type TextSource } from '../../input/text.js';
import { bonnMotion } from './bonnmotion.js';
import { csv } from './csv.js';
import { fcd } from './fcd.js';
import { ns2 } from './ns2.js';
import type { TraceReader } from './reader.js';
import type { TraceFormat } from './settings.js';

export const READERS: Record<TraceFormat, TraceReader> = { ns2, bonnmotion: bonnMotion, fcd, csv };

/** Tells the format from the first lines that are not comments. */
export async function detectFormat(source: TextSource): Promise<TraceFormat> {
  const lines = (await readText(source, 1 << 20)).split('\n').map((line) => plainText(line.slice(0, 200)));
  const content = lines.filter((line) => line !== '' && !line.startsWith('#')).slice(0, 20);
  if (content[0]?.startsWith('<')) return 'fcd';
  if (content.some((line) => /^(\$(node|ns|god)_|set god_)/i.test(line))) return 'ns2';
  const hasTableHeader = lines.some((line) => /^#\s*t(ime)?\s*[,;]/i.test(line));
  return /^[+-]?[\d.]+(e[+-]?\d+)?\s+[+-]?[\d.]/i.test(content[0] ?? '') && !hasTableHeader ? 'bonnmotion' : 'csv';
}
