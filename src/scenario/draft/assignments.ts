import type { KeyPath } from '../../common/errors.js';
import { childOf } from '../../input/shapes.js';
import { looseName, matchName } from '../../input/suggest.js';
import { isPluginPath } from '../../plugins/load.js';
import { blamingKey } from '../point/plugins.js';
import type { Resources } from '../point/resources.js';
import { isRange, rangeSchema } from '../sweep/range.js';
import { choicesOf, sweepMaps, type Choice } from '../sweep/sweep.js';
import { faultAt, type Draft } from './draft.js';
import { samePlace, startsWith, valueAt } from './paths.js';

/** One `--set`. `origin` is the flag as it was typed. */
export interface Assignment {
  dotted: string;
  value: unknown;
  origin: string;
}

export function entriesOf({ tree }: Draft): unknown[] {
  const list = childOf(tree, 'strategies');
  return Array.isArray(list) ? list : [];
}

/** Loads the plug-ins of a draft, so that paths can name them. */
export async function loadPlugins(draft: Draft, resources: Resources): Promise<void> {
  for (const [index, entry] of entriesOf(draft).entries()) {
    const use = typeof entry === 'string' ? entry : childOf(entry, 'use');
    if (typeof use === 'string' && isPluginPath(use))
      await draft.blame(() => blamingKey(['strategies', index], () => resources.strategy(use)));
  }
}

/** Renames the sweep's keys. A key that `rename` gives no name, as an override voids it, is removed with a warning. */
export async function rekeySweep(
  draft: Draft,
  rename: (dotted: string) => string | undefined,
  origin: string,
  resources: Resources,
): Promise<Draft> {
  for (const { map, at } of await draft.blame(() => sweepMaps(draft.tree))) {
    if (Object.keys(map).every((dotted) => rename(dotted) === dotted)) continue;
    const dropped = Object.keys(map).filter((dotted) => rename(dotted) === undefined);
    if (dropped.length > 0) resources.warn(`because of ${origin}, ${dropped.join(' and ')} is not swept [overridden]`);
    const kept = Object.entries(map).filter(([dotted]) => !dropped.includes(dotted));
    const renamed = Object.fromEntries(kept.map(([dotted, values]) => [rename(dotted)!, values]));
    draft = draft.with(at, renamed, draft.originOf(at));
  }
  return draft;
}

/** The scenario with one swept value in its place. */
interface Variant {
  choice: Choice;
  path: KeyPath;
  draft: Draft;
}

/** A variant for each swept value within the section of the scenario that `dotted` starts with. */
async function variantsOf(draft: Draft, dotted: string, resources: Resources): Promise<Variant[]> {
  const section = sectionOf(dotted);
  const variants: Variant[] = [];
  const choices = (await draft.blame(() => sweepMaps(draft.tree)))
    .flatMap(({ map, at }) => Object.entries(map).flatMap(([key, values]) => choicesOf(key, values, at)))
    .filter((choice) => sectionOf(choice.dotted) === section)
    .sort((a, b) => a.dotted.split('.').length - b.dotted.split('.').length);
  for (const choice of choices) {
    // A key may name an entry that only another key's value brings.
    const host = draft.find(choice.dotted) ? draft : variants.find((other) => other.draft.find(choice.dotted))?.draft;
    if (!host) continue;
    const path = host.find(choice.dotted)!;
    const variant = host.with(path, choice.value, draft.originOf(choice.at));
    if (section === 'strategies') await loadPlugins(variant, resources);
    variants.push({ choice, path, draft: variant });
  }
  return variants;
}

function sectionOf(dotted: string): string {
  return looseName(dotted.split('.')[0]);
}

/** Applies assignments in turn, losing none: if a later one replaces its parent, it is reapplied or a warning given. */
export class Assigner {
  private made: (Assignment & { path?: KeyPath })[] = [];

  constructor(
    public draft: Draft,
    private readonly resources: Resources,
  ) {}

  async assign(assignment: Assignment): Promise<void> {
    const { dotted, value, origin } = assignment;
    if (sectionOf(dotted) === 'sweep') return this.assignSweep(assignment);
    if (sectionOf(dotted) === 'strategies' && dotted.includes('.')) await loadPlugins(this.draft, this.resources);
    const before = this.draft;
    const path = before.find(dotted);
    const variants = await variantsOf(before, dotted, this.resources);
    const drafts = [before, ...variants.map(({ draft }) => draft)];
    // Answers are cached, since a long list of sweeps asks about the same few keys again and again.
    const known = new Map<string, boolean>();
    const isCovered = (key: string): boolean => {
      if (!known.has(key))
        known.set(
          key,
          drafts.some((draft) => draft.relates(key, startsWith, dotted)),
        );
      return known.get(key)!;
    };
    if (path) this.draft = before.with(path, value, origin);
    const reached = await this.assignUnder(variants, assignment);
    if (!path && !reached) before.resolve(dotted, origin);
    this.draft = await rekeySweep(this.draft, (key) => (isCovered(key) ? undefined : key), origin, this.resources);
    const covered = this.made.filter((old) =>
      path && old.path ? startsWith(old.path, path) : sectionOf(old.dotted) !== 'sweep' && isCovered(old.dotted),
    );
    this.made = [...this.made.filter((old) => !covered.includes(old)), { ...assignment, path }];
    for (const old of covered) {
      const same = drafts.some((draft) => draft.relates(old.dotted, samePlace, dotted));
      if (same || (path && old.path?.length === path.length)) this.supersede(old, origin);
      else await this.assign(old);
    }
  }

  /** Writes an assignment into each swept value that it lies under, and tells whether there was one. */
  private async assignUnder(variants: Variant[], { dotted, value, origin }: Assignment): Promise<boolean> {
    const changes: { path: KeyPath; value: unknown }[] = [];
    const isUnder = (inner: KeyPath | undefined, outer: KeyPath): boolean =>
      inner !== undefined && inner.length > outer.length && startsWith(inner, outer);
    for (const { choice, path, draft } of variants) {
      const target = draft.find(dotted);
      if (!isUnder(target, path)) continue;
      const current = draft.with(path, valueAt(this.draft.tree, choice.at), origin);
      changes.push({ path: choice.at, value: valueAt(current.with(target!, value, origin).tree, path) });
    }
    const reached = changes.length > 0;
    this.draft = this.draft.withAll(changes, origin);
    const replacing = variants.filter(({ path }) => isUnder(this.draft.find(dotted), path));
    const maps = await this.draft.blame(() => sweepMaps(this.draft.tree));
    const replacingMaps = new Set(replacing.map(({ choice }) => choice.at.slice(0, maps[0].at.length).join()));
    if (!reached && replacing.length > 0 && replacingMaps.size === maps.length)
      throw faultAt(origin, `the sweep replaces ${replacing[0].choice.dotted}, and none of its values has this entry`);
    return reached;
  }

  private async assignSweep(assignment: Assignment): Promise<void> {
    const { dotted, value, origin } = assignment;
    const key = keyOf(dotted);
    if (key && sectionOf(key) === 'strategies') await loadPlugins(this.draft, this.resources);
    const isKey = (other: string): boolean => other === key || this.draft.relates(other, samePlace, key ?? '');
    if (key === undefined) this.draft = this.draft.with(['sweep'], value, origin);
    else {
      const maps = await this.draft.blame(() => sweepMaps(this.draft.tree));
      const inRanges = rangePartsAt(key, maps, this.draft);
      const inMaps = (maps.length > 0 ? maps : [{ map: {}, at: ['sweep'] }]).map(({ map, at }) => [
        ...at,
        Object.keys(map).find(isKey) ?? key,
      ]);
      this.draft = this.draft.withAll(
        (inRanges.length > 0 ? inRanges : inMaps).map((path) => ({ path, value })),
        origin,
      );
    }
    const earlier = this.made;
    const sweeps = earlier.filter((old) => sectionOf(old.dotted) === 'sweep');
    this.made = [...earlier, assignment];
    for (const old of earlier.filter((old) => !sweeps.includes(old))) {
      const all = await variantsOf(this.draft, old.dotted, this.resources);
      const variants = all.filter(({ choice }) => key === undefined || isKey(choice.dotted));
      if (variants.some(({ draft, choice }) => draft.relates(old.dotted, samePlace, choice.dotted)))
        this.supersede(old, origin);
      else await this.assignUnder(variants, old);
    }
    for (const old of sweeps) {
      const oldKey = keyOf(old.dotted);
      if (oldKey === undefined ? key === undefined : isKey(oldKey)) this.supersede(old, origin);
      else if (key === undefined) {
        this.made = this.made.filter((other) => other !== old);
        await this.assignSweep(old);
      }
    }
  }

  private supersede(old: Assignment, origin: string): void {
    this.made = this.made.filter((other) => other !== old);
    if (old.origin !== origin) this.resources.warn(`${origin} replaces ${old.origin} [overridden]`);
  }
}

/** The places in the sweep's ranges that a key such as `cell.channels.step` names. */
function rangePartsAt(key: string, maps: ReturnType<typeof sweepMaps>, draft: Draft): KeyPath[] {
  const dot = key.lastIndexOf('.');
  const [swept, part] = [key.slice(0, dot), matchName(key.slice(dot + 1), Object.keys(rangeSchema.shape))];
  if (dot < 0 || !part) return [];
  return maps.flatMap(({ map, at }) =>
    Object.keys(map)
      .filter((other) => isRange(map[other]) && draft.relates(other, samePlace, swept))
      .map((other) => [...at, other, part]),
  );
}

/** The swept key in `sweep.KEY`; none for the whole sweep. */
function keyOf(dotted: string): string | undefined {
  return dotted.includes('.') ? dotted.slice(dotted.indexOf('.') + 1) : undefined;
}
