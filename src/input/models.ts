import { z } from 'zod';

type ModelSchema = z.ZodObject<{ model: z.ZodLiteral<string> }, z.core.$strict>;

/** One of several interchangeable models: its options, of which `model` is its name, and how to build it from them. */
export interface Model<Schema extends ModelSchema, Context, Built> {
  schema: Schema;
  build(options: z.output<Schema>, context: Context): Built;
}

export function defineModel<Schema extends ModelSchema, Context, Built>(
  schema: Schema,
  build: (options: z.output<Schema>, context: Context) => Built,
): Model<Schema, Context, Built> {
  return { schema, build };
}

/** A scenario key that picks a model. */
export interface ModelChoice<Options, Context, Built> {
  schema: z.ZodType<Options, object>;
  build(options: Options, context: Context): Built;
}

/** A choice among models, of which the first is the default. */
export function modelChoice<Context, Built>(): <const Models extends Model<ModelSchema, Context, Built>[]>(
  models: Models,
) => ModelChoice<z.output<Models[number]['schema']>, Context, Built> {
  return (models) => {
    const nameOf = ({ schema }: Model<ModelSchema, Context, Built>): string => schema.shape.model.value;
    const schemas = models.map(({ schema }) => schema) as [ModelSchema, ...ModelSchema[]];
    return {
      schema: z.discriminatedUnion('model', schemas).meta({ defaultModel: nameOf(models[0]) }) as never,
      build: (options, context) => models.find((model) => nameOf(model) === options.model)!.build(options, context),
    };
  };
}
