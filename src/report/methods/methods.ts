// What was simulated and how the intervals were made, in sentences that can go into a paper.
import { extent } from 'simple-statistics';
import { allHaveIdenticalReplications, hasSamples, haveSettled } from '../../campaign/estimates.js';
import type { PointResults, Results } from '../../campaign/results.js';
import { runtimesOf } from '../../campaign/run-warnings.js';
import { counted, listed } from '../../common/words.js';
import { isMap } from '../../input/shapes.js';
import { powerModels } from '../../station/power/models.js';
import { allStrategies, rateMeasures } from '../aim.js';
import { keyTitle, uncapitalised } from '../figures/key-titles.js';
import { columnsOf } from '../table.js';
import { secondaryPowerMeasures, directionOf, hasDrops, MEDIAN_POWER, powerMeasure, samplingOf } from '../wording.js';
import { strategySentences } from './entries.js';
import { settingsOf } from './points.js';
import type { Setting } from './setting.js';
import { cellSentences, factsIn, networkSentences, radioSentences, userSentences } from './world.js';

const SOURCE =
  'Guo, Lu, Zhu and Wu, "Interference-aware User Grouping Strategy in NOMA Systems with QoS Constraints", arXiv:1812.07852';

/** A number with commas between thousands. Small whole numbers skip Intl, which is slow to start. */
function numberText(value: number): string {
  if (Number.isInteger(value) && value < 1000) return String(value);
  return value.toLocaleString('en-US', { maximumFractionDigits: 9 });
}

/** The range of a number over the points, in words, such as "5", or "5 to 20" where the points differ. */
function span(points: PointResults[], of: (point: PointResults) => number): string {
  return [...new Set(extent(points.map(of)))].map(numberText).join(' to ');
}

function replicationsOf(points: PointResults[]): string {
  const count = span(points, ({ replications }) => replications);
  return `${count} replication${count === '1' ? '' : 's'}`;
}

/** What one replication covers. */
function lengthOf(points: PointResults[]): string {
  const [series, others] = [true, false].map((wanted) =>
    points.filter((point) => samplingOf(point).isSeries === wanted),
  );
  const instants = others.some(hasDrops)
    ? `${span(others, ({ drops }) => drops ?? 1)} independent drops`
    : 'one instant';
  const lengths = [
    series.length > 0 && `${span(series, ({ duration_s }) => duration_s)} s of simulated time`,
    others.length > 0 && instants,
  ];
  return lengths.filter(Boolean).join(', or of ');
}

/** A campaign's size in words, such as "9 sweep points, 5 replications of 1,000 independent drops". */
export function sizeOf({ points }: Results): string {
  const sweep = points.length > 1 ? `${counted(points.length, 'sweep point')}, ` : '';
  return `${sweep}${replicationsOf(points)} of ${lengthOf(points)}`;
}

/** The sentences of three paragraphs: the radio, the users and the strategies. */
function scenarioSentences(scenario: Setting, results: Results): string[][] {
  if (scenario.isEmpty) return [['Its stored scenario cannot be read, so the settings are not given here.']];
  const facts = factsIn(results);
  const time = scenario.at('time').where(isMap).skip('duration', 'warmup', 'epoch');
  const paragraphs = [
    [
      ...networkSentences(scenario, facts),
      ...cellSentences(scenario, results, facts),
      ...radioSentences(scenario, results, facts),
    ],
    userSentences(scenario, results, facts),
    [
      time.isEmpty
        ? ''
        : time.say('Powers are set in slots of {slot}[, and a cell also regroups at each {regroup_on}].'),
      ...strategySentences(scenario, facts),
      allStrategies(results).some(({ power }) => powerModels.traitsOf(power).byResourceBlock)
        ? `A resource block is ${facts.before04 ? 'one channel' : '180 kHz'} wide.`
        : '',
    ],
  ];
  // The skipped keys are either described with the statistics, or change no figure.
  const rest = scenario.skip('name', 'seed', 'replications', 'drops', 'precision', 'record', 'report', 'sweep').rest();
  return paragraphs.with(2, [...paragraphs[2], rest.length > 0 ? `Further settings: ${rest.join(', ')}.` : '']);
}

function runSentences(results: Results): string[] {
  const { manifest, points } = results;
  const seeds = [...new Set(points.map(({ seed }) => String(seed)))];
  const warmup = span(points, ({ warmup_s }) => warmup_s);
  const swept = manifest.sweep.map((_, key) => uncapitalised(keyTitle(results, key).words));
  const separately = (manifest.sweep_maps?.length ?? 0) > 1 ? `, in ${manifest.sweep_maps!.length} parts` : '';
  return [
    swept.length > 0 ? `The sweep varies ${listed(swept)} over ${counted(points.length, 'point')}${separately}.` : '',
    `Each strategy ran for ${replicationsOf(points)} of ${lengthOf(points)} (seed${seeds.length > 1 ? 's' : ''} ${seeds.join(', ')}).`,
    warmup === '0' ? '' : `A warm-up of ${warmup} s at the start of each run is not counted.`,
    points.some(({ strategies }) => strategies.length > 1)
      ? 'Within a replication, all strategies meet the same users and the same fading.'
      : '',
  ];
}

function intervalSentences(results: Results): string[] {
  const { points, stored, planned } = results;
  const samples = [
    points.some((point) => samplingOf(point).isSeries) && 'time',
    points.some(hasDrops) && 'the drops',
    'the replications',
  ];
  const over = listed(samples.filter((part) => part !== false));
  const lead = powerMeasure(results);
  const power = [
    `Power is that sent by ${directionOf(points).senders}.`,
    secondaryPowerMeasures(lead).length > 0 &&
      `Its mean is taken in watts over ${over} and then given in dBm, and its median is over them all together.`,
    !haveSettled(points.flatMap(({ strategies }) => strategies)) &&
      `A mean is marked as not settled where fades deeper than those met could still raise it${lead === MEDIAN_POWER ? ', and power is therefore compared by the median' : ''}.`,
  ]
    .filter(Boolean)
    .join(' ');
  const missing = stored < planned ? `Only ${stored} of the ${planned} runs are stored and counted.` : '';
  if (points.every(({ replications }) => replications === 1))
    return [power, 'With one replication, there are no intervals.', missing];
  if (!points.some(hasSamples)) return [power, 'The replications do not differ, so there are no intervals.', missing];
  const entries = points.flatMap(({ strategies }) => strategies);
  const [isReplayed, isRepeated] = [
    entries.some(({ fading }) => fading === 'replayed'),
    entries.some((one) => allHaveIdenticalReplications([one])),
  ];
  return [
    power,
    `Other figures are means over the ${isReplayed || isRepeated ? '' : 'independent '}replications, and intervals are 95% Student-t.`,
    isReplayed
      ? 'Where every replication replays the same recorded gains, an interval holds for that recording alone.'
      : '',
    isRepeated ? 'Where the replications do not differ, there is no interval.' : '',
    'The interval of a mean power is by the delta method, and that of a median power after Woodruff (1952).',
    rateMeasures(allStrategies(results)).length > 0
      ? 'The fifth percentile of throughput is taken over the users of all replications together, with an interval after Woodruff (1952).'
      : '',
    points.some(({ strategies }) => strategies.length > 1)
      ? 'Strategies are compared by differences paired by replication, with no correction for multiple comparisons.'
      : '',
    points.some(({ strategies }) => strategies.length > 1) && columnsOf(results).some(({ inPercent }) => inPercent)
      ? 'A difference in percent is a ratio of means, with the interval of Fieller (1954).'
      : '',
    points.some(({ precision }) => precision)
      ? 'Replications were added in rounds, after Stein (1945), until the intervals met a set precision or a set maximum was reached.'
      : '',
    'The interval of a figure that cannot be negative is cut at 0, that of a share also at 100%, and a share that is always 0 or 100% has a one-sided 95% bound (Hanley and Lippman-Hand, 1983).',
    missing,
  ];
}

/** Paragraphs on the radio, the users, the strategies and the statistics. */
export function methods(results: Results): string[] {
  const runtimes = runtimesOf(results);
  const [radio, ...more] = scenarioSentences(settingsOf(results.manifest), results);
  const opening = [
    `The ${directionOf(results.points).direction} of ${results.points.some(({ network }) => network) ? 'a network of cells' : 'one cell'} was simulated with nomasim ${results.manifest.version}, whose model builds on ${SOURCE}.`,
    runtimes.length > 0 ? `It ran under ${listed(runtimes)}.` : '',
  ];
  return [[...opening, ...radio], ...more, [...runSentences(results), ...intervalSentences(results)]]
    .map((sentences) => sentences.filter(Boolean).join(' '))
    .filter(Boolean);
}
