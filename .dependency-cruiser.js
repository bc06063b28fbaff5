// Data flows one way. Each folder of src/ may import the ones listed here, besides plugins/, input/ and common/.
const MAY_IMPORT = {
  plugins: [],
  engine: [],
  noma: [],
  strategies: ['noma', 'station', 'python'],
  world: ['engine'],
  station: ['engine', 'noma', 'world'],
  network: ['engine', 'noma', 'strategies', 'world', 'station'],
  simulation: ['engine', 'noma', 'strategies', 'world', 'station', 'network'],
  metrics: ['world', 'network', 'simulation'],
  readers: ['engine', 'world', 'network'],
  scenario: ['engine', 'readers', 'strategies', 'world', 'station', 'network', 'simulation', 'metrics'],
  campaign: ['engine', 'noma', 'strategies', 'world', 'station', 'network', 'simulation', 'metrics', 'scenario'],
  library: ['engine', 'noma', 'strategies', 'world', 'station', 'network', 'simulation', 'metrics', 'scenario'],
  check: ['engine', 'noma', 'strategies', 'world', 'station', 'network', 'simulation', 'scenario', 'library'],
  report: ['strategies', 'world', 'simulation', 'station', 'network', 'metrics', 'scenario', 'campaign'],
  python: [
    'engine',
    'noma',
    'strategies',
    'world',
    'station',
    'network',
    'simulation',
    'metrics',
    'scenario',
    'library',
  ],
};

export default {
  forbidden: [
    ...Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
      name: `imports-of-${folder}`,
      severity: 'error',
      from: { path: `^src/${folder}/` },
      to: { path: '^src/[^/]+/', pathNot: `^src/(${[folder, 'common', 'input', 'plugins', ...allowed].join('|')})/` },
    })),
    { name: 'leaves', severity: 'error', from: { path: '^src/common/' }, to: { path: '^src/(?!common/)' } },
    { name: 'input', severity: 'error', from: { path: '^src/input/' }, to: { path: '^src/(?!common/|input/)' } },
    {
      name: 'index-is-at-the-top',
      severity: 'error',
      from: { path: '^src/(?!cli/)[^/]+/' },
      to: { path: '^src/(index|exports)\\.ts$' },
    },
    // Imports of types count too, and so do those made during a run.
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true },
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
