import type { z } from 'zod';
import { coreOf, modelName } from '../src/input/shapes.js';
import { bareUnit, nounOf, unitsOf, type Kind } from '../src/input/units.js';
import { keyEntries, MODEL_KEYS, type KeyEntry } from '../src/scenario/reference.js';
import { entrySchema, scenarioSchema } from '../src/scenario/schema.js';
import { BUILT_INS } from '../src/strategies/built-ins.js';
import { table } from './markdown.js';

const KINDS: Kind[] = [
  'time',
  'length',
  'speed',
  'frequency',
  'perSecond',
  'decibel',
  'share',
  'angle',
  'power',
  'powerDensity',
  'spectralRate',
  'bitRate',
  'size',
];

const INTRO = `# Scenario reference

A scenario is a YAML file. Only \`users\` and \`strategies\` are required, and an unknown key is an error.
\`nomasim check FILE\` prints a scenario with every default filled in. \`npm run reference\` writes this page and
\`scenario.schema.json\` from the schema that checks scenarios.

**A scenario that names a plug-in runs that plug-in's code**, also under \`check\`. Treat it as you would a script.

## Values

- A quantity is a number and a unit, with or without a space. Letter case is free in keys, names and units, unless
  it is ambiguous (\`MW\`, \`MB/s\`).
- A value that *may vary* is a constant, \`{ uniform: [a, b] }\`, \`{ exponential: mean }\`,
  \`{ lognormal: { median, sigma } }\` (sigma of the natural logarithm) or \`{ choice: [...], weights: [...] }\`.
- A model is its name, or a map with \`model\` and its options.
- Paths start from the scenario's folder.
- \`--set\` and \`sweep\` take dotted paths. A list entry goes by its name or label, or by its position from 0:
  \`users.walkers.count\`, \`strategies.greedy.alpha\`, \`events.0.at\`.
- \`--set\` takes a swept key out of the sweep, with a warning. If the key's parent is swept, it applies under each value.
  Of two \`--set\` for one key the later holds, with a warning. Two swept keys must not name the same place.`;

function keyTable(entries: KeyEntry[]): string {
  const code = (text?: string): string =>
    text === undefined || text.startsWith('required') ? (text ?? '') : `\`${text}\``;
  const rows = entries.map(({ key, takes, fallback, description }) => [code(key), takes, code(fallback), description]);
  return table([['Key', 'Takes', 'Default', 'Meaning'], ...rows]);
}

function item(name: string, description: string | undefined, options: z.ZodType | undefined): string[] {
  const entries = options ? keyEntries(options) : [];
  return [`### \`${name}\``, description ?? '', ...(entries.length > 0 ? [keyTable(entries)] : [])];
}

/** The text of docs/reference/scenario.md. */
export function scenarioPage(): string {
  const all = keyEntries(scenarioSchema);
  const sections = [
    'precision.',
    'time.',
    'network.',
    'cell.',
    'radio.',
    'station.',
    'users[].',
    'events[].',
    'record.',
    'report.',
  ];
  const units = KINDS.map((kind) => [
    nounOf(kind),
    unitsOf(kind).join(', '),
    (bareUnit(kind) ?? 'needs its unit') || 'fractions of 1',
  ]);
  const blocks = [
    INTRO,
    table([['Quantity', 'Units', 'A bare number is in'], ...units]),
    '## Top level',
    keyTable(all.filter(({ key }) => !key.includes('.'))),
    ...sections.flatMap((start) => [
      `## \`${start.replace(/(\[\])?\.$/, '')}\``,
      keyTable(
        all
          .filter(({ key }) => key.startsWith(start))
          .map((entry) => ({ ...entry, key: entry.key.slice(start.length) })),
      ),
    ]),
    '## `strategies`',
    'An entry is a name, a file, or a map with these keys. Any other key is an option of the strategy.',
    keyTable(keyEntries(entrySchema)),
    ...BUILT_INS.flatMap(({ name, description, options }) => item(name, description, options)),
    ...Object.entries(MODEL_KEYS).flatMap(([key, schema]) => [
      `## Models for \`${key}\``,
      ...coreOf(schema).definition.options!.flatMap((model) => item(modelName(model), model.description, model)),
    ]),
  ];
  return `${blocks.join('\n\n')}\n`;
}
