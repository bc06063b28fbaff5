// Replaces the built command, and the modules that it starts, with bundles. Every process and worker otherwise spends
// half a second on loading many hundreds of small files. The library, dist/index.js, stays as the compiler left it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'rolldown';
import { locales } from 'zod';

const ENTRIES = ['cli/main', 'cli/worker', 'cli/slurm-task'];

// The digest of the simulator's code is part of every run's key.
const { writeSourceDigest } = await import(new URL('../dist/common/code-digest.js', import.meta.url).href);
writeSourceDigest();

/**
 * A plug-in is offered all of zod, of which half is messages in other languages. These are loaded only if they are read.
 * @type {import('rolldown').Plugin}
 */
const lazyLocales = {
  name: 'lazy-locales',
  load: {
    filter: { id: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ },
    handler: () =>
      [
        "import { createRequire } from 'node:module';",
        "const locale = (name) => () => createRequire(import.meta.url)('zod').locales[name]();",
        ...Object.keys(locales).map((name) => `export const ${name} = /* @__PURE__ */ locale('${name}');`),
      ].join('\n'),
  },
};

const { output } = await build({
  input: Object.fromEntries(ENTRIES.map((name) => [name, `dist/${name}.js`])),
  platform: 'node',
  plugins: [lazyLocales],
  // Vega only tries for canvas. The others load files of their own at run time, or serve only PDF and PNG figures.
  external: ['highs', 'jiti', 'piscina', 'pdfkit', 'svg-to-pdfkit', '@resvg/resvg-wasm', 'canvas'],
  // Under Node RxJS offers only CommonJS, from which unused operators cannot be left out.
  resolve: { alias: { rxjs: join(process.cwd(), 'node_modules/rxjs/dist/esm/index.js') } },
  // The chunks lie beside package-info.js, which finds the package's files from its own place.
  output: {
    dir: 'dist',
    chunkFileNames: 'common/chunk-[name]-[hash].js',
    comments: { legal: true, annotation: false, jsdoc: false },
  },
  logLevel: 'silent',
});

const packages = output
  .flatMap((file) => (file.type === 'chunk' ? file.moduleIds : []))
  .flatMap((id) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? []);

/** @type {(folder: string) => string} */
function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  /** @type {(pattern: RegExp) => string | undefined} */
  const read = (pattern) => {
    const file = readdirSync(folder).find((one) => pattern.test(one));
    return file && readFileSync(join(folder, file), 'utf8');
  };
  // A package with no licence file may end its README with the text.
  const text = read(/^licen[cs]e/i) ?? /^\W*licen[cs]e[^]*/im.exec(read(/^readme/i) ?? '')?.[0];
  return `== ${name} ${version} (${license})\n\n${text ?? `By ${author?.name ?? author}`}`;
}

writeFileSync('dist/THIRD-PARTY-LICENCES.txt', [...new Set(packages)].sort().map(noticeOf).join('\n\n'));
