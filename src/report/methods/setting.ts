// A scenario's values in words. What no sentence has read can be listed, so nothing is left unsaid.
import { basename } from 'node:path';
import type { Manifest } from '../../campaign/store/manifest.js';
import { listed } from '../../common/words.js';
import { parseNumber } from '../../input/numbers.js';
import { childOf, isMap } from '../../input/shapes.js';
import { valueAt } from '../../scenario/draft/paths.js';
import { oneLine } from '../../scenario/sweep/sweep.js';
import { grouped } from '../grouped.js';

/** A longer list of values is given by its ends. */
const MOST_LISTED = 8;

/** Joins items into a list with `word`, such as "or", before the last. */
function listedWith(word: string, items: string[]): string {
  return [items.slice(0, -1).join(', '), items.at(-1)].filter(Boolean).join(` ${word} `);
}

/** Keeps a shared unit only on the last text: "1 m/s" and "2 m/s" become "1" and "2 m/s". */
function withOneUnit(texts: string[]): string[] {
  const units = texts.map((text) => /^[\d.e+-]+( \S+)$/.exec(text)?.[1]);
  if (!units[0] || units.some((unit) => unit !== units[0])) return texts;
  return texts.map((text, k) => (k < texts.length - 1 ? text.slice(0, -units[0]!.length) : text));
}

/** Lists alternatives, as in "1, 2 or 4 m/s". A long list becomes a range if numeric, or else is cut in the middle. */
function oneOf(texts: string[]): string {
  const bare = withOneUnit([...texts, texts[0]]).slice(0, -1);
  if (texts.length <= MOST_LISTED) return listedWith('or', withOneUnit(texts));
  if (bare.some((text) => parseNumber(text) === undefined))
    return `${texts.slice(0, MOST_LISTED - 1).join(', ')} and so on to ${texts.at(-1)}`;
  const sorted = texts.toSorted((a, b) => parseFloat(a) - parseFloat(b));
  return withOneUnit([sorted[0], sorted.at(-1)!]).join(' to ');
}

function spelt(key: string): string {
  return key.replaceAll('_', ' ');
}

function inWords(value: unknown): string {
  if (Array.isArray(value)) {
    const items = value.map((item) => (typeof item === 'object' ? `(${inWords(item)})` : inWords(item)));
    return items.length > MOST_LISTED ? `${items.slice(0, 3).join(', ')} and ${items.length - 3} more` : listed(items);
  }
  if (!isMap(value))
    return oneLine(value ?? 'none')
      .replace(/(?<=\d) ?us$/, ' µs')
      .replace(/(?<=\d) ?deg$/, '°');
  const { uniform, exponential, lognormal, choice, weights } = value;
  const each = (list: unknown): string[] => withOneUnit((list as unknown[]).map(inWords));
  if (Array.isArray(uniform)) return `${each(uniform).join(' to ')} (uniform)`;
  if (exponential !== undefined) return `${inWords(exponential)} on average (exponential)`;
  if (isMap(lognormal))
    return `${inWords(lognormal.median)} in the median (log-normal, σ = ${inWords(lognormal.sigma)})`;
  if (Array.isArray(choice))
    return `${listedWith('or', each(choice))} (drawn ${weights ? `with weights ${inWords(weights)}` : 'evenly'})`;
  return listed(
    Object.entries(value).map(
      ([key, item]) => `${spelt(key)} ${isMap(item) ? `(${inWords(item)})` : `of ${inWords(item)}`}`,
    ),
  );
}

function isAbsent(value: unknown): boolean {
  return value === undefined || value === 'none' || (Array.isArray(value) && value.length === 0);
}

function isZero(value: unknown): boolean {
  // 0 dBm and 0 dBW are not zero: they are 1 mW and 1 W.
  return typeof value !== 'object' && /^0(\.0*)?\s*(?!dB[mW])([a-z%/]+)?$/i.test(oneLine(value));
}

export function isGiven(value: unknown): boolean {
  return value !== undefined;
}

const PARTLY = ' (at some sweep points)';

/** A model's words by its name; none for a plug-in. */
type WordsOf = (name: string) => string | undefined;

/** One place in the scenario, at each of the sweep points that have it. */
export class Setting {
  constructor(
    private readonly values: unknown[],
    private readonly plugins: Manifest['plugins'],
    private readonly path: string = '',
    private readonly said: Set<string> = new Set(),
  ) {}

  private with(values: unknown[], path: string = this.path): Setting {
    return new Setting(values, this.plugins, path, this.said);
  }

  at(dotted: string): Setting {
    return this.with(
      this.values.map((value) => valueAt(value, dotted.split('.'))),
      `${this.path}${dotted}.`,
    );
  }

  /** This setting at only the points where the test holds. */
  where(test: (value: unknown) => boolean): Setting {
    return this.with(this.values.filter(test));
  }

  get isEmpty(): boolean {
    return this.values.length === 0;
  }

  /** The words that `say` gives for the points that pass the test, marked if those are not all; empty if none does. */
  ifAny(test: (value: unknown) => boolean, say: (own: Setting) => string): string {
    const own = this.where(test);
    if (own.isEmpty) return '';
    return own.values.length < this.values.length ? say(own) + PARTLY : say(own);
  }

  is(value: unknown): boolean {
    return this.values.includes(value);
  }

  /** A list's items by name, each over the points that have it, with the words to add if some points do not. */
  items(nameOf: (item: unknown, position: number) => string): [name: string, item: Setting, where: string][] {
    const named = this.values
      .filter((value) => Array.isArray(value))
      .flatMap((list) => list.map((item: unknown, k) => ({ name: nameOf(item, k), item })));
    this.said.add(this.path);
    return grouped(named, ({ name }) => name).map((same) => [
      same[0].name,
      this.with(
        same.map(({ item }) => item),
        `${this.path}\0${same[0].name}.`,
      ),
      same.length < this.values.length ? PARTLY : '',
    ]);
  }

  /** Marks keys that need no words. */
  skip(...keys: string[]): this {
    for (const key of keys) this.said.add(`${this.path}${key}.`);
    return this;
  }

  /** The value in words, or all its swept values. `formOf` gives a template for a value, in which * stands for it. */
  text(formOf: (text: string) => string = () => '*'): string {
    this.said.add(this.path);
    const texts = [...new Set(this.values.map(inWords))];
    const forms = [...new Set(texts.map(formOf))];
    const phrases = forms.map((form) => {
      const own = texts.filter((text) => formOf(text) === form);
      const values = oneOf(own);
      return form.replace('*', () => values);
    });
    const count = texts.length > MOST_LISTED ? `, ${texts.length} values` : '';
    if (texts.length < 2 || phrases.join('') === '') return phrases.join('');
    return `${listedWith('or', phrases)} (swept${count})`;
  }

  private fill(part: string): string {
    return part.replace(/\{([^}]*)\}/g, (_, field: string) => {
      const [key, ...forms] = field.split('|');
      const cases = forms.map((form) => /^(.*?): (.*)$/.exec(form)!);
      return this.at(key).text((text) => cases.find(([, value]) => value === text || value === '*')?.[2] ?? '*');
    });
  }

  /** Fills in a template's optional part, in brackets, which has one field. Empty if that is absent or a plain 0. */
  private fillOptional(part: string): string {
    const [, key, cases] = /\{([^}|]*)(\|)?/.exec(part)!;
    const own = this.skip(key).at(key);
    if (own.values.every((value) => isAbsent(value) || (!cases && isZero(value)))) return '';
    const [, words, stop] = /^(.*?)(\.?)$/.exec(part)!;
    const isThere = (value: unknown): boolean => !isAbsent(valueAt(value, key.split('.')));
    return this.ifAny(isThere, (there) => there.fill(words)) + stop;
  }

  /** Fills in a text of the form of `Model.words`. */
  say(words: string): string {
    return words.replace(/\[([^\]]*)\]|[^[]+/g, (whole, optional?: string) =>
      optional === undefined ? this.fill(whole) : this.fillOptional(optional),
    );
  }

  /** Describes each model or strategy at this place in its own words. `noun` is what a plug-in is called instead. */
  model(wordsOf: WordsOf, noun: string, key: string = 'model'): string {
    return this.skip(key).ifAny(isGiven, (present) => present.models(wordsOf, noun, key));
  }

  private models(wordsOf: WordsOf, noun: string, key: string): string {
    const nameOf = (value: unknown): string => oneLine(childOf(value, key) ?? value);
    const texts = [...new Set(this.values.map(nameOf))].map((name) => {
      const [own, words] = [this.where((value) => nameOf(value) === name), wordsOf(name)];
      if (words !== undefined) return own.say(words);
      const { name: title = basename(name).replace(/\.\w+$/, ''), description } =
        this.plugins?.find(({ file }) => file === name) ?? {};
      const about = [description?.replace(/\.$/, ''), own.rest().join(', ')].filter(Boolean).join('; ');
      return `the custom ${noun} "${title}"${about && ` (${about})`}`;
    });
    // A model given by its name alone has no keys, so the whole place counts as said.
    if (!this.values.some(isMap)) this.said.add(this.path);
    return texts.length > 1 ? `either ${texts.join(', or ')} (swept)` : (texts[0] ?? '');
  }

  /** Each value under this place that nothing has read yet, as "key = value". */
  rest(prefix: string = ''): string[] {
    if (this.said.has(this.path) || this.values.every((value) => value === undefined)) return [];
    const maps = this.values.filter(isMap);
    if (maps.length === 0)
      return [`${prefix.slice(0, -1)} = ${this.with(this.values.map((value) => value ?? 'its default')).text()}`];
    const keys = [...new Set(maps.flatMap(Object.keys))];
    return keys.flatMap((key) =>
      this.with(
        maps.map((map) => map[key]),
        `${this.path}${key}.`,
      ).rest(`${prefix}${key}.`),
    );
  }
}
