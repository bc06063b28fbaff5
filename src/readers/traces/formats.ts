import { plainText } from '../../input/numbers.js';
import { readText, type TextSource } from '../../input/text.js';
import type { TraceFormat, TraceSettings } from '../../world/mobility/trace.js';
import { bonnMotion } from './bonnmotion.js';
import { csv } from './csv.js';
import { withEmptySteps } from './empty-steps.js';
import { fcd } from './fcd.js';
import { gpx } from './gpx.js';
import { withComposedNames } from './mover-names.js';
import { ns2 } from './ns2.js';
import { ns3 } from './ns3.js';
import { plt, PLT_TITLE } from './plt.js';
import { withPresence } from './presence.js';
import type { TraceReader } from './reader.js';

/** The reader for one load of a trace, in a run that lasts `duration` seconds. */
export function readerFor(format: TraceFormat, settings: TraceSettings, duration: number): TraceReader {
  const readers: Record<TraceFormat, TraceReader> = {
    ns2: withPresence(ns2, settings),
    bonnmotion: withPresence(bonnMotion, settings),
    ns3: ns3((settings.start ?? 0) + duration),
    fcd: withComposedNames(fcd),
    csv: withEmptySteps(withComposedNames(csv())),
    gpx: withComposedNames(gpx),
    plt,
  };
  return readers[format];
}

/** Tells the format from the first lines that are not comments. */
export async function detectFormat(source: TextSource): Promise<TraceFormat> {
  const head = await readText(source, 1 << 20);
  const lines = head.split('\n').map((line) => plainText(line.slice(0, 200)));
  const content = lines.filter((line) => line !== '' && !line.startsWith('#')).slice(0, 20);
  if (content[0]?.startsWith('<')) return /<(\w+:)?gpx[\s>]/i.test(head) ? 'gpx' : 'fcd';
  if (content.some((line) => /^now=\S+\s+node=/i.test(line))) return 'ns3';
  if (content.some((line) => PLT_TITLE.test(line))) return 'plt';
  if (content.some((line) => /^(\$(node|ns|god)_|set god_)/i.test(line))) return 'ns2';
  const hasTableHeader = lines.some((line) =>
    /^#\s*(t(ime)?\s*[,;]|((t|time|frame) id|id (t|time|frame)) x y)/i.test(line.replace(/\s+/g, ' ')),
  );
  return /^[+-]?[\d.]+(e[+-]?\d+)?\s+[+-]?[\d.]/i.test(content[0] ?? '') && !hasTableHeader ? 'bonnmotion' : 'csv';
}
