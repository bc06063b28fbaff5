import { relative } from 'node:path';
import { stateOfFile, type WatchedInput } from '../../common/digest.js';
import { errorCode, InputError, systemCause } from '../../common/errors.js';
import { pythonImports } from '../../input/python.js';
import { childOf, isMap } from '../../input/shapes.js';
import { looseName } from '../../input/suggest.js';
import type { Plugin, PluginKind } from '../../plugins/kinds.js';
import { loadPlugin, type LoadedPlugin } from '../../plugins/load.js';
import { loadRecording, windowOf } from '../../readers/gains/load.js';
import { readMcsTable } from '../../readers/mcs-table.js';
import { loadSites, type Sites } from '../../readers/places/sites.js';
import { loadPlaces } from '../../readers/places/users.js';
import { loadTrace, type Reach } from '../../readers/traces/load.js';
import { findStrategy, type Found } from '../../strategies/configure.js';
import type { Trace, TraceSettings } from '../../world/mobility/trace.js';
import type { GainsSettings, Recording } from '../../world/radio/recorded.js';
import type { SiteList } from '../../world/region/layouts.js';
import type { PlacesFile } from '../../world/region/placement.js';
import type { MapOrigin } from '../../world/region/places.js';
import type { Coordinates, Region } from '../../world/region/region.js';
import type { EntryNamer } from '../draft/paths.js';
import type { PluginFacts } from '../scenario.js';

/** A file of gains is copied once, whatever the starts. `latest` is the last recording that was cut from it. */
interface GainFile {
  whole: Recording;
  latest?: Recording;
}

/** A path from the scenario's folder, in the form that a scenario would use. */
export function pathFrom(folder: string, file: string): string {
  return `./${relative(folder, file).replaceAll('\\', '/')}`.replace(/^\.\/\.\./, '..');
}

/** The plug-ins, traces and other files of one scenario, each read once however many sweep points use it. */
export class Resources {
  readonly warnings: Set<string> = new Set();
  private readonly strategies: Map<string, Found> = new Map();
  private readonly plugins: Map<string, LoadedPlugin> = new Map();
  private readonly traces: Map<string, Trace> = new Map();
  private readonly siteLists: Map<string, Sites> = new Map();
  private readonly placeLists: Map<string, Coordinates[]> = new Map();
  private readonly mcsTables: Map<string, [number, number][]> = new Map();
  private readonly recordings: Map<string, Recording> = new Map();
  private readonly gainFiles: Map<string, GainFile> = new Map();
  private readonly files: Map<string, WatchedInput[]> = new Map();
  private readonly firstVariants: Map<string, string> = new Map();

  /** Paths start from `folder`. */
  constructor(readonly folder: string) {}

  readonly warn = (message: string): void => void this.warnings.add(message);

  /** A plug-in's entry goes by the plug-in's own name once it has been loaded. */
  readonly nameOf: EntryNamer = (listKey, entry) => {
    const text = (value: unknown): string | undefined =>
      typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
    if (looseName(listKey) === 'users') return text(childOf(entry, 'name')) ?? 'users';
    if (looseName(listKey) !== 'strategies') return undefined;
    const use = text(isMap(entry) ? childOf(entry, 'use') : entry);
    return text(childOf(entry, 'label')) ?? this.strategies.get(use ?? '')?.strategy.name ?? use;
  };

  strategy(use: string): Promise<Found> {
    return remembered(this.strategies, use, () => findStrategy(use, this.folder));
  }

  plugin(file: string, kind: PluginKind): Promise<LoadedPlugin> {
    return remembered(this.plugins, `${kind} ${file}`, () => loadPlugin(file, kind));
  }

  /** Of every plug-in that has been loaded. */
  pluginFacts(): PluginFacts[] {
    const loaded = [
      ...[...this.strategies.values()].map(({ file, strategy }) => ({ file, plugin: strategy })),
      ...[...this.plugins.values()].map(({ inputs, plugin }) => ({ file: inputs[0].file, plugin })),
    ];
    const facts = loaded.flatMap(({ file, plugin: { name, description } }) =>
      file ? { file: pathFrom(this.folder, file), name, ...(typeof description === 'string' && { description }) } : [],
    );
    return [...new Map(facts.map((one) => [one.file, one])).values()];
  }

  trace(settings: TraceSettings, reach: Reach): Promise<Trace> {
    return remembered(this.traces, JSON.stringify([settings, reach, !!reach.region.shortest]), () =>
      loadTrace(settings, reach, this.warn),
    );
  }

  sites(settings: SiteList): Promise<Sites> {
    return remembered(this.siteLists, JSON.stringify(settings), () => loadSites(settings, this.warn));
  }

  places(settings: PlacesFile, region: Region, origin: MapOrigin | undefined): Promise<Coordinates[]> {
    return remembered(this.placeLists, JSON.stringify([settings, region, !!region.shortest, origin]), () =>
      loadPlaces(settings, region, origin, this.warn),
    );
  }

  mcsTable(file: string): Promise<[sinr: number, rate: number][]> {
    return remembered(this.mcsTables, file, () => readMcsTable(file, this.warn));
  }

  recording(settings: GainsSettings): Promise<Recording> {
    return remembered(this.recordings, JSON.stringify(settings), async () => {
      const key = JSON.stringify({ ...settings, start: undefined, hold_last: undefined });
      const copy = await remembered<GainFile>(this.gainFiles, key, async () => {
        const [input] = await this.inputs(settings.file);
        return { whole: await loadRecording(settings, input, this.warn) };
      });
      return (copy.latest = windowOf(copy.whole, settings, copy.latest));
    });
  }

  /** Two things in a scenario may have one `digest` and still give different runs. Gives the first such variant that was met. */
  firstVariant(digest: string, variant: string): string {
    if (!this.firstVariants.has(digest)) this.firstVariants.set(digest, variant);
    return this.firstVariants.get(digest)!;
  }

  /**
   * Copies of a plug-in in two folders may each read the data files beside them, so they must not share runs. Gives the
   * path from the first copy to this one, which is empty for the first.
   */
  pathFromFirstCopy(plugin: Plugin): string {
    const strategies = [...this.strategies.values()].map((found) => ({ ...found, plugin: found.strategy }));
    const { digest, inputs } = [...strategies, ...this.plugins.values()].find((one) => one.plugin === plugin) ?? {};
    return digest && inputs ? relative(this.firstVariant(digest, inputs[0].file), inputs[0].file) : '';
  }

  /** A file that a run reads, and then what it imports if it is a Python script. */
  inputs(file: string): Promise<WatchedInput[]> {
    return remembered(this.files, file, () => {
      try {
        const imports = file.endsWith('.py') ? pythonImports(file) : [];
        return [file, ...imports].map((one) => ({ file: one, digest: stateOfFile(one).digest }));
      } catch (error) {
        if (!errorCode(error)) throw error;
        throw new InputError(systemCause(error), { file: (error as NodeJS.ErrnoException).path ?? file });
      }
    });
  }
}

async function remembered<T>(known: Map<string, T>, key: string, make: () => T | Promise<T>): Promise<T> {
  if (!known.has(key)) known.set(key, await make());
  return known.get(key)!;
}
