import { z } from 'zod';

type ModelSchema = z.ZodObject<{ model: z.ZodLiteral<string> }, z.core.$strict>;

/**
 * One of several interchangeable models: its options, of which `model` is its name, and how to build it from them. Other
 * code goes by its `traits` or by what it builds, never by its name. Traits hold whatever the options.
 */
export interface Model<Schema extends ModelSchema, Context, Built, Traits> {
  /**
   * A noun phrase for the report's methods text, which names every option. `{key}` is its value. `{key|a: one|*: another}` is the text
   * for the value `a`, or else the last, where * is the value. A part in [brackets] is left out where its value is absent or none, and also
   * where it is 0 unless the field has such cases.
   */
  words: string;
  schema: Schema;
  build(options: z.output<Schema>, context: Context): Built;
  traits?: Traits;
}

export function defineModel<Schema extends ModelSchema, Context, Built, Traits = never>(
  words: string,
  schema: Schema,
  build: (options: z.output<Schema>, context: Context) => Built,
  traits?: Traits,
): Model<Schema, Context, Built, Traits> {
  return { words, schema, build, traits };
}

/** A scenario key that picks a model. */
export interface ModelChoice<Options extends { model: string }, Context, Built, Traits> {
  schema: z.ZodType<Options, object>;
  names: Options['model'][];
  build(options: Options, context: Context): Built;
  /** The name may come from stored results. A plug-in's file has no traits. */
  traitsOf(name: string): Partial<Traits>;
  wordsOf: (name: string) => string | undefined;
}

/** A choice among models, of which the first is the default. */
export function modelChoice<Context, Built, Traits = never>(): <
  const Models extends Model<ModelSchema, Context, Built, Partial<Traits>>[],
>(
  models: Models,
) => ModelChoice<z.output<Models[number]['schema']>, Context, Built, Traits> {
  return (models) => {
    const names = models.map(({ schema }) => schema.shape.model.value);
    const schemas = models.map(({ schema }) => schema) as [ModelSchema, ...ModelSchema[]];
    return {
      schema: z.discriminatedUnion('model', schemas).meta({ defaultModel: names[0] }) as never,
      names,
      build: (options, context) => models[names.indexOf(options.model)].build(options, context),
      traitsOf: (name) => models[names.indexOf(name)]?.traits ?? {},
      wordsOf: (name) => models[names.indexOf(name)]?.words,
    };
  };
}
