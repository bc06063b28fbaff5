import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TOOLS } from './tools.js';

const NEEDS = {
  chromium: 'the report test in a browser: it needs Chromium on the PATH, or in CHROMIUM',
  slurm: 'the Slurm test: it needs a test cluster and NOMASIM_TEST_SLURM=1, as in .ci/run',
  octave: 'the Octave example: it needs octave',
  latex: 'the tests that compile LaTeX: they need pdflatex with booktabs',
  python: 'the Python example: it needs python3',
  numpy: 'the tests of .py strategies: they need Python with numpy',
  pandas: 'the pandas example: it needs pandas',
};

export default function setup() {
  const missing = Object.keys(NEEDS).filter((tool) => !TOOLS[tool]);
  if (missing.length > 0 && process.env.NOMASIM_TEST_ALL) throw new Error(`missing: ${missing.join(', ')}`);
  // Node would read these at each of some hundred starts, and no test goes on the network.
  delete process.env.NODE_EXTRA_CA_CERTS;
  const scratch = (process.env.NOMASIM_SCRATCH = realpathSync(mkdtempSync(join(tmpdir(), 'nomasim-test-'))));
  return () => {
    rmSync(scratch, { recursive: true, force: true });
    for (const tool of missing) console.log(`Skipped ${NEEDS[tool]}.`);
  };
}
