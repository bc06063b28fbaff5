// Names of figures' files, which must differ on every file system, also one that ignores letter case.
import { digestOf } from '../../common/digest.js';
import { printable } from '../wording.js';

/** In characters, which leaves room for prefixes within the 255 bytes of a file's name. */
const LONGEST = 120;

/** A user's text as part of a name. One that is cut short ends in a digest of the whole, so that it stays its own. */
export function safeName(text: string): string {
  const encoded = encodeURIComponent(printable(text)).replaceAll('*', '%2A');
  if (encoded.length <= LONGEST) return encoded;
  return `${encoded.slice(0, LONGEST - 9).replace(/%.?$/, '')}-${digestOf(text).slice(0, 8)}`;
}

/** What is left of a name where letter case and the form of accents do not count. */
function folded(name: string): string {
  return name.normalize('NFD').toUpperCase().toLowerCase();
}

/** Gives each name once. A later one that would be the same file gets "-2", "-3" and so on. */
export function uniqueNames(): (name: string) => string {
  const taken = new Set<string>();
  return (name) => {
    let unique = name;
    for (let k = 2; taken.has(folded(unique)); k++) unique = `${name}-${k}`;
    taken.add(folded(unique));
    return unique;
  };
}
