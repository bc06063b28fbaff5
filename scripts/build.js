// Installs the dependencies and builds dist/, each only if it is missing or out of date. This is plain JavaScript,
// since it must run before anything is installed. It prints to standard error, to keep its callers' output clean.
import { execFileSync, execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** The AssemblyScript kernels, by the name of their WebAssembly file. */
const KERNELS = { anneal: 'src/strategies/anneal', fading: 'src/world/radio/fading' };

/** @type {{ stdio: ['ignore', number, number] }} */
const TO_STDERR = { stdio: ['ignore', 2, 2] };

/** @returns {boolean} Whether every direct dependency is there, in the version that the lockfile names. */
function isInstalled() {
  /** @type {(file: string) => any} */
  const read = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined);
  const { dependencies, devDependencies } = read('package.json');
  const locked = read('package-lock.json')?.packages;
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const version = read(`node_modules/${name}/package.json`)?.version;
    return version !== undefined && (!locked || version === locked[`node_modules/${name}`]?.version);
  });
}

/** @returns {string} A digest of all that the build reads. */
function sourceDigest() {
  const sources = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((path) => path.endsWith('.ts'));
  const hash = createHash('sha256');
  for (const file of [
    'package.json',
    'tsconfig.json',
    'tsconfig.build.json',
    'asconfig.json',
    'scripts/bundle.js',
    ...sources.sort().map((path) => join('src', path)),
  ]) {
    hash.update(file).update(readFileSync(file));
  }
  // The bundles, and the digest in the runs' keys, depend on the packages' versions.
  if (existsSync('package-lock.json')) hash.update(readFileSync('package-lock.json'));
  return hash.digest('hex');
}

if (!isInstalled())
  execSync('npm ci --include=dev --ignore-scripts --global=false --dry-run=false --no-audit --no-fund', TO_STDERR);

const STAMP = 'dist/.source-digest';
const digest = sourceDigest();
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== digest) {
  console.error('Building nomasim...');
  rmSync('dist', { recursive: true, force: true });
  try {
    for (const [name, folder] of Object.entries(KERNELS)) {
      const args = [`${folder}/kernel/index.ts`, '--outFile', `dist/${name}.wasm`];
      execFileSync(process.execPath, ['node_modules/assemblyscript/bin/asc.js', ...args], TO_STDERR);
    }
    execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], TO_STDERR);
    execFileSync(process.execPath, ['scripts/bundle.js'], TO_STDERR);
  } catch {
    // The compiler has said what is wrong.
    process.exit(1);
  }
  chmodSync('dist/cli/main.js', 0o755);
  writeFileSync(STAMP, digest);
}
