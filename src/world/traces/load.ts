import { InputError } from '../../common/errors.js';
import { KeyError } from '../../input/key-error.js';
import { atLine, type TextSource } from '../../input/text.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { Clipper, type Window } from './clipper.js';
import { describeTrace, warningsAbout } from './describe.js';
import { detectFormat, readerFor } from './formats.js';
import { fromDegrees, shifted } from './projection.js';
import type { Sample, TraceFacts, TraceReader } from './reader.js';
import type { TraceFormat, TraceSettings } from './settings.js';
import { Survey } from './survey.js';
import { FIRST_DATE } from './times.js';
import type { Trace } from './trace.js';

const ONLY_FOR = {
  columns: ['csv'],
  dimensions: ['ns2', 'bonnmotion'],
  presence: ['ns2', 'bonnmotion'],
  activity: ['ns2'],
  max_gap: ['csv', 'fcd', 'gpx', 'plt'],
} satisfies Record<string, TraceFormat[]>;

/** The cell's radius in m, and the run's duration in s. */
export type Reach = Pick<Window, 'radius' | 'duration'>;

/**
 * Reads a trace as a stream, and keeps what passes through the cell during the run. That takes one pass where the
 * settings place the cell, and two where its place or its start must first be found in the file.
 */
export async function loadTrace(
  settings: TraceSettings,
  reach: Reach,
  warn: (message: string) => void,
): Promise<Trace> {
  const source: TextSource = { file: settings.file, limit: 'traceGigabytes', warn };
  const format = settings.format ?? (await detectFormat(source));
  const reader = readerFor(format, settings, reach.duration);
  for (const [key, formats] of Object.entries<TraceFormat[]>(ONLY_FOR)) {
    if (key in settings && !formats.includes(format))
      throw new KeyError([key], `has no use in a ${reader.title} trace`, true);
  }
  const survey = new Survey();
  const early = settings.base_station && format !== 'csv' ? windowOf(settings, reach, {}, survey) : undefined;
  let clipper = early && new Clipper(early, reader);
  const facts = await reader.read(source, settings, (sample) => {
    survey.add(sample);
    clipper?.add(sample);
  });
  if (survey.samples === 0)
    throw new InputError(`read as ${reader.title}, the file holds no positions`, { file: source.file });
  if (format === 'csv' && survey.samples === survey.movers && survey.movers > 1 && survey.time.span > 0) {
    const reason = `no mover has two samples (${facts.remark}); if the id only numbers the rows, name another in "columns: { id: ... }"`;
    throw new InputError(reason, { file: source.file });
  }
  const window = windowOf(settings, reach, facts, survey);
  if (!clipper || !survey.ordered || window.start !== early?.start) {
    const again = (clipper = new Clipper(window, reader));
    await (survey.ordered
      ? reader.read(source, settings, (sample) => again.add(sample))
      : readSorted(reader, source, settings, survey, again));
  }
  const kept = clipper.finish();
  const degrees = inDegrees(settings, facts);
  const findings = {
    settings,
    reader,
    facts,
    survey,
    window,
    degrees,
    everEntered: clipper.everEntered,
    visits: kept.visits,
  };
  warningsAbout(findings).forEach((warning) => warn(warning));
  return { ...kept, description: describeTrace(findings) };
}

function inDegrees({ base_station }: TraceSettings, { degrees = false }: TraceFacts): boolean {
  if (degrees && Array.isArray(base_station))
    throw new KeyError(['base_station'], 'the trace is in degrees, so write { lat: ..., lon: ... }');
  return degrees || (base_station !== undefined && !Array.isArray(base_station));
}

function windowOf(settings: TraceSettings, reach: Reach, facts: TraceFacts, { x, y, time }: Survey): Window {
  const station = settings.base_station ?? [x.middle, y.middle];
  const project = inDegrees(settings, facts) ? fromDegrees : shifted;
  const dated = time.least >= FIRST_DATE && time.least < Infinity;
  return {
    ...reach,
    project: project(Array.isArray(station) ? station : [station.lon, station.lat]),
    start: settings.start ?? (dated ? time.least : 0),
    maxGap: settings.max_gap,
  };
}

/** A table whose rows are in no order has to be held in memory. */
async function readSorted(
  reader: TraceReader,
  source: TextSource,
  settings: TraceSettings,
  survey: Survey,
  clipper: Clipper,
): Promise<void> {
  if (survey.samples > LIMITS.traceSamples / 4) {
    throw new InputError(
      `rows that are not in order of time count fourfold, ${overLimit('traceSamples', 'samples')}; sort the file`,
      { file: source.file },
    );
  }
  const samples: Sample[] = [];
  await reader.read(source, settings, (sample) => void samples.push({ ...sample, step: undefined }));
  for (const sample of samples.sort((a, b) => a.time - b.time))
    atLine(source.file, sample.line, () => clipper.add(sample));
}
