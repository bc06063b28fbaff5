import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { KeyError, quote, type KeyPath } from '../common/errors.js';
import { marksOf, PLUGIN_FILE, type Marks } from './fields.js';
import { parseNumber } from './numbers.js';
import {
  coreOf,
  definitionOf,
  describeForms,
  isMap,
  keysOf,
  likeness,
  modelName,
  wordsOf,
  type Definition,
} from './shapes.js';
import { matchName, suggest } from './suggest.js';

/** Sees each single value with its marks, and returns the value to keep. */
export type LeafVisitor = (value: unknown, marks: Marks, path: KeyPath) => unknown;

export interface Conformed<T> {
  /** The input as it could have been written in full: keys and words spelt as in the schema, defaults filled in. */
  written: unknown;
  value: T;
}

/**
 * Checks settings against a schema, and throws a KeyError for the first fault. Beyond what zod does, it forgives letter
 * case, refuses every unknown key, and among alternatives complains about the one that was meant.
 */
export function conform<T>(schema: z.ZodType<T>, input: unknown, visit: LeafVisitor = (value) => value): Conformed<T> {
  const written = new Walk(visit, false).value(schema, input, []);
  const result = schema.safeParse(written);
  if (result.success) return { written, value: result.data };
  new Walk((value) => value, true).value(schema, written, []);
  throw faultOf(result.error.issues[0], written, []);
}

function faultOf(issue: z.core.$ZodIssue, value: unknown, path: KeyPath): KeyError {
  const where = [...path, ...(issue.path as KeyPath)];
  if (!/^(Too|Invalid)/.test(issue.message)) return new KeyError(where, issue.message);
  const found = issue.path.length === 0 ? `, not ${quote(value)}` : '';
  if (issue.code === 'invalid_type')
    return new KeyError(
      where,
      `must be ${issue.expected === 'int' ? 'a whole number' : issue.expected === 'number' ? 'a finite number' : `a ${issue.expected}`}${found}`,
    );
  if (issue.code !== 'too_small' && issue.code !== 'too_big') return new KeyError(where, issue.message);
  const bound =
    issue.code === 'too_small'
      ? `${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}`
      : `${issue.inclusive ? 'at most' : 'below'} ${issue.maximum}`;
  if (issue.origin === 'array' || issue.origin === 'string')
    return new KeyError(where, `must have a length of ${bound}`);
  return new KeyError(where, `must be ${bound}${found}`);
}

/** The default as it would be written, if it can be. */
export function writtenDefault(schema: z.ZodType): unknown {
  const { type, defaultValue, innerType, in: piped } = definitionOf(schema);
  if (type === 'prefault') return defaultValue;
  const inner = innerType ?? piped;
  if (type !== 'default') return inner && writtenDefault(inner);
  const isPlain = isDeepStrictEqual(JSON.parse(JSON.stringify(defaultValue) ?? 'null'), defaultValue);
  return isPlain && isDeepStrictEqual(innerType!.safeParse(defaultValue).data, defaultValue) ? defaultValue : undefined;
}

class Walk {
  /** A `checking` walk validates each value after its parts, so that the first fault is the innermost. */
  constructor(
    private readonly visit: LeafVisitor,
    private readonly checking: boolean,
  ) {}

  value(schema: z.ZodType, input: unknown, path: KeyPath): unknown {
    const written = this.rewrite(schema, input, path);
    const issue = this.checking ? schema.safeParse(written).error?.issues[0] : undefined;
    if (issue) throw faultOf(issue, written, path);
    return written;
  }

  private rewrite(schema: z.ZodType, input: unknown, path: KeyPath): unknown {
    const { definition, marks } = coreOf(schema);
    const { options, element, items, valueType } = definition;
    if (input === null && !definition.shape) {
      if (wordsOf(schema).includes('none')) return 'none';
      if (schema.safeParse(null).success) return null;
      if (element) return [];
      throw new KeyError(path, 'has no value', true);
    }
    if (options && marks.plugin) return this.modelOrFile(options[0], marks.plugin, input, path);
    if (options && marks.defaultModel) return this.model(options, marks.defaultModel, input, path);
    const refuse = (): KeyError =>
      new KeyError(path, `must be ${describeForms(schema).join(' or ')}, not ${quote(input)}`);
    if (options) {
      const best = options.reduce((a, b) => (likeness(b, input) > likeness(a, input) ? b : a));
      const score = likeness(best, input);
      const unknown = isMap(input) && score === 1 && keysOf(best).length > 0 ? Object.keys(input)[0] : undefined;
      if (unknown !== undefined) throw unknownKey(unknown, keysOf(schema), path);
      if (score < 1 || (score === 1 && typeof input === 'string' && wordsOf(schema).length > 0 && !/\d/.test(input)))
        throw refuse();
      return this.value(best, input, path);
    }
    if (definition.shape) {
      if (!isMap(input ?? {})) throw refuse();
      return this.map(definition, (input ?? {}) as Record<string, unknown>, path);
    }
    if (element ?? items) {
      if (!Array.isArray(input) || (items && !schema.safeParse(input).success && input.length !== items.length))
        throw refuse();
      return input.map((item: unknown, k) =>
        (element ?? items![k]) ? this.value(element ?? items![k], item, [...path, k]) : item,
      );
    }
    if (valueType) {
      if (!isMap(input)) throw refuse();
      return Object.fromEntries(
        Object.entries(input).map(([key, item]) => [key, this.value(valueType, item, [...path, key])]),
      );
    }
    return this.visit(leaf(schema, definition, input, path), marks, path);
  }

  /** A plug-in's options are left as they are, since its schema is known only once it has been loaded. */
  private modelOrFile(models: z.ZodType, plugin: string, input: unknown, path: KeyPath): unknown {
    const settings = isMap(input) ? input : { model: input };
    const key = Object.keys(settings).find((name) => matchName(name, ['model'])) ?? 'model';
    const { [key]: file, ...options } = settings;
    if (typeof file !== 'string' || !/[./\\]/.test(file)) return this.value(models, input, path);
    const at = [...path, 'model'];
    if (!PLUGIN_FILE.test(file)) throw new KeyError(at, `${quote(file)} is neither a model nor a .ts or .js file`);
    return { ...options, model: this.visit(file, { file: true, plugin }, at) };
  }

  /** A model is its name alone, or a map in which `model` may be left out for the default one. */
  private model(models: z.ZodType[], fallback: string, input: unknown, path: KeyPath): unknown {
    const settings = isMap(input) ? input : { model: input };
    const key = Object.keys(settings).find((name) => matchName(name, ['model']));
    const wanted = key === undefined ? fallback : settings[key];
    const names = models.map(modelName);
    const name = matchName(String(wanted), names);
    if (!name)
      throw new KeyError([...path, 'model'], `there is no model ${quote(wanted)}; ${suggest(String(wanted), names)}`);
    const stray = Object.keys(settings).find((other) => !matchName(other, keysOf(models[names.indexOf(name)])));
    const owners = names.filter((_, k) => stray !== undefined && matchName(stray, keysOf(models[k])));
    if (owners.length > 0)
      throw new KeyError(
        [...path, stray!],
        `the model ${name} has no such key; it goes with ${owners.join(', ')}`,
        true,
      );
    return this.value(models[names.indexOf(name)], { [key ?? 'model']: name, ...settings }, path);
  }

  private map({ shape = {}, catchall }: Definition, input: Record<string, unknown>, path: KeyPath): unknown {
    const keys = Object.keys(shape);
    const given = new Map<string, unknown>();
    for (const [typed, value] of Object.entries(input)) {
      const key = matchName(typed, keys) ?? (catchall && definitionOf(catchall).type !== 'never' ? typed : undefined);
      if (key === undefined) throw unknownKey(typed, keys, path);
      if (given.has(key)) throw new KeyError([...path, typed], `repeats the key "${key}"`, true);
      given.set(key, value);
    }
    const written = keys.flatMap((key): [string, unknown][] => {
      const value = given.get(key) === undefined ? writtenDefault(shape[key]) : given.get(key);
      if (value !== undefined) return [[key, this.value(shape[key], value, [...path, key])]];
      if (!shape[key].safeParse(undefined).success) throw new KeyError(path, `needs the key "${key}"`);
      return [];
    });
    const isFree = ['unknown', 'any'].includes(catchall?.def.type ?? '');
    const others = [...given]
      .filter(([key]) => !keys.includes(key))
      .map(([key, value]): [string, unknown] => [key, isFree ? value : this.value(catchall!, value, [...path, key])]);
    return Object.fromEntries([...written, ...others]);
  }
}

function unknownKey(key: string, known: string[], path: KeyPath): KeyError {
  return new KeyError([...path, key], `unknown key ${quote(key)}; ${suggest(key, known)}`, true);
}

/** A single value, in the type and spelling that the schema wants where that is beyond doubt. */
function leaf(schema: z.ZodType, { type }: Definition, input: unknown, path: KeyPath): unknown {
  const words = wordsOf(schema);
  if (words.length > 0) {
    const word = matchName(String(input), words.map(String));
    if (word === undefined)
      throw new KeyError(path, `cannot be ${quote(input)}; ${suggest(String(input), words.map(String))}`);
    return words.find((candidate) => String(candidate) === word);
  }
  if (type === 'number' && typeof input === 'string') return parseNumber(input) ?? input;
  if (type === 'boolean' && typeof input === 'string' && /^(true|false|yes|no|on|off)$/i.test(input))
    return /^(true|yes|on)$/i.test(input);
  return type === 'string' && typeof input === 'number' ? String(input) : input;
}

/** The parts of a definition in which `conform` finds the value as it was written. */
const WALKED = ['innerType', 'in', 'shape', 'catchall', 'element', 'items', 'valueType', 'options'];
/** A schema that makes itself anew has no end. */
const DEEPEST = 24;

function schemasIn(part: unknown): z.ZodType[] {
  if (part instanceof z.ZodType) return [part];
  return Array.isArray(part) || isMap(part) ? Object.values(part).filter((item) => item instanceof z.ZodType) : [];
}

/** Whether a schema has a `filePath()` whose value `conform` may not meet, so that its file is neither found nor watched. */
export function hidesFile(schema: z.ZodType, isHidden: boolean = false, above: z.ZodType[] = []): boolean {
  if (above.includes(schema) || above.length > DEEPEST) return false;
  if (marksOf(schema).file) return isHidden;
  const definition = definitionOf(schema);
  const fillsIn =
    definition.type === 'catch' || (definition.type === 'default' && writtenDefault(schema) === undefined);
  const parts = schema instanceof z.ZodLazy ? { getter: schema.unwrap() } : definition;
  return Object.entries(parts).some(([name, part]) =>
    schemasIn(part).some((inner) =>
      hidesFile(inner, isHidden || fillsIn || !WALKED.includes(name), [...above, schema]),
    ),
  );
}
