// Data flows one way. Each folder of src/ may import the ones listed here, besides input/ and common/.
const MAY_IMPORT = {
  input: [],
  engine: [],
  noma: [],
  strategies: ['noma'],
  world: ['engine'],
  station: ['engine', 'noma', 'world'],
  simulation: ['engine', 'noma', 'strategies', 'world', 'station'],
  metrics: ['simulation'],
  scenario: ['engine', 'strategies', 'world', 'station', 'simulation'],
  campaign: ['engine', 'noma', 'strategies', 'world', 'simulation', 'metrics', 'scenario'],
  library: ['engine', 'noma', 'strategies', 'world', 'station', 'simulation', 'metrics', 'scenario'],
  check: ['engine', 'noma', 'strategies', 'world', 'station', 'simulation', 'library'],
  report: ['metrics', 'campaign'],
};

/** The loader hands the whole package to a plug-in. */
const LOADER = '^src/strategies/plugin\\.ts$';

export default {
  forbidden: [
    ...Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
      name: `imports-of-${folder}`,
      severity: 'error',
      from: { path: `^src/${folder}/` },
      to: { path: '^src/[^/]+/', pathNot: `^src/(${[folder, 'common', 'input', ...allowed].join('|')})/` },
    })),
    { name: 'leaves', severity: 'error', from: { path: '^src/common/' }, to: { path: '^src/(?!common/)' } },
    { name: 'index-is-for-users', severity: 'error', from: { pathNot: LOADER }, to: { path: '^src/index\\.ts$' } },
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only', 'dynamic-import'] } },
    },
    {
      name: 'only-runtime-dependencies',
      severity: 'error',
      from: {},
      to: { dependencyTypes: ['npm-dev', 'npm-no-pkg', 'npm-unknown'], pathNot: '@types/' },
    },
    { name: 'resolvable', severity: 'error', from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};
