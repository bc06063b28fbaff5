import { basename, dirname, extname } from 'node:path';
import { InputError } from '../common/errors.js';
import { LIMITS, overLimit } from '../common/limits.js';
import { isMap } from '../input/shapes.js';
import { readText } from '../input/text.js';
import { YamlDocument } from '../input/yaml.js';
import { describeRecording } from '../readers/gains/load.js';
import { scenarioFile } from './bundled.js';
import { loadPlugins } from './draft/assignments.js';
import { Draft, faultAt } from './draft/draft.js';
import { applyOverrides, checkOverrides, type Overrides } from './draft/overrides.js';
import { startsWith, withValue } from './draft/paths.js';
import { noteWarnings, resolvePoint, type Resolved } from './point/point.js';
import { Resources } from './point/resources.js';
import { checkDefaultSlots } from './point/slot.js';
import { mostReplications, type Scenario } from './scenario.js';
import { reportSchema } from './schema.js';
import { columnValue, tabulate, type ColumnValue, type SweptPoint } from './sweep/columns.js';
import { resolveReport } from './sweep/report-settings.js';
import { resolvedText } from './sweep/resolved-text.js';
import { expandSweep, oneLine, type Choice } from './sweep/sweep.js';

/**
 * Reads and checks a scenario, given its file or a bundled scenario's name, and loads its traces and plug-ins. Loading
 * a plug-in runs its code. Rejects with an InputError that names the file, the line and the cause.
 */
export async function loadScenario(nameOrPath: string, overrides: Overrides = {}): Promise<Scenario> {
  checkOverrides(overrides);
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
  const keys = [...new Set(sweep.flatMap((choices) => choices.map(({ dotted }) => dotted)))];
  const swept: SweptPoint[] = [];
  let first: Resolved | undefined;
  const told = new Set<string>();
  let runs = 0;
  for (const choices of sweep) {
    const [point, whole] = await resolveChoices(draft, choices, keys, resources, !first);
    first ??= whole;
    noteWarnings(whole, resources, told);
    swept.push(point);
    runs += mostReplications(point.resolved) * point.resolved.entries.length;
    if (runs > LIMITS.runs)
      throw new InputError(
        `the scenario is ${overLimit('runs', 'runs')}${point.resolved.precision ? ' at its max_replications' : ''}`,
        document.locate([choices.length > 0 ? 'sweep' : point.resolved.precision ? 'precision' : 'replications']),
      );
  }
  await draft.blame(() => checkDefaultSlots(swept.map(({ resolved }) => resolved)));
  const name = first!.name ?? basename(file, extname(file));
  const table = tabulate(keys, swept);
  const { written } = first!;
  const asked = reportSchema.optional().parse(written.report);
  const checked = asked && (await draft.blame(() => resolveReport(asked, table, draft, resources.warn)));
  if (checked) written.report = checked.written;
  return {
    name,
    file,
    ...table,
    plugins: resources.pluginFacts(),
    report: checked?.report,
    derived: swept.some(({ resolved }) => resolved.derived.length > 0)
      ? swept.map(({ resolved }) => resolved.derived)
      : undefined,
    warnings: [...resources.warnings],
    text: resolvedText(draft.tree, { name, ...written }, swept, dirname(file), false),
    portableText: resolvedText(draft.tree, { name, ...written }, swept, dirname(file), true),
  };
}

/** Resolves one sweep point. Only the first keeps the sweep in its tree, or each would check and hold a copy. */
async function resolveChoices(
  draft: Draft,
  given: Choice[],
  keys: string[],
  resources: Resources,
  isFirst: boolean,
): Promise<[kept: SweptPoint, whole: Resolved]> {
  const choices: SweptPoint['choices'] = [];
  const depthOf = ({ dotted }: Choice): number => (draft.find(dotted) ?? dotted.split('.')).length;
  // A key is set before those under it, or it would overwrite them.
  for (const choice of given.toSorted((a, b) => depthOf(a) - depthOf(b))) {
    const origin = draft.originOf(choice.at);
    const path = draft.resolve(choice.dotted, origin);
    const undone = choices.find((earlier) => startsWith(earlier.path, path));
    if (undone) throw faultAt(origin, `the sweep's ${choice.dotted} and ${undone.dotted} set the same key; keep one`);
    draft = draft.with(path, choice.value, origin);
    choices.push({ ...choice, path });
    if (startsWith(path, ['strategies'])) await loadPlugins(draft, resources);
  }
  const context =
    given.length > 0 ? ` (where ${given.map(({ dotted, value }) => `${dotted} = ${oneLine(value)}`).join(', ')})` : '';
  const tree = isFirst ? draft.tree : withValue(draft.tree, ['sweep'], {});
  const resolved = await draft.blame(() => resolvePoint(tree, resources), context);
  const choiceOf = (key: string): SweptPoint['choices'][number] | undefined =>
    choices.find(({ dotted }) => dotted === key);
  const cells = keys.map((key): ColumnValue => {
    // The path is found anew, since an entry's name may stand for another position at each point.
    const path = choiceOf(key)?.path ?? draft.find(key);
    return path ? columnValue(resolved, path, choiceOf(key)?.value) : { value: null };
  });
  const light = { ...resolved, written: undefined, quantities: undefined };
  return [{ resolved: light, choices: given.map(({ dotted }) => choiceOf(dotted)!), cells }, resolved];
}

/** A line for each trace and each file of gains of a scenario, which says what was read from it. */
export function traceLines({ points }: Scenario): string[] {
  const lines = points.flatMap(({ settings }) => [
    ...[...settings.traces].map(([name, trace]) => `trace of ${JSON.stringify(name)}: ${trace.description}`),
    ...[...settings.recordings].flatMap(([name, { files, perReplication }]) =>
      files.map(
        (recording, k) =>
          `gains of ${JSON.stringify(name)}${perReplication ? `, replication ${k}` : ''}: ${describeRecording(recording)}`,
      ),
    ),
  ]);
  return [...new Set(lines)];
}
