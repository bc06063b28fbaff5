import { InputError, KeyError, shortPath } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import type { Warn } from '../../common/warnings.js';
import { atLine, type TextSource } from '../../input/text.js';
import { FIRST_DATE } from '../../input/times.js';
import type { Trace, TraceFormat, TraceSettings } from '../../world/mobility/trace.js';
import type { MapOrigin } from '../../world/region/places.js';
import { canBeDegrees, mapAround, type Projection } from '../projection.js';
import { Clipper, type Window } from './clipper.js';
import { describeTrace, refuseMisread, warningsAbout } from './describe.js';
import { detectFormat, readerFor } from './formats.js';
import type { Sample, TraceFacts, TraceReader } from './reader.js';
import { OutlierFilter } from './outlier-filter.js';
import { Survey } from './survey.js';

const ONLY_FOR = {
  columns: ['csv'],
  units: ['csv'],
  frame_rate: ['csv'],
  dates: ['csv'],
  max_speed: ['csv', 'fcd', 'gpx', 'plt'],
  dimensions: ['ns2', 'bonnmotion'],
  presence: ['ns2', 'bonnmotion'],
  activity: ['ns2'],
  max_gap: ['csv', 'fcd', 'gpx', 'plt'],
} satisfies Record<string, TraceFormat[]>;

const DAY = 86_400;

export interface Reach extends Pick<Window, 'region' | 'duration'> {
  /** Set in a network, whose coordinates the trace shares. Sites in degrees also tie those to the globe. */
  network?: { origin?: MapOrigin; hasListedSites: boolean };
}

/**
 * Reads a trace as a stream, and keeps what passes through the cell during the run. That takes one pass where the
 * settings place the cell, and two where its place or its start must first be found in the file.
 */
export async function loadTrace(settings: TraceSettings, reach: Reach, warn: Warn): Promise<Trace> {
  const source: TextSource = { file: settings.file, limit: 'traceGigabytes', warn };
  const told = settings.format ?? (await detectFormat(source));
  // Rows of bare numbers are a table if the settings give them columns.
  const format = told === 'bonnmotion' && !settings.format && settings.columns ? 'csv' : told;
  const reader = readerFor(format, settings, reach.duration);
  for (const [key, formats] of Object.entries<TraceFormat[]>(ONLY_FOR)) {
    // `units: { distance: m }` is allowed in any format, to confirm that the values are metres.
    const isConfirming = key === 'units' && !settings.units?.time && settings.units?.distance === 'm';
    if (key in settings && !formats.includes(format) && !isConfirming)
      throw new KeyError([key], `has no use in a ${reader.title} trace`, true);
  }
  const survey = new Survey();
  const early = settings.base_station && format !== 'csv' ? windowOf(settings, reach, {}, survey) : undefined;
  let pass = early && startPass(early, reader, settings);
  const facts = await reader.read(source, settings, (sample) => {
    survey.add(sample);
    pass?.screen.add(sample);
  });
  if (facts.parksCars) return loadTrace({ ...settings, presence: 'moving' }, reach, warn);
  if (survey.samples === 0)
    throw new InputError(`read as ${reader.title}, the file holds no positions`, { file: source.file });
  if (format === 'csv' && survey.samples === survey.movers && survey.movers > 1 && survey.time.span > 0) {
    const reason = `no mover has two samples (${facts.remark}); if the id only numbers the rows, name another in "columns: { id: ... }"`;
    throw new InputError(reason, { file: source.file });
  }
  pass?.screen.finish(source.file);
  const readAgain = async (window: Window): Promise<Pass> => {
    const again = startPass(window, reader, settings);
    await (survey.ordered
      ? reader.read(source, settings, (sample) => again.screen.add(sample))
      : readSorted(reader, source, settings, survey, again.screen));
    again.screen.finish(source.file);
    return again;
  };
  const whole = windowOf(settings, reach, facts, survey);
  if (!pass || !survey.ordered || whole.start !== early?.start) pass = await readAgain(whole);
  if (pass.screen.dropped > 0) {
    // Dropped fixes must not decide the default place or start of the cell.
    const cleaned = windowOf(settings, reach, facts, pass.screen.kept);
    if (!settings.base_station || cleaned.start !== whole.start) pass = await readAgain(cleaned);
  }
  const { window, screen, clipper } = pass;
  const kept = clipper.finish();
  const degrees = inDegrees(settings, facts);
  const findings = {
    settings,
    reader,
    facts,
    survey: screen.kept,
    sorted: !survey.ordered,
    screen,
    window,
    degrees,
    everEntered: clipper.everEntered,
    visits: kept.visits,
    points: kept.points,
  };
  if (degrees && reach.network?.origin && !Array.isArray(reach.network.origin) && settings.base_station)
    warn(
      `the trace ${shortPath(source.file)} lies on the map of the sites, so its base_station only says that it is in degrees [no-effect]`,
    );
  refuseMisread(findings);
  warningsAbout(findings).forEach((warning) => warn(warning));
  return { ...kept, description: describeTrace(findings) };
}

/** One reading of the file: samples go through the outlier filter, `screen`, to the clipper. */
interface Pass {
  window: Window;
  screen: OutlierFilter;
  clipper: Clipper;
}

function startPass(window: Window, reader: TraceReader, { max_speed }: TraceSettings): Pass {
  const clipper = new Clipper(window, reader);
  return {
    window,
    clipper,
    screen: new OutlierFilter(window.project, reader, max_speed, (sample) => clipper.add(sample)),
  };
}

/** The trace time at which the run starts, in s. With dates, a `start` with no date is a time on the first day. */
function startOf({ start }: TraceSettings, first: number): number {
  if (first < FIRST_DATE || first === Infinity) return start ?? 0;
  if (start === undefined) return first;
  return start < FIRST_DATE ? Math.floor(first / DAY) * DAY + start : start;
}

function inDegrees({ base_station }: TraceSettings, { degrees = false }: TraceFacts): boolean {
  if (degrees && Array.isArray(base_station))
    throw new KeyError(['base_station'], 'the trace is in degrees, so write { lat: ..., lon: ... }');
  return degrees || (base_station !== undefined && !Array.isArray(base_station));
}

/** The trace's point that becomes [0, 0]. */
function originOf({ base_station }: TraceSettings, { network }: Reach, degrees: boolean, { x, y }: Survey): MapOrigin {
  const ofSites = network?.origin;
  if (ofSites && !Array.isArray(ofSites)) {
    if (degrees) return ofSites;
    if (base_station) return base_station;
    throw new InputError(
      'the sites are in degrees and the trace is not; write "base_station: { lat: ..., lon: ... }" if it is, or "base_station: [x, y]" for its point at the layout\'s origin',
    );
  }
  if (base_station) return base_station;
  if (!degrees) return network ? (ofSites ?? [0, 0]) : [x.middle, y.middle];
  if (!network?.hasListedSites) return { lon: x.middle, lat: y.middle };
  throw new InputError(
    'the trace is in degrees and the sites are in metres; say where their [0, 0] lies, in "base_station: { lat: ..., lon: ... }"',
  );
}

function windowOf(settings: TraceSettings, reach: Reach, facts: TraceFacts, survey: Survey): Window {
  const degrees = inDegrees(settings, facts);
  const origin = originOf(settings, reach, degrees, survey);
  // The projection is made only after a point has passed the check, or the origin might not be on the globe.
  let map: Projection | undefined;
  const project: Projection = (x, y) => {
    if (degrees && !canBeDegrees(x, y))
      throw new InputError(
        `longitude ${x} and latitude ${y} cannot be degrees; for a trace in metres, write "base_station: [x, y]"`,
      );
    return (map ??= mapAround(origin))(x, y);
  };
  return { ...reach, project, start: startOf(settings, survey.time.least), maxGap: settings.max_gap };
}

/** Reads an unordered file into memory, and passes its samples to `screen` in order of time. */
async function readSorted(
  reader: TraceReader,
  source: TextSource,
  settings: TraceSettings,
  survey: Survey,
  screen: OutlierFilter,
): Promise<void> {
  if (survey.samples > LIMITS.traceSamples / 4) {
    throw new InputError(
      `rows that are not in order of time count fourfold, ${overLimit('traceSamples', 'samples')}; sort the file`,
      { file: source.file },
    );
  }
  const samples: Sample[] = [];
  await reader.read(source, settings, (sample) => void samples.push(sample));
  samples.sort((a, b) => a.time - b.time);
  recountSteps(samples);
  for (const sample of samples) atLine(source.file, sample.line, () => screen.add(sample));
}

/**
 * A GPS track's steps number its segments as the file has them. This makes the steps of sorted samples rise with time,
 * and skip one only where no segment of the mover spans the gap.
 */
function recountSteps(sorted: Sample[]): void {
  const stepped = sorted.filter(({ step }) => step !== undefined);
  const ends = new Map<string, number>();
  for (const { id, step, time } of stepped) ends.set(`${step} ${id}`, time);
  const movers = new Map<string, { time: number; step: number; until: number; count: number }>();
  for (const sample of stepped) {
    const { id, time, step = 0 } = sample;
    const before = movers.get(id) ?? { time, step, until: time, count: 0 };
    const present = before.until > before.time || Math.abs(step - before.step) <= 1;
    sample.step = before.count + (present ? 0 : 2);
    movers.set(id, { time, step, until: Math.max(before.until, ends.get(`${step} ${id}`)!), count: sample.step });
  }
}
