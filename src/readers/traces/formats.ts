import { quote, shortPath } from '../../common/errors.js';
import { plainText } from '../../input/numbers.js';
import { readText, type TextSource } from '../../input/text.js';
import type { TraceFormat, TraceSettings } from '../../world/mobility/trace.js';
import { bonnMotion } from './bonnmotion.js';
import { csv } from './csv.js';
import { fcd } from './fcd.js';
import { gpx, plt, PLT_TITLE } from './gps.js';
import { ns2 } from './ns2.js';
import { ns3 } from './ns3.js';
import { withPresence } from './presence.js';
import { detached, type TraceReader } from './reader.js';

/** Makes one mover of ids that are the same text in Unicode, and warns of ids that differ only in case or width. */
function withComposedNames(reader: TraceReader): TraceReader {
  return {
    ...reader,
    read(source, settings, emit) {
      const spellings = new Map<string, string>();
      let warned = false;
      return reader.read(source, settings, (sample) => {
        const isAscii = /^[ -~]*$/.test(sample.id);
        const id = isAscii ? sample.id : sample.id.normalize('NFC');
        const folded = (isAscii ? id : id.normalize('NFKC')).toLowerCase();
        const first = spellings.get(folded);
        if (first === undefined) spellings.set(detached(folded), detached(id));
        else if (first !== id && !warned) {
          warned = true;
          source.warn(
            `the trace ${shortPath(source.file)} has the ids ${quote(first)} and ${quote(id)}, which differ only in case or width and are two users; if they are one, spell them alike [similar-ids]`,
          );
        }
        emit(id === sample.id ? sample : { ...sample, id });
      });
    },
  };
}

/**
 * Marks the steps with nobody on the road, for which SUMO's own CSV has no row. The length of a step is taken as the
 * shortest time between two. A table is read twice, so the pass that is kept knows that length. It also knows whether
 * the rows have left SUMO's order, in which case the steps are numbered from their times.
 */
function withEmptySteps(reader: TraceReader): TraceReader {
  let length = Infinity;
  let reordered = false;
  let origin: number | undefined;
  return {
    ...reader,
    read(source, settings, emit) {
      let [time, missing] = [NaN, 0];
      let [before, present] = [new Set<string>(), new Set<string>()];
      let gapStart: number | undefined;
      // The first pass may not have met the shortest step yet, and max_gap overrules the steps.
      let quiet = length === Infinity || settings.max_gap !== undefined;
      return reader.read(source, settings, (sample) => {
        if (sample.step === undefined) return emit(sample);
        if (sample.time !== time) {
          const elapsed = sample.time - time;
          if (elapsed) length = Math.min(length, Math.abs(elapsed));
          reordered ||= elapsed < 0;
          gapStart = elapsed > 1.5 * length ? time : undefined;
          if (gapStart !== undefined) missing++;
          [time, before, present] = [sample.time, present, new Set()];
        }
        origin ??= time;
        if (reordered) return emit({ ...sample, step: Math.round((time - origin) / length) });
        present.add(sample.id);
        if (!quiet && gapStart !== undefined && before.has(sample.id)) {
          quiet = true;
          source.warn(
            `the trace ${shortPath(source.file)} has steps of ${+length.toFixed(6)} s but none between ${gapStart} and ${time} s, so its users are absent then; set max_gap to keep them through such gaps [trace-content]`,
          );
        }
        emit({ ...sample, step: sample.step + missing });
      });
    },
  };
}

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
