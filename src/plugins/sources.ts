import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Jiti } from 'jiti';
import { digestOfBytes } from '../common/digest.js';
import type { WatchedInput } from '../common/file-digest.js';

/** Tells a file's path from a package's name. */
export const BY_PATH: RegExp = /^(\.{1,2}([\\/]|$)|[\\/]|[a-z]:[\\/]|file:)/i;

/** Spaces and comments. */
const GAP = String.raw`(?:\s|/\*(?:(?!\*/)[^])*\*/|//.*\n)*`;
const LITERAL = String.raw`(['"\x60])([^'"\x60\n]*)\1`;
const OWN_REQUIRE = /\b(\w+)\s*=\s*(?:\w+\.)?createRequire\b/g;

/** The literal paths that a text imports or requires, even where that happens only during a run. */
function importedPaths(text: string): string[] {
  const names = ['from', 'import', 'require', ...Array.from(text.matchAll(OWN_REQUIRE), ([, name]) => name)];
  const caller = String.raw`\b(?:${names.join('|')}|createRequire\([^()]*\))`;
  const pattern = new RegExp(String.raw`${caller}${GAP}(?:\(${GAP}(?:new URL\(${GAP})?)?${LITERAL}`, 'g');
  return Array.from(text.matchAll(pattern), ([, , specifier]) => specifier).filter((path) => BY_PATH.test(path));
}

/** The files that make up a plug-in's code. Each is read once, so that the bytes that run are those in the digest. */
export class Sources {
  private readonly files: Map<string, Buffer> = new Map();

  constructor(private readonly loader: Jiti) {}

  get inputs(): WatchedInput[] {
    return Array.from(this.files, ([file, bytes]) => ({ file, digest: digestOfBytes(bytes) }));
  }

  /** It does not depend on where the files lie. */
  get digest(): string {
    const hash = createHash('sha256');
    for (const bytes of this.files.values()) hash.update(`${bytes.length}:`).update(bytes);
    return hash.digest('hex');
  }

  /** Takes in a file and those that it imports by path, directly or not, and gives its bytes. */
  add(file: string): Buffer {
    const known = this.files.get(file);
    if (known) return known;
    const bytes = readFileSync(file);
    this.files.set(file, bytes);
    for (const specifier of importedPaths(bytes.toString())) {
      const found = this.loader.esmResolve(specifier, { parentURL: pathToFileURL(file).href, try: true });
      if (found) this.add(found.startsWith('file:') ? fileURLToPath(found) : found);
    }
    return bytes;
  }
}
