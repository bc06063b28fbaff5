import { z } from 'zod';
import { writtenDefault } from '../input/conform.js';
import { PLUGIN_FILE, STRATEGY_FILE, type Marks } from '../input/fields.js';
import { coreOf, wordsOf } from '../input/shapes.js';
import { nounOf, unitsOf } from '../input/units.js';
import { linkModels } from '../station/link/models.js';
import { powerModels } from '../station/power/models.js';
import { predictorModels } from '../station/predictor/models.js';
import { rateModels } from '../station/rates.js';
import { BUILT_INS } from '../strategies/built-ins.js';
import { handoverModels } from '../world/handover/models.js';
import { mobilityModels } from '../world/mobility/models.js';
import { antennaModels } from '../world/radio/antenna.js';
import { fadingModels } from '../world/radio/fading/models.js';
import { pathLossModels } from '../world/radio/path-loss/models.js';
import { layoutModels } from '../world/region/layouts.js';
import { trafficModels } from '../world/traffic.js';
import { entrySchema, scenarioSchema } from './schema.js';
import { rangeSchema } from './sweep/range.js';
import { oneLine } from './sweep/sweep.js';

/** The keys that pick a model. */
export const MODEL_KEYS: Record<string, z.ZodType> = {
  'network.layout': layoutModels.schema,
  'network.antenna': antennaModels.schema,
  'network.handover': handoverModels.schema,
  'radio.path_loss': pathLossModels.schema,
  'radio.fading': fadingModels.schema,
  'radio.link': linkModels.schema,
  'station.predictor': predictorModels.schema,
  'station.power': powerModels.schema,
  'station.rates': rateModels.schema,
  'users[].mobility': mobilityModels.schema,
  'users[].traffic': trafficModels.schema,
};

/** One key, for `list` and the reference page. */
export interface KeyEntry {
  key: string;
  takes: string;
  /** The key's default, or "required"; absent for a key that may simply be left out. */
  fallback?: string;
  description: string;
}

function takes(schema: z.ZodType): string[] {
  const { definition, marks } = coreOf(schema);
  const { options, element, items, type } = definition;
  if (marks.defaultModel) return ['a model'];
  if (marks.distribution) return [`${takes(options![0])[0]} (may vary)`];
  if (options) return [...new Set(options.flatMap(takes))];
  if (marks.quantity) return [nounOf(marks.quantity[0])];
  if (items) return [`[${items.map((item) => takes(item)[0]).join(', ')}]`];
  if (element)
    return [coreOf(element).definition.shape ? 'a list of maps' : `a list, each ${takes(element).join(' or ')}`];
  const nouns: Record<string, string> = {
    object: 'a map',
    record: 'a map',
    string: marks.file ? 'a file' : 'text',
    boolean: '`true` or `false`',
    number: 'a number',
  };
  return nouns[type] ? [nouns[type]] : wordsOf(schema).map((word) => `\`${String(word)}\``);
}

/** Every key under a schema, by its path from there. Models and distributions are not opened. */
export function keyEntries(schema: z.ZodType, prefix: string = ''): KeyEntry[] {
  const { definition, marks } = coreOf(schema);
  const { options, element, valueType, shape = {} } = definition;
  if (marks.defaultModel ?? marks.distribution) return [];
  if (options) {
    return options
      .flatMap((option) => keyEntries(option, prefix))
      .map((entry) => (entry.fallback === 'required' ? { ...entry, fallback: 'required in this form' } : entry));
  }
  if (element) return keyEntries(element, prefix.replace(/\.$/, '[].'));
  if (valueType) return keyEntries(valueType, `${prefix}NAME.`);
  return Object.entries(shape).flatMap(([key, field]): KeyEntry[] => {
    if (key === 'model') return [];
    const written = writtenDefault(field);
    const shown = written === undefined ? undefined : oneLine((written as { model?: string }).model ?? written);
    const fallback = field.safeParse(undefined).success ? shown?.replace(/^\{\}$/, '') || undefined : 'required';
    const entry = {
      key: prefix + key,
      takes: takes(field).join(' or '),
      fallback,
      description: coreOf(field).marks.description ?? '',
    };
    return [entry, ...keyEntries(field, `${prefix}${key}.`)];
  });
}

export const SCHEMA_FILE = 'scenario.schema.json';

type SchemaNode = z.core.JSONSchema.JSONSchema & Marks;

/** Turns our own marks into what an editor understands. */
function translate(node: SchemaNode): void {
  const { quantity, defaultModel } = node;
  if (quantity) {
    node.anyOf = [{ type: 'number' }, { type: 'string', pattern: '\\d' }];
    node.description =
      `${node.description?.replace(/ ?Units: .*/, '') ?? ''} Units: ${quantity.flatMap(unitsOf).join(', ')}.`.trim();
  }
  if (defaultModel && node.oneOf) {
    const nameOf = (model: SchemaNode): string => String((model.properties!.model as SchemaNode).const);
    const models = node.oneOf.map((model) =>
      nameOf(model) === defaultModel ? { ...model, required: model.required?.filter((key) => key !== 'model') } : model,
    );
    node.anyOf = [{ enum: models.map(nameOf) }, ...models];
    delete node.oneOf;
  }
  if (node.plugin) node.anyOf = [...(node.anyOf ?? []), { type: 'string', pattern: PLUGIN_FILE.source }];
  for (const mark of ['plugin', 'quantity', 'file', 'distribution', 'defaultModel'] as const) delete node[mark];
}

/** The JSON Schema of a scenario, for completion in editors. It is made from the schema that checks scenarios. */
export function jsonSchemaText(): string {
  const names = BUILT_INS.map(({ name }) => name);
  const plugin = z.string().regex(STRATEGY_FILE).describe("A plug-in's file.");
  const builtIns = BUILT_INS.map(({ name, description = '', options }) =>
    z.strictObject({
      ...entrySchema.shape,
      use: z.literal(name).describe(description),
      ...(options as z.ZodObject | undefined)?.shape,
    }),
  );
  const entries = z.array(z.union([z.enum(names), plugin, ...builtIns, entrySchema.extend({ use: plugin })])).min(1);
  const sweep = z.record(z.string(), z.union([z.array(z.unknown()), rangeSchema, z.unknown()]));
  const schema = scenarioSchema
    .extend({
      sweep: z
        .union([sweep, z.array(sweep)])
        .optional()
        .describe(scenarioSchema.shape.sweep.description!),
    })
    .extend({ strategies: entries.describe(scenarioSchema.shape.strategies.description!) })
    .meta({ title: 'nomasim scenario' });
  const json = z.toJSONSchema(schema, {
    io: 'input',
    target: 'draft-7',
    unrepresentable: 'any',
    override: ({ jsonSchema }) => translate(jsonSchema),
  });
  return `${JSON.stringify(json, null, 1)}\n`;
}
