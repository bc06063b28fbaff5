import { simulatorDigest } from '../common/code-digest.js';
import { wattsToDbm } from '../common/decibels.js';
import type { WatchedInput } from '../common/digest.js';
import { VERSION } from '../common/package-info.js';
import { gapRoleOf } from '../scenario/point/gap.js';
import { needsNoRate } from '../scenario/point/traffic.js';
import { mostReplications, type Scenario, type StrategyEntry } from '../scenario/scenario.js';
import { pointTitle } from '../scenario/sweep/titles.js';
import type { RunSettings } from '../simulation/settings.js';
import { isBudgeted } from '../station/power/limit.js';
import { antennaOf, regionOf, sectorsOf } from '../world/network.js';
import { maxPowerOf } from '../world/population.js';
import { layoutModels } from '../world/region/layouts.js';
import { someTraffic } from '../world/traffic.js';
import { fadingFacts, plansOnTrueFading } from './fading-facts.js';
import { runKey, worldDigest, worldInputs } from './keys.js';
import { firstStage } from './precision/stages.js';
import {
  FORMAT_VERSION,
  runName,
  sendingOf,
  type Manifest,
  type PlannedPoint,
  type Sending,
} from './store/manifest.js';

function packetsIn({ users }: RunSettings): Pick<Sending, 'packets'> {
  const having = users.filter((population) => someTraffic([population], 'hasPackets')).length;
  return having > 0 ? { packets: having < users.length ? 'some' : 'all' } : {};
}

function uplinkOf({ cell, users }: RunSettings): PlannedPoint['uplink'] {
  if (cell.direction !== 'uplink') return undefined;
  const limits = users.map((population): [string, number | null] => {
    const watts = maxPowerOf(population, cell);
    return [population.name, watts < Infinity ? wattsToDbm(watts) : null];
  });
  return { max_power_dbm: Object.fromEntries(limits) };
}

/** One run to do, in a form that can be sent to a worker. */
export interface Job {
  /** The name of the run's folder under runs/. */
  name: string;
  /** The strategy, the replication and the swept values, for messages. */
  title: string;
  settings: RunSettings;
  entry: StrategyEntry;
  replication: number;
  /** Every file that is read during the run. The run fails if one of them changes. */
  inputs: WatchedInput[];
}

/** One of `count` shares of a campaign's runs. `index` counts from 1. */
export interface Shard {
  index: number;
  count: number;
}

export interface Plan {
  manifest: Manifest;
  /** Each distinct run once, however many sweep points share it. */
  jobs: Job[];
}

/** Lists the runs of a scenario, each under its key. With `precision`, it lists up to `max_replications`. */
export function planCampaign(scenario: Scenario): Plan {
  const jobs = new Map<string, Job>();
  const points = scenario.points.map((point) => {
    const { values, precision, entries, settings } = point;
    const replications = mostReplications(point);
    const { seed, time, timed, cell, network } = settings;
    const inputs = worldInputs(settings);
    const world = worldDigest(settings);
    const { users } = settings;
    const hasNoDemand = users.length > 0 && users.every((population) => needsNoRate(population, settings));
    const strategies = entries.map((entry) => {
      const key = runKey(simulatorDigest(), world, entry);
      const { power } = entry.station;
      for (let replication = 0; replication < replications; replication++) {
        const name = runName(key, replication);
        const title = [entry.label, `replication ${replication}`, pointTitle(scenario, values)]
          .filter(Boolean)
          .join(', ');
        if (!jobs.has(name))
          jobs.set(name, { name, title, settings, entry, replication, inputs: [...entry.inputs, ...inputs] });
      }
      return {
        label: entry.label,
        key,
        ...gapRoleOf(entry, settings),
        ...(entry.station.epoch !== time.epoch && { epoch_s: entry.station.epoch }),
        decision_delay_s:
          point.has.decisionDelay || 'decision_delay' in entry.sim ? entry.station.decision_delay : undefined,
        switch_time_s: entry.station.switch_time || undefined,
        ...fadingFacts(entry, settings),
        ...(timed && plansOnTrueFading(entry, settings) && { exact_reports: true as const }),
        ...sendingOf(entry),
        ...packetsIn(settings),
        ...(hasNoDemand && { no_demand: true as const }),
        ...('overload' in power && power.overload === 'serve-nobody' && { serves_all_or_nobody: true as const }),
        ...(entry.role.choosesUsers && { schedules: true as const }),
      };
    });
    const budgeted = isBudgeted(settings);
    return {
      values,
      seed,
      replications,
      timed,
      drops: settings.drops,
      uplink: uplinkOf(settings),
      budgeted,
      warmup_s: time.warmup,
      duration_s: time.duration,
      epoch_s: timed ? time.epoch : undefined,
      radius_m: cell.radius,
      network: network && {
        sites: regionOf(settings).sites.length,
        sectors: Math.max(...sectorsOf(settings).map(({ sector }) => sector)) + 1,
        aimed_cells: network.aimed?.length,
        hexagonal: !!layoutModels.traitsOf(network.layout.model).isHexagonal,
        wrap_around: !!regionOf(settings).shortest,
        antenna: antennaOf(network).model,
      },
      strategies,
      ...(precision && { precision: { ...precision, first_stage: firstStage(point.replications, replications) } }),
    };
  });
  const { name, sweep, warnings, text, portableText } = scenario;
  return {
    manifest: {
      format_version: FORMAT_VERSION,
      product: 'nomasim',
      version: VERSION,
      name,
      sweep,
      points,
      sweep_maps: scenario.maps,
      plugins: scenario.plugins,
      report: scenario.report,
      derived_defaults: scenario.derived,
      warnings,
      scenario: text,
      portable_scenario: portableText,
    },
    jobs: [...jobs.values()],
  };
}

/** A shard's items: every `count`th one, starting from the `index`th. */
export function shareOf<T>(items: T[], { index, count }: Shard): T[] {
  return items.filter((_, k) => k % count === index - 1);
}
