import { estimateOf, populationEstimate, populationsOf } from '../../campaign/estimates.js';
import type { PointResults, Results } from '../../campaign/results.js';
import type { CsvRow } from '../../campaign/store/csv.js';
import { isOwn, ownName } from '../../metrics/own.js';
import type { Metric } from '../../metrics/table.js';
import {
  aimsOf,
  allStrategies,
  leadingMeasures,
  linkMeasures,
  networkMeasures,
  mainMeasures,
  packetMeasures,
  rateMeasures,
  someHoldGroups,
} from '../aim.js';
import { missingReasonInPopulation, missingReasonFor, notesOn } from '../coverage.js';
import { ownMeasures } from '../measures.js';
import type { SweepPart } from '../sweep-views.js';
import {
  secondaryPowerMeasures,
  DELAY,
  DELAY_P95,
  ENERGY_EFFICIENCY,
  FAILURES,
  FAIRNESS,
  INTERRUPTED,
  FIFTH_PERCENTILE,
  GAP,
  HANDOVERS,
  LOSS,
  MOVES,
  nounOf,
  OWN_FIFTH_PERCENTILE,
  PERCEIVED,
  PERCEIVED_P5,
  PING_PONG,
  powerMeasure,
  SPECTRAL_EFFICIENCY,
  THROUGHPUT,
  UTILISATION,
  type Measure,
} from '../wording.js';
import { MOST_DASHES } from './charts.js';
import {
  BY_POPULATION,
  BY_RANK,
  POPULATION_OUTAGE,
  POPULATION_POWER,
  POPULATION_THROUGHPUT,
  showsRanks,
  type Breakdown,
  type PopulationMeasure,
} from './comparisons.js';
import { comparedMeasures, differ, differenceRows, PAIRED } from './differences.js';
import { estimateColumns, type Figure } from './figure.js';
import { safeName } from './file-names.js';
import { hasOutage } from './outage.js';
import type { Style } from './style.js';
import { SweepLayout } from './sweep-layout.js';
import { differenceAxis, valueAxis } from './value-axis.js';

/** The file names of the figures that are not named by their measure's noun. */
const FILE_NAMES: Partial<Record<Metric, string>> = {
  gap_db: 'gap',
  throughput_p5_pooled_bps: 'throughput-p5',
  throughput_p5_bps: 'throughput-p5-within-a-run',
};

function fileName(measure: Measure): string {
  if (isOwn(measure.metric)) return `diagnostics-${safeName(ownName(measure.metric))}`;
  return FILE_NAMES[measure.metric] ?? nounOf(measure).replaceAll(' ', '-');
}

function startsAtZero({ unit, metric }: Measure): boolean {
  return unit !== 'dBm' && metric !== 'throughput_bps' && !isOwn(metric);
}

/** The levels of `report.crossings` for a metric: those of populations, or those of the whole cell. */
function levelsOf({ manifest }: Results, { metric }: Measure, ofPopulations: boolean): number[] {
  const asked = (manifest.report?.crossings ?? []).filter(
    (crossing) => crossing.metric === metric && (crossing.population !== undefined) === ofPopulations,
  );
  return [...new Set(asked.map(({ level }) => level))];
}

function levelNote(levels: number[]): string | undefined {
  return levels.length > 0 ? 'A horizontal line marks each level of the crossings.' : undefined;
}

function notesFor({ metric }: Measure): (point: PointResults, where: string) => string[] {
  return ({ strategies }, where) => notesOn(strategies, missingReasonFor(metric), where);
}

function ofTheCell(
  results: Results,
  layout: SweepLayout,
  measure: Measure,
  name: string = fileName(measure),
): Figure[] {
  const rows = layout.rows(({ strategies }) =>
    strategies
      .map((strategy): CsvRow => ({
        strategy: strategy.label,
        ...estimateColumns(estimateOf(strategy, measure.metric), measure.scale),
      }))
      .filter(({ n }) => n),
  );
  if (!rows.some(({ mean }) => mean)) return [];
  const levels = levelsOf(results, measure, false);
  const axis = valueAxis(rows, measure, startsAtZero(measure), levels);
  return [
    layout.figure({
      name,
      subject: measure.title,
      rows,
      axis,
      lead: levelNote(levels),
      notesAt: notesFor(measure),
    }),
  ];
}

function ofPopulations(
  results: Results,
  layout: SweepLayout,
  measure: PopulationMeasure,
  by: Breakdown = BY_POPULATION,
): Figure[] {
  const all = layout.rows(({ strategies }) =>
    strategies
      .map((strategy) => by.of(strategy))
      .flatMap((strategy) =>
        populationsOf(strategy)
          .map((population): CsvRow => ({
            strategy: strategy.label,
            [by.noun]: population,
            ...estimateColumns(populationEstimate(strategy, population, measure.metric), measure.scale),
          }))
          .filter(({ n }) => n),
      ),
  );
  const names = [...new Set(all.map((row) => String(row[by.noun])))];
  const populations = names.slice(0, MOST_DASHES);
  const rows = all.filter((row) => populations.includes(String(row[by.noun])));
  if (names.length < 2 || !rows.some(({ mean }) => mean)) return [];
  const levels = by.isOfPopulations ? levelsOf(results, measure, true) : [];
  const cut = names.length > MOST_DASHES && `Only the first ${MOST_DASHES} of ${names.length} populations are drawn.`;
  return [
    layout.figure({
      name: `${fileName(measure)}-by-${by.noun}`,
      subject: `${measure.title} of each ${by.noun}`,
      rows,
      axis: valueAxis(rows, measure, startsAtZero(measure), levels),
      lead: [cut, by.note, levelNote(levels)].filter(Boolean).join(' '),
      dashes: { field: by.noun, values: populations },
      notesAt: ({ strategies }, where) =>
        (by.isOfPopulations ? populations : []).flatMap((population) =>
          notesOn(strategies, missingReasonInPopulation(population, measure.metric), `${population}, ${where}`),
        ),
    }),
  ];
}

function ofDifferences(layout: SweepLayout, measure: Measure): Figure[] {
  const rows = layout.rows((point) => differenceRows(point, measure));
  if (!differ(rows, measure)) return [];
  const [label, other] = new Set(layout.points.map(({ strategies }) => strategies[0].label));
  const first = other === undefined ? label : 'the first strategy';
  return [
    layout.figure({
      name: `difference-${fileName(measure)}`,
      subject: `${measure.title}: difference from ${first},`,
      rows,
      axis: differenceAxis(rows, measure),
      heading: `Difference from ${first}`,
      against: other === undefined ? [label] : [label, other],
      lead: PAIRED,
      notesAt: notesFor(measure),
    }),
  ];
}

/** The figures against the swept value, named with `prefix`: the leading measures, their differences, then the rest. */
export function sweepFigures(part: SweepPart, style: Style, prefix: string): Figure[] {
  const [{ results }, layout] = [part, new SweepLayout(part, style)];
  const [strategies, power] = [allStrategies(results), powerMeasure(results)];
  const [leading, rates] = [leadingMeasures(strategies, power), rateMeasures(strategies)];
  const asked =
    (ofPopulation: boolean) =>
    (measure: Measure): boolean =>
      levelsOf(results, measure, ofPopulation).length > 0;
  const measures = new Set([
    ...leading,
    ...packetMeasures(strategies),
    ...linkMeasures(results),
    ...rates,
    power,
    GAP,
    ...(someHoldGroups(strategies) || asked(false)(MOVES) ? [MOVES] : []),
    HANDOVERS,
    PING_PONG,
    ...networkMeasures(results),
    ...(layout.points.some(hasOutage) ? [THROUGHPUT] : []),
    ...[
      THROUGHPUT,
      SPECTRAL_EFFICIENCY,
      ENERGY_EFFICIENCY,
      FIFTH_PERCENTILE,
      OWN_FIFTH_PERCENTILE,
      FAIRNESS,
      UTILISATION,
      FAILURES,
      INTERRUPTED,
    ].filter(asked(false)),
    ...ownMeasures(results),
  ]);
  const ofEach = new Set([
    POPULATION_OUTAGE,
    FAILURES,
    PERCEIVED,
    DELAY,
    LOSS,
    ...(rates.length > 0 ? [POPULATION_THROUGHPUT] : []),
    ...(aimsOf(strategies).includes('power') ? [POPULATION_POWER] : []),
    ...[POPULATION_THROUGHPUT, POPULATION_POWER, PERCEIVED_P5, DELAY_P95].filter(asked(true)),
  ]);
  const ofRanks = showsRanks(layout.points.flatMap((point) => point.strategies))
    ? [POPULATION_OUTAGE, POPULATION_THROUGHPUT]
    : [];
  const [first, second, ...others] = [...measures];
  return [
    ...[first, second].flatMap((measure) => ofTheCell(results, layout, measure)),
    ...comparedMeasures(leading).flatMap((measure) => ofDifferences(layout, measure)),
    ...secondaryPowerMeasures(power)
      .filter((measure) => mainMeasures(results).includes(measure) || asked(false)(measure))
      .flatMap((measure) => ofTheCell(results, layout, measure, measure.title.toLowerCase().replace(' ', '-'))),
    ...others.flatMap((measure) => ofTheCell(results, layout, measure)),
    ...[...measures].flatMap((measure) =>
      [...ofEach]
        .filter((own) => fileName(own) === fileName(measure))
        .flatMap((own) => ofPopulations(results, layout, own)),
    ),
    ...ofRanks.flatMap((measure) => ofPopulations(results, layout, measure, BY_RANK)),
  ].map((figure) => ({ ...figure, name: `${prefix}-${figure.name}` }));
}
