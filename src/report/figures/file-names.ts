// Names of figures' files, which must differ on every file system, also one that ignores letter case.
import { digestOf } from '../../common/digest.js';
import { printable } from '../wording.js';

/** The longest name, in characters. It leaves room for prefixes within the 255 bytes of a file's name. */
const LONGEST = 120;

/** Encodes a user's text for a file name. A text that is cut short ends in a digest of the whole, to stay unique. */
export function safeName(text: string): string {
  const encoded = encodeURIComponent(printable(text)).replaceAll('*', '%2A');
  if (encoded.length <= LONGEST) return encoded;
  return `${encoded.slice(0, LONGEST - 9).replace(/%.?$/, '')}-${digestOf(text).slice(0, 8)}`;
}

/** A name as a file system compares it if it ignores letter case and the Unicode form of accents. */
function folded(name: string): string {
  return name.normalize('NFD').toUpperCase().toLowerCase();
}

/** Returns a function that makes names unique, by adding "-2", "-3" and so on to those that would be the same file. */
export function uniqueNames(): (name: string) => string {
  const taken = new Set<string>();
  return (name) => {
    let unique = name;
    for (let k = 2; taken.has(folded(unique)); k++) unique = `${name}-${k}`;
    taken.add(folded(unique));
    return unique;
  };
}
