import { z } from 'zod';
import { PLUGIN_FILE, STRATEGY_FILE, type Marks } from '../input/fields.js';
import { unitsOf } from '../input/units.js';
import { BUILT_INS } from '../strategies/built-ins.js';
import { rangeSchema } from './range.js';
import { entrySchema, scenarioSchema } from './schema.js';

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
