import type { z } from 'zod';
import { marksOf, type Marks } from './fields.js';
import { matchName } from './suggest.js';

/** The parts of zod's definitions that are read here. */
export interface Definition {
  type: string;
  shape?: Record<string, z.ZodType>;
  catchall?: z.ZodType;
  innerType?: z.ZodType;
  in?: z.ZodType;
  element?: z.ZodType;
  items?: z.ZodType[];
  valueType?: z.ZodType;
  options?: z.ZodType[];
  values?: unknown[];
  entries?: Record<string, unknown>;
  defaultValue?: unknown;
  left?: z.ZodType;
  right?: z.ZodType;
}

/** A schema without its wrappers, and what they said. */
interface Core {
  schema: z.ZodType;
  definition: Definition;
  marks: Marks;
}

/** An intersection of two maps with keys of their own is given as the one map that it is. */
export function definitionOf(schema: z.ZodType): Definition {
  const definition: Definition = schema.def;
  if (!definition.left || !definition.right) return definition;
  const [left, right] = [definition.left, definition.right].map(definitionOf);
  if (!left.shape || !right.shape || Object.keys(left.shape).some((key) => key in right.shape!)) return definition;
  return { type: 'object', shape: { ...left.shape, ...right.shape }, catchall: left.catchall ?? right.catchall };
}

/** Each point of a sweep walks the same schemas. */
const cores = new WeakMap<z.ZodType, Core>();

export function coreOf(schema: z.ZodType): Core {
  if (!cores.has(schema)) cores.set(schema, unwrapped(schema));
  return cores.get(schema)!;
}

function unwrapped(schema: z.ZodType): Core {
  const definition = definitionOf(schema);
  const inner = definition.innerType ?? definition.in;
  if (!inner) return { schema, definition, marks: marksOf(schema) };
  const core = coreOf(inner);
  return { ...core, marks: { ...core.marks, ...marksOf(schema) } };
}

export function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The values that a literal or an enum allows, or the union's branches together. */
export function wordsOf(schema: z.ZodType): unknown[] {
  const { values, entries, options } = coreOf(schema).definition;
  return values ?? options?.flatMap(wordsOf) ?? Object.values(entries ?? {});
}

export function keysOf(schema: z.ZodType): string[] {
  const { shape, options } = coreOf(schema).definition;
  return options ? [...new Set(options.flatMap(keysOf))] : Object.keys(shape ?? {});
}

export function modelName(model: z.ZodType): string {
  return String(wordsOf(coreOf(model).definition.shape!.model)[0]);
}

/** How well a value has the form of a schema, whatever its details; 0 for not at all. */
export function likeness(schema: z.ZodType, value: unknown): number {
  const { definition } = coreOf(schema);
  if (definition.options) return Math.max(...definition.options.map((option) => likeness(option, value)));
  if (definition.shape)
    return isMap(value) ? 1 + Object.keys(value).filter((key) => matchName(key, keysOf(schema))).length : 0;
  if (definition.type === 'record') return +isMap(value);
  if (definition.element ?? definition.items) return +Array.isArray(value);
  if (isMap(value) || Array.isArray(value)) return +(definition.type === 'unknown' || definition.type === 'any');
  const words = wordsOf(schema);
  if (words.length > 0) return matchName(String(value), words.map(String)) ? 3 : 0.5;
  return schema.safeParse(value).success ? 2 : definition.type === 'boolean' ? 0.25 : 1;
}

/** The forms that a schema takes, in words. */
export function describeForms(schema: z.ZodType): string[] {
  const { definition, marks } = coreOf(schema);
  if (definition.options) return [...new Set(definition.options.flatMap(describeForms))];
  if (definition.shape) return [`{ ${keysOf(schema).join(', ')} }`];
  if (marks.quantity) return ['a quantity'];
  const words = wordsOf(schema);
  if (words.length > 0) return words.map(String);
  if (definition.items) return [`a list of ${definition.items.length}`];
  const nouns: Record<string, string> = { array: 'a list', record: 'a map', string: 'text', boolean: 'true, false' };
  return [nouns[definition.type] ?? `a ${definition.type}`];
}

/** The key of a map that spells `name`, apart from letter case. */
export function keyIn(map: object, name: string): string {
  return matchName(name, Object.keys(map)) ?? name;
}

export function childOf(parent: unknown, step: string | number): unknown {
  if (typeof parent !== 'object' || parent === null) return undefined;
  // A sweep's list may be long, and has no names to match.
  const key = Array.isArray(parent) ? step : keyIn(parent, String(step));
  return Object.hasOwn(parent, key) ? (parent as Record<string, unknown>)[key] : undefined;
}
