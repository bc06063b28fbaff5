export default {
  testRunner: 'vitest',
  // Coverage already tells which tests reach a mutant, so Vitest need not follow the imports for each one.
  vitest: { configFile: 'vitest.mutants.config.js', related: false },
  mutate: ['src/{noma,station,network,metrics,simulation}/**/*.ts', 'src/campaign/{plan,keys}.ts'],
  coverageAnalysis: 'perTest',
  thresholds: { high: 95, low: 90, break: 90 },
  // A mutant that times out counts as killed, so a busy machine must not cause that. Most endless loops are found
  // sooner, by counting their turns.
  timeoutMS: 20_000,
  incremental: true,
  incrementalFile: '.mutants/incremental.json',
  tempDirName: '.mutants/sandbox',
  ignorePatterns: ['/.mutants', '/bench', '/docs/figures', '/output'],
  disableTypeChecks: false,
  reporters: ['clear-text', 'progress', 'html'],
  clearTextReporter: { reportTests: false, logTests: false },
  htmlReporter: { fileName: '.mutants/report.html' },
};
