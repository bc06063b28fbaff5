import { KeyError, shortPath } from '../../common/errors.js';
import type { Warning } from '../../common/warnings.js';
import { FIRST_DATE } from '../../input/times.js';
import type { TraceSettings, Visit } from '../../world/mobility/trace.js';
import type { Window } from './clipper.js';
import type { TraceFacts, TraceReader } from './reader.js';
import type { OutlierFilter } from './outlier-filter.js';
import type { Range, Survey } from './survey.js';

interface Findings {
  settings: TraceSettings;
  reader: TraceReader;
  facts: TraceFacts;
  survey: Survey;
  /** Whether the samples had to be put in order of time. */
  sorted: boolean;
  screen: OutlierFilter;
  window: Window;
  degrees: boolean;
  everEntered: number;
  visits: Visit[];
  points: Float64Array;
}

function span({ least, most }: Range, digits: number): string {
  return `${+least.toFixed(digits)} to ${+most.toFixed(digits)}`;
}

function timeSpan({ time }: Survey): string {
  const date = (seconds: number): string => new Date(seconds * 1000).toISOString().replace('.000', '');
  return time.least >= FIRST_DATE && time.most < 1e12
    ? `${date(time.least)} to ${date(time.most)}`
    : `${span(time, 3)} s`;
}

function extent({ survey: { x, y, looksLikeDegrees }, degrees }: Findings): string {
  const digits = looksLikeDegrees ? 5 : 1;
  return degrees ? `longitude ${span(x, 5)}, latitude ${span(y, 5)}` : `x ${span(x, digits)} m, y ${span(y, digits)} m`;
}

/** Whether the times could be a spreadsheet's dates, in days since 1900, and lie too close to be seconds. */
function looksLikeDays({ survey: { time }, screen: { gaps } }: Findings): boolean {
  return time.least > 25_000 && time.most < 75_000 && gaps.least < 0.005;
}

export function describeTrace(findings: Findings): string {
  const { reader, facts, survey, everEntered, visits } = findings;
  return [
    reader.title + (facts.remark ? ` (${facts.remark})` : ''),
    survey.movers === 1 ? '1 user' : `${survey.movers} users`,
    `time ${timeSpan(survey)}${findings.sorted ? ', once sorted' : ''}`,
    ...(findings.screen.dropped > 0 ? [`fixes dropped: ${findings.screen.dropped}`] : []),
    extent(findings),
    `${everEntered} ever enter the cell, ${new Set(visits.map(({ id }) => id)).size} of them during the run`,
  ].join('; ');
}

/** Warns of traces that wrap-around distorts: it clips nothing, and a trace's steps go straight and do not wrap. */
function aboutWrapping({ window: { region }, visits, points }: Findings): string[] {
  if (!region.shortest) return [];
  let [furthest, crossings] = [0, 0];
  for (const { from, to } of visits) {
    for (let k = from; k + 3 < to; k += 3) {
      const [, x, y, , nextX, nextY] = points.subarray(k, k + 6);
      const [here, next] = [Math.hypot(x, y), Math.hypot(nextX, nextY)];
      furthest = Math.max(furthest, here, next);
      const isFolded = Math.hypot(...region.shortest(nextX - x, nextY - y)) < Math.hypot(nextX - x, nextY - y) / 2;
      if (isFolded && Math.max(here, next) <= region.reach) crossings++;
    }
  }
  const warnings: string[] = [];
  if (furthest > 3 * region.reach)
    warnings.push(
      `reaches ${Math.round(furthest)} m from the origin, and wrap-around folds all of it into the layout; to keep only the users inside, write "wrap_around: false"`,
    );
  if (crossings > 0)
    warnings.push(
      `has steps from one side of the layout to the other (${crossings}), which go straight across and not around; to replay a tracks.csv, record it with "wrap_around: false"`,
    );
  return warnings;
}

/** Whether the file is a receiver's log or a table, whose units and columns may be misread, unlike a simulator's. */
function isLogged({ title, logged }: TraceReader): boolean {
  return title === 'CSV' || !!logged;
}

/** Why a table or a log is most likely misread, if it is. A setting that says what is meant silences each check. */
function misreading(findings: Findings): string | undefined {
  const { settings, reader, screen } = findings;
  const { tooFast, tooSlow, shuttling } = screen.plausibility;
  const isTable = reader.title === 'CSV';
  const isTimeInDoubt = isTable && settings.units?.time === undefined && settings.frame_rate === undefined;
  if (isTimeInDoubt && looksLikeDays(findings))
    return `has times that look like a spreadsheet's dates, in days; save them as YYYY-MM-DD HH:MM:SS, or write "units: { time: s }" if they are seconds`;
  if (shuttling && isTable && !settings.columns?.id)
    return `${shuttling}; name the column of the movers in "columns: { id: ... }", or write "columns: { id: none }" for one`;
  if (tooFast)
    return `${tooFast}; check its units, or write the greatest true speed, as in "max_speed: 200 km/h", to drop wild fixes`;
  if (tooSlow && isTimeInDoubt)
    return `${tooSlow}; say what its times are, as in "units: { time: ms }", "units: { time: s }" or "frame_rate: 25 Hz"`;
  const { least, most } = screen.gaps;
  if (settings.max_gap === undefined && most > Math.max(600, 10 * least))
    return `has ${Math.round(most)} s between two samples of a user; write "max_gap: 600 s" if it is absent then, or "max_gap: ${Math.ceil(most)} s" if it goes straight`;
  return undefined;
}

function takenForMetres(findings: Findings): string | undefined {
  const { degrees, survey, settings } = findings;
  if (degrees || !survey.looksLikeDegrees || settings.units?.distance) return undefined;
  return `looks like degrees taken for metres (${extent(findings)}); write "base_station: { lat: ..., lon: ... }", or "units: { distance: m }" if they are metres`;
}

function emptiness(findings: Findings): string | undefined {
  const { survey, everEntered, visits } = findings;
  if (everEntered === 0) return `never enters the cell (${extent(findings)}); check base_station and cell.radius`;
  if (visits.length > 0) return undefined;
  return `never enters the cell during the run (time ${timeSpan(survey)}); check start and time.duration`;
}

/** Throws a KeyError for a trace that is most likely misread, or that brings nobody. */
export function refuseMisread(findings: Findings): void {
  const fault =
    takenForMetres(findings) ?? (isLogged(findings.reader) ? misreading(findings) : undefined) ?? emptiness(findings);
  if (fault) throw new KeyError([], `${shortPath(findings.settings.file)} ${fault}`);
}

/** Warnings about implausible motion that none of this trace's settings could explain. */
function aboutMotion({ reader, screen }: Findings): string[] {
  const { tooFast, tooSlow, shuttling } = screen.plausibility;
  const speeds = reader.title === 'CSV' ? [] : [tooFast, tooSlow].map((odd) => odd && `${odd}; check its units`);
  return [...speeds, shuttling].filter((warning) => warning !== undefined);
}

export function warningsAbout(findings: Findings): Warning[] {
  const { settings, reader, survey, window } = findings;
  const warnings = [...aboutWrapping(findings), ...findings.screen.warnings(), ...aboutMotion(findings)];
  if (survey.movers > 1 && findings.screen.plausibility.still)
    warnings.push(`has ${survey.movers} users, and none of them ever moves (read as ${reader.title})`);
  const end = survey.time.most - window.start;
  if (end < 0.9 * window.duration && end > 0 && !reader.lasting)
    warnings.push(`ends at t = ${+end.toFixed(3)} s, and its users with it`);
  return warnings.map((warning): Warning => `the trace ${shortPath(settings.file)} ${warning} [trace-content]`);
}
