import { z } from 'zod';
import { messageOf, quote } from '../common/errors.js';
import { bareUnit, parseQuantity, type Kind } from './units.js';

/** Bounds on a quantity, in SI units. */
interface Bounds {
  min?: number;
  above?: number;
  max?: number;
}

/** What our building blocks say about themselves, for the scenario reader and the generated reference. */
export interface Marks {
  description?: string;
  /** The value is a quantity of one of these kinds. */
  quantity?: Kind[];
  /** The value is a path, relative to the scenario file. */
  file?: boolean;
  /** The value is a constant or a distribution of constants. */
  distribution?: boolean;
  /** The model that a map without `model` means. */
  defaultModel?: string;
  /** The kind of plug-in whose file may stand in place of a model's name. */
  plugin?: string;
}

export const PLUGIN_FILE: RegExp = /\.[cm]?[jt]s$/;
/** A strategy, unlike a model, may be written in Python too. */
export const STRATEGY_FILE: RegExp = /\.([cm]?[jt]s|py)$/;

export function marksOf(schema: z.ZodType): Marks {
  return schema.meta() ?? {};
}

/** Throws where a value lies outside its bounds. */
export function checkBounds(input: unknown, value: number, { min, above, max }: Bounds, unit: string = ''): void {
  const refuse = (relation: string, bound: number): never => {
    throw new RangeError(`${quote(input)} must be ${relation} ${bound} ${unit}`.trim());
  };
  if (min !== undefined && value < min) refuse('at least', min);
  if (above !== undefined && value <= above) refuse('above', above);
  if (max !== undefined && value > max) refuse('within the limit of', max);
}

/** A number or text that `read` turns into a value, or refuses by throwing. */
export function scalar<T>(kinds: Kind[], read: (input: number | string) => T): z.ZodType<T, number | string> {
  return z
    .custom<number | string>()
    .transform((input, context): T => {
      try {
        return read(input);
      } catch (error) {
        context.addIssue({ code: 'custom', message: messageOf(error) });
        return z.NEVER;
      }
    })
    .meta({ quantity: kinds });
}

/** A quantity with a unit, read into SI units. Levels stay in dB. */
export function quantity(kind: Kind, bounds: Bounds = {}): z.ZodType<number, number | string> {
  return scalar([kind], (input) => {
    const { value } = parseQuantity(input, kind);
    checkBounds(input, value, bounds, bareUnit(kind) ?? (kind === 'power' ? 'W' : ''));
    return value;
  });
}

/** A share of a whole, written as 0.01 or as 1 %. */
export function share(bounds: Bounds = { min: 0 }): z.ZodType<number, number | string> {
  return quantity('share', { max: 1, ...bounds });
}

/**
 * An option that names a file. The strategy gets the absolute path, found from the scenario's folder, and a campaign
 * runs the strategy again when the file's contents change.
 */
export function filePath(): z.ZodString {
  return z.string().min(1).meta({ file: true });
}

/** A value that may be switched off with `none`, and is off by default. */
export function orNone<T extends z.ZodType>(schema: T): z.ZodPrefault<z.ZodUnion<readonly [T, z.ZodLiteral<'none'>]>> {
  return z.union([schema, z.literal('none')]).prefault('none' as never);
}

/** The value of an `orNone` bound. */
export function orInfinity(value: number | 'none'): number {
  return value === 'none' ? Infinity : value;
}

/** An option that names the column of a table that holds `what`. */
export function tableColumn(what: string): z.ZodOptional<z.ZodUnion<readonly [z.ZodInt, z.ZodString]>> {
  return z
    .union([z.int().min(1), z.string()])
    .optional()
    .describe(`The header, or the position from 1, of the column that holds ${what}.`);
}
