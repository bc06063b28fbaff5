import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseDocument } from 'yaml';
import { z } from 'zod';
import { InputError, systemCause } from '../../common/errors.js';
import { looseName } from '../../input/suggest.js';
import { REPORT_FORMATS, SCALES } from '../../scenario/schema.js';
import { accessModels } from '../../station/access/models.js';
import { rateModelOf, rateModels, type RateSettings } from '../../station/rates.js';

/** How the base station uses a strategy. A field is null where a folder of format 1 does not record it. */
const sendingSchema = z.object({
  sees: z.string().nullable(),
  access: z.enum(accessModels.names).nullable(),
  /** The power control's name, or that of its file. */
  power: z.string(),
  rates: z.enum(rateModels.names),
  /** True only in the folders of releases 1 to 3, whose searches grouped for NOMA under any access. */
  oma_on_noma_groups: z.boolean(),
  /** Whether all populations have packets or only some; absent if none has. */
  packets: z.enum(['all', 'some']).optional(),
  /** Nobody has a QoS rate, so there is no outage. */
  no_demand: z.literal(true).optional(),
  schedules: z.literal(true).optional(),
  serves_all_or_nobody: z.literal(true).optional(),
});

export type Sending = z.output<typeof sendingSchema>;

interface Entry extends Pick<Sending, 'sees' | 'access'> {
  station: { power: { model: string }; rates: RateSettings };
}

export function sendingOf({ sees, access, station }: Entry): Sending {
  return {
    sees,
    access,
    // A plug-in's folder is left out, since it may differ between the shards of a campaign.
    power: basename(station.power.model),
    rates: rateModelOf(station.rates).model,
    oma_on_noma_groups: false,
  };
}

/** As much of format 1 as the migration reads. The rest passes through. */
const format1 = z.looseObject({
  format_version: z.literal(1),
  scenario: z.string(),
  sweep: z.array(z.looseObject({ path: z.string() })),
  points: z.array(z.looseObject({ strategies: z.array(z.looseObject({})) })),
});

const resolvedScenario = z.object({
  strategies: z.array(z.object({ use: z.string(), sees: z.string(), access: sendingSchema.shape.access.unwrap() })),
});

/** The power control and rates of every run in format 1, which had no others. */
const LEAST_POWER = { power: { model: 'least' }, rates: 'target' } as const;
const UNKNOWN = { sees: null, access: null };
const GROUPED_FOR_NOMA = ['anneal', 'optimal', 'greedy', 'bellman-ford', 'hungarian', 'near-far'];
/** Matches the swept keys that can make a point's entries differ from those that the scenario lists. */
const CHANGES_ENTRIES = /^strategies(\.[^.]+)?$|^strategies\..*\.(use|sees|access)$/;

/** Migrates format 1 to format 2, which adds how the station sends for each strategy. */
function fromFormat1(stored: unknown): unknown {
  const old = format1.safeParse(stored).data;
  if (!old) return stored;
  const isSwept = old.sweep.some(({ path }) => CHANGES_ENTRIES.test(looseName(path)));
  const scenario = parseDocument(old.scenario);
  const entries =
    isSwept || scenario.errors.length > 0 ? undefined : resolvedScenario.safeParse(scenario.toJS()).data?.strategies;
  const points = old.points.map((point) => ({
    ...point,
    strategies: point.strategies.map((strategy, k) => ({
      ...strategy,
      ...sendingOf({ ...(entries?.[k] ?? UNKNOWN), station: LEAST_POWER }),
      oma_on_noma_groups: entries?.[k]?.access === 'oma' && GROUPED_FOR_NOMA.includes(entries[k].use),
    })),
  }));
  return { ...old, format_version: 2, points };
}

/** Migrates format 2 to 3. New fields are optional; the version rose as outage now leaves idle slots out. */
function fromFormat2(stored: unknown): unknown {
  const old = z.looseObject({ format_version: z.literal(2) }).safeParse(stored).data;
  return old ? { ...old, format_version: 3 } : stored;
}

/** Migrates a manifest of an older format to the present one. Any other value is returned unchanged. */
function migrated(stored: unknown): unknown {
  return fromFormat2(fromFormat1(stored));
}

/** Raise this number with any change that an older reader would misread, and add a migration above. */
export const FORMAT_VERSION = 3;
export const MANIFEST = 'manifest.json';

/** Whether results predate version 0.4. The report describes those by their older definitions of figures and models. */
export function isBefore04({ version }: { version: string }): boolean {
  return /^0\.[0-3]\./.test(version);
}

const pointSchema = z.object({
  values: z.array(z.union([z.number(), z.string(), z.null()])),
  seed: z.number(),
  replications: z.int().min(1),
  timed: z.boolean(),
  /** The independent instants that each run averages, where the scenario asks for them. */
  drops: z.int().min(1).optional(),
  /** Only in the uplink: each population's limit on a user's power, or null for none. */
  uplink: z.object({ max_power_dbm: z.record(z.string(), z.number().nullable()) }).optional(),
  /** Whether the transmitters have a power limit throughout the run. */
  budgeted: z.boolean(),
  warmup_s: z.number(),
  duration_s: z.number(),
  /** Present only if the scenario has `time`, and from format 3 on. */
  epoch_s: z.number().optional(),
  /** The radius of one cell. */
  radius_m: z.number(),
  network: z
    .object({
      sites: z.int(),
      /** The largest number of sectors at one site. */
      sectors: z.int(),
      /** The number of cells, present only where a file gave each cell its azimuth. */
      aimed_cells: z.int().optional(),
      hexagonal: z.boolean(),
      wrap_around: z.boolean(),
      antenna: z.string(),
    })
    .optional(),
  /** Replication r of a strategy is stored in runs/KEY-r. `gives_bound` marks `optimal` on the known gains. */
  strategies: z
    .array(
      z.object({
        label: z.string(),
        key: z.string().regex(/^[0-9a-f]+$/),
        gives_bound: z.boolean(),
        /** The bound on power does not apply to the way that this entry sends. */
        no_gap: z.literal(true).optional(),
        /** `epoch_s` is absent if it is the point's, `decision_delay_s` if unset, and `switch_time_s` if 0. */
        epoch_s: z.number().optional(),
        decision_delay_s: z.number().optional(),
        switch_time_s: z.number().optional(),
        /** Whether fading is drawn anew or replayed. Release 3 lacks `fading`, `random_links` and `fade_limit_w`. */
        fading: z.enum(['independent', 'replayed', 'none']).optional(),
        /** Places, shadowing or the line of sight are drawn anew in each replication. */
        random_links: z.literal(true).optional(),
        /** The most power that one user's fade can call for; null if nothing limits it. */
        fade_limit_w: z.number().nullable().optional(),
        /** The station knows each slot's true gains, although they change over time. */
        exact_reports: z.literal(true).optional(),
        ...sendingSchema.shape,
      }),
    )
    .min(1),
  /** The targets of sequential sampling. With them, `replications` is the number that the rounds have reached. */
  precision: z
    .object({
      power: z.number().optional(),
      outage: z.number().optional(),
      throughput: z.number().optional(),
      diagnostics: z.record(z.string(), z.number()).optional(),
      max_replications: z.int(),
      first_stage: z.int(),
    })
    .optional(),
});

const namedMetric = z.object({ metric: z.string(), population: z.string().optional() });

const plotSchema = z.object({
  // The name becomes a file name, so it may hold no dot or slash.
  name: z.string().regex(/^[^./\\]+$/),
  x: z.union([namedMetric, z.object({ key: z.string() })]),
  y: namedMetric,
  strategies: z.array(z.string()).optional(),
  x_scale: z.enum(SCALES).optional(),
  y_scale: z.enum(SCALES).optional(),
});

const manifestSchema = z.object({
  format_version: z.literal(FORMAT_VERSION),
  product: z.literal('nomasim'),
  version: z.string(),
  name: z.string(),
  sweep: z.array(
    z.object({
      path: z.string(),
      unit: z.string().optional(),
      written: z.object({ unit: z.string(), size: z.number().positive() }).optional(),
      digits: z.number().int().min(1).max(17).optional(),
      spellings: z.array(z.string()).optional(),
    }),
  ),
  points: z.array(pointSchema).min(1),
  /** Where the sweep is a list: the positions of the keys that each map sets, and of its points. */
  sweep_maps: z.array(z.object({ keys: z.array(z.int()), points: z.array(z.int()) })).optional(),
  /** For each combination that the sweep lists: the keys whose default followed from others, and their values. */
  derived_defaults: z.array(z.array(z.tuple([z.array(z.union([z.string(), z.int()])), z.string()]))).optional(),
  /** What each plug-in says of itself, by its file in the portable scenario. */
  plugins: z.array(z.object({ file: z.string(), name: z.string(), description: z.string().optional() })).optional(),
  /** The scenario's `report`, if it has one. Labels go by the `path` of a swept key. */
  report: z
    .object({
      formats: z.array(z.enum(REPORT_FORMATS)).optional(),
      labels: z.record(z.string(), z.string()),
      crossings: z.array(namedMetric.extend({ level: z.number() })),
      plots: z.array(plotSchema).optional(),
    })
    .optional(),
  warnings: z.array(z.string()),
  /** The resolved scenario with absolute paths. `portable_scenario` has paths relative to the scenario's folder. */
  scenario: z.string(),
  portable_scenario: z.string(),
});

/** Which runs make up a folder's campaign, and all that its tables and report need besides them. */
export type Manifest = z.output<typeof manifestSchema>;
export type PlannedPoint = Manifest['points'][number];

export function runName(key: string, replication: number): string {
  return `${key}-${replication}`;
}

/** The name of every run in the campaign, once each. */
export function runNames({ points }: Manifest): string[] {
  const names = points.flatMap(({ strategies, replications }) =>
    strategies.flatMap(({ key }) => Array.from({ length: replications }, (_, r) => runName(key, r))),
  );
  return [...new Set(names)];
}

/** A folder's manifest; undefined if it has none of ours that can be read. One from a newer release is refused. */
export function findManifest(folder: string): Manifest | undefined {
  const file = join(folder, MANIFEST);
  if (!existsSync(file)) return undefined;
  let stored: Partial<Record<keyof Manifest, unknown>> | null;
  try {
    stored = JSON.parse(readFileSync(file, 'utf8')) as typeof stored;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw new InputError(systemCause(error), { file });
  }
  if (stored?.product === 'nomasim' && Number(stored.format_version) > FORMAT_VERSION) {
    throw new InputError(
      `these results have format version ${Number(stored.format_version)}, and need a newer nomasim`,
      { file },
    );
  }
  return manifestSchema.safeParse(migrated(stored)).data;
}

export function readManifest(folder: string): Manifest {
  const manifest = findManifest(folder);
  if (manifest) return manifest;
  const reason = existsSync(join(folder, MANIFEST))
    ? `its ${MANIFEST} is damaged or not nomasim's; run the scenario into it again`
    : `no results here: it has no ${MANIFEST}`;
  throw new InputError(reason, { file: folder });
}
