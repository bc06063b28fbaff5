import { shortPath } from '../../common/errors.js';
import { FIRST_DATE } from '../../input/times.js';
import type { TraceSettings, Visit } from '../../world/mobility/trace.js';
import type { Window } from './clipper.js';
import type { TraceFacts, TraceReader } from './reader.js';
import type { Screen } from './screen.js';
import type { Range, Survey } from './survey.js';

interface Findings {
  settings: TraceSettings;
  reader: TraceReader;
  facts: TraceFacts;
  survey: Survey;
  /** Whether the samples had to be put in order of time. */
  sorted: boolean;
  screen: Screen;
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

/** Under wrap-around nothing is clipped, and a trace's steps do not wrap. */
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

/** The ways in which this trace may not be what its user thinks. */
export function warningsAbout(findings: Findings): string[] {
  const { settings, reader, survey, window, degrees, everEntered, visits } = findings;
  const { gaps } = findings.screen;
  const warnings = [...aboutWrapping(findings), ...findings.screen.warnings()];
  if (survey.movers > 1 && findings.screen.plausibility.still)
    warnings.push(`has ${survey.movers} users, and none of them ever moves (read as ${reader.title})`);
  const end = survey.time.most - window.start;
  if (!degrees && survey.looksLikeDegrees) {
    warnings.push(
      `looks like degrees taken for metres (${extent(findings)}); if so, write "base_station: { lat: ..., lon: ... }"`,
    );
  }
  if (reader.title === 'CSV' && looksLikeDays(findings)) {
    warnings.push("has times that look like a spreadsheet's dates, in days; if so, save them as YYYY-MM-DD HH:MM:SS");
  }
  if (everEntered === 0)
    warnings.push(`never enters the cell (${extent(findings)}); check base_station and cell.radius`);
  else if (visits.length === 0)
    warnings.push(`never enters the cell during the run (time ${timeSpan(survey)}); check start and time.duration`);
  else if (end < 0.9 * window.duration && end > 0 && !reader.lasting)
    warnings.push(`ends at t = ${+end.toFixed(3)} s, and its users with it`);
  if (
    ['CSV', 'GPX', 'GeoLife PLT'].includes(reader.title) &&
    settings.max_gap === undefined &&
    gaps.most > Math.max(600, 10 * gaps.least)
  ) {
    warnings.push(
      `has ${Math.round(gaps.most)} s between two samples of a user, who is taken to go straight; set max_gap to make it absent`,
    );
  }
  return warnings.map((warning) => `the trace ${shortPath(settings.file)} ${warning}`);
}
