import { basename, dirname, extname } from 'node:path';
import { InputError } from '../errors.js';
import { isMap } from '../input/shapes.js';
import { readText } from '../input/text.js';
import { LIMITS, overLimit } from '../limits.js';
import { scenarioFile } from './bundled.js';
import { YamlDocument } from './document.js';
import { Draft } from './draft.js';
import { applyOverrides, type Overrides } from './overrides.js';
import { noteWarnings, resolvePoint } from './point.js';
import { resolvedText, type SweptPoint } from './resolved-text.js';
import { Resources } from './resources.js';
import type { Point, Scenario, SweptKey } from './scenario.js';
import { columnValue, expandSweep, oneLine, type Choice } from './sweep.js';

/**
 * Reads and checks a scenario, given its file or a bundled scenario's name, and loads its traces and plug-ins. Loading
 * a plug-in runs its code. Rejects with an InputError that names the file, the line and the cause.
 */
export async function loadScenario(nameOrPath: string, overrides: Overrides = {}): Promise<Scenario> {
  const file = scenarioFile(nameOrPath);
  const resources = new Resources(dirname(file));
  const document = new YamlDocument(await readText({ file, limit: 'scenarioMegabytes', warn: resources.warn }), file);
  if (!isMap(document.value))
    throw new InputError('a scenario is a YAML map with at least "users" and "strategies"', {
      file,
      line: 1,
      column: 1,
    });
  const draft = await applyOverrides(new Draft(document, resources.nameOf), overrides, resources);
  const sweep = await draft.blame(() => expandSweep(draft.tree));
  const swept: SweptPoint[] = [];
  let runs = 0;
  for (const choices of sweep) {
    const point = await resolveChoices(draft, choices, resources);
    swept.push(point);
    runs += point.resolved.replications * point.resolved.entries.length;
    if (runs > LIMITS.runs)
      throw new InputError(
        `the scenario is ${overLimit('runs', 'runs')}`,
        document.locate([choices.length > 0 ? 'sweep' : 'replications']),
      );
  }
  const name = swept[0].resolved.name ?? basename(file, extname(file));
  return {
    name,
    file,
    ...tabulate(swept),
    warnings: [...resources.warnings],
    text: resolvedText(draft.tree, name, swept, dirname(file), false),
    portableText: resolvedText(draft.tree, name, swept, dirname(file), true),
  };
}

async function resolveChoices(draft: Draft, given: Choice[], resources: Resources): Promise<SweptPoint> {
  // A key goes before those that lie under it, or it would undo them.
  const choices = given
    .toSorted((a, b) => a.dotted.split('.').length - b.dotted.split('.').length)
    .map((choice) => {
      const origin = draft.originOf(choice.at);
      const path = draft.resolve(choice.dotted, origin);
      draft = draft.with(path, choice.value, origin);
      return { ...choice, path };
    });
  const context =
    given.length > 0 ? ` (where ${given.map(({ dotted, value }) => `${dotted} = ${oneLine(value)}`).join(', ')})` : '';
  const resolved = await draft.blame(() => resolvePoint(draft.tree, resources), context);
  noteWarnings(resolved, resources);
  return { resolved, choices: given.map(({ dotted }) => choices.find((choice) => choice.dotted === dotted)!) };
}

/** Gives each point a value for every swept key, and merges points that are the same. */
function tabulate(swept: SweptPoint[]): { sweep: SweptKey[]; points: Point[] } {
  const paths = new Map(swept.flatMap(({ choices }) => choices.map(({ dotted, path }) => [dotted, path] as const)));
  const columns = [...paths].map(([dotted, path]) => {
    const cells = swept.map(({ resolved, choices }) =>
      columnValue(resolved, path, choices.find((choice) => choice.dotted === dotted)?.value),
    );
    const numeric = cells.some(({ value }) => typeof value === 'number');
    const values = cells.map(({ value }) => (numeric && value === 'none' ? null : value));
    const measured = cells.filter(({ unit }) => unit);
    const { unit, written } = measured.at(0) ?? {};
    const agreed = measured.every((cell) => cell.written?.unit === written?.unit);
    return { key: { path: dotted, unit, written: agreed ? written : undefined }, values };
  });
  const points = new Map<string, Point>();
  swept.forEach(({ resolved: { replications, strategies, entries, settings, timed } }, k) => {
    const values = columns.map((column) => column.values[k]);
    if (!points.has(JSON.stringify(values)))
      points.set(JSON.stringify(values), { values, replications, strategies, entries, settings, timed });
  });
  return { sweep: columns.map(({ key }) => key), points: [...points.values()] };
}
