import { InputError, KeyError, type KeyPath, type Place } from '../../common/errors.js';
import { looseName } from '../../input/suggest.js';
import type { YamlDocument } from '../../input/yaml.js';
import { withAssigned } from './inheritance.js';
import { dottedPath, resolvePath, type EntryNamer } from './paths.js';

/** Where a change came from: a flag as it was typed, or a place in the file. */
type Origin = string | Place;

/** The places that one origin wrote, by `placeName`. A flag may write into every value of a long sweep. */
interface Edit {
  places: Set<string>;
  origin: Origin;
}

/** A path as text, such that the text of a path begins with that of each of its ancestors. */
function placeName(path: KeyPath): string {
  return path.map((step) => `${JSON.stringify(looseName(String(step)))}.`).join('');
}

export function faultAt(origin: Origin, reason: string): InputError {
  return typeof origin === 'string' ? new InputError(`${origin}: ${reason}`) : new InputError(reason, origin);
}

/** A scenario's settings with the changes made to them, so that a fault is blamed on whatever wrote the value. */
export class Draft {
  constructor(
    readonly document: YamlDocument,
    private readonly nameOf: EntryNamer,
    readonly tree: unknown = document.value,
    private readonly edits: Edit[] = [],
  ) {}

  resolve(dotted: string, origin: Origin): KeyPath {
    try {
      return resolvePath(this.tree, dotted, this.nameOf);
    } catch (error) {
      throw error instanceof InputError ? faultAt(origin, error.reason) : error;
    }
  }

  /** Where a dotted path leads, if anywhere. */
  find(dotted: string): KeyPath | undefined {
    try {
      return resolvePath(this.tree, dotted, this.nameOf);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** Whether two dotted paths both lead somewhere, and to places that pass `test`. */
  relates(one: string, test: (one: KeyPath, other: KeyPath) => boolean, other: string): boolean {
    const [first, second] = [this.find(one), this.find(other)];
    return first !== undefined && second !== undefined && test(first, second);
  }

  with(path: KeyPath, value: unknown, origin: Origin): Draft {
    return this.withAll([{ path, value }], origin);
  }

  withAll(changes: { path: KeyPath; value: unknown }[], origin: Origin): Draft {
    const tree = changes.reduce((changed, { path, value }) => withAssigned(changed, path, value), this.tree);
    const places = new Set(changes.map(({ path }) => placeName(path)));
    return new Draft(this.document, this.nameOf, tree, [...this.edits, { places, origin }]);
  }

  originOf(path: KeyPath, ofKey: boolean = false): Origin {
    const own = placeName(path);
    const around = [own, ...path.map((_, depth) => placeName(path.slice(0, depth)))];
    const edit = this.edits.findLast(
      ({ places }) =>
        around.some((name) => places.has(name)) || (ofKey && [...places].some((name) => name.startsWith(own))),
    );
    return edit?.origin ?? this.document.locate(path, ofKey);
  }

  /** Runs `work`, and turns its KeyError into an InputError at the flag or line at fault, with `context` added. */
  async blame<T>(work: () => T | Promise<T>, context: string = ''): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof KeyError)) throw error;
      const subject = dottedPath(this.tree, error.path, this.nameOf) || 'the scenario';
      throw faultAt(this.originOf(error.path, error.ofKey), `${subject}: ${error.reason}${context}`);
    }
  }
}
