import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { digestOf } from './digest.js';
import { modulePath, PACKAGE_ROOT } from './package-info.js';

/** These folders and packages only show results or hand out work. All others, new ones too, count as deciding them. */
const NEUTRAL_FOLDERS = /^(report|cli)\//;
const NEUTRAL_PACKAGES = [
  '@expo-google-fonts/arimo',
  '@resvg/resvg-wasm',
  'cli-progress',
  'commander',
  'fastest-levenshtein',
  'fontkit',
  'pdfkit',
  'piscina',
  'svg-to-pdfkit',
  'vega',
  'vega-lite',
];
/** These are not bundled, so an installation may have other versions than the build had. */
const LOADED_AT_RUN_TIME = ['highs', 'iconv-lite', 'jiti', 'jschardet', 'jstat', 'proj4'];
const BUILT_DIGEST = 'dist/code-digest.txt';

function packageIn(folder: string): { version: string; dependencies: object } {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as ReturnType<typeof packageIn>;
}

/** Finds each package by its folder, since not every package exports its package.json. */
function installedVersions(root: string, names: string[]): Record<string, string | undefined> {
  const { resolve } = createRequire(join(root, 'package.json'));
  const versionOf = (name: string): string | undefined => {
    const home = resolve.paths(name)?.find((folder) => existsSync(join(folder, name, 'package.json')));
    return home && packageIn(join(home, name)).version;
  };
  return Object.fromEntries(names.map((name) => [name, versionOf(name)]));
}

/** The digest of the sources and bundled packages that decide results. Location and line endings do not change it. */
export function sourceDigest(root: string): string {
  const sources = readdirSync(join(root, 'src'), { recursive: true, encoding: 'utf8' })
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => /(^|\/)[^./][^/]*\.ts$/.test(path) && !NEUTRAL_FOLDERS.test(path))
    .map((path) => `src/${path}`);
  const texts = [...sources, 'asconfig.json']
    .sort()
    .map((path) => [path, readFileSync(join(root, path), 'utf8').replaceAll('\r\n', '\n')]);
  const bundled = Object.keys(packageIn(root).dependencies).filter(
    (name) => ![...NEUTRAL_PACKAGES, ...LOADED_AT_RUN_TIME].includes(name),
  );
  return digestOf([texts, installedVersions(root, bundled)]);
}

/** The build stores the digest in dist/, since an installed package has no sources. */
export function writeSourceDigest(): void {
  writeFileSync(join(PACKAGE_ROOT, BUILT_DIGEST), sourceDigest(PACKAGE_ROOT));
}

let known: string | undefined;

/** The digest of the running code that decides results. The sources and their build give the same digest. */
export function simulatorDigest(): string {
  return (known ??= digestOf([
    modulePath('index').endsWith('.ts')
      ? sourceDigest(PACKAGE_ROOT)
      : readFileSync(join(PACKAGE_ROOT, BUILT_DIGEST), 'utf8'),
    installedVersions(PACKAGE_ROOT, LOADED_AT_RUN_TIME),
  ]));
}
