import { spawnSync } from 'node:child_process';
import { findChromium } from '../../scripts/chromium.js';

const works = (program, ...args) => spawnSync(program, args).status === 0;

/** What some tests need besides Node. Each is falsy where it is missing. */
export const TOOLS = {
  chromium: findChromium(),
  // Asked for by name, so that no test submits jobs to a real cluster by accident.
  slurm: process.env.NOMASIM_TEST_SLURM && works('sbatch', '--version'),
  octave: works('octave', '--version'),
  latex: works('kpsewhich', 'booktabs.sty'),
  python: works('python3', '--version'),
  numpy: [process.env.NOMASIM_PYTHON ?? 'python3', '/usr/bin/python3'].find((python) =>
    works(python, '-c', 'import numpy'),
  ),
  pandas: ['python3', '/usr/bin/python3'].find((python) => works(python, '-c', 'import pandas')),
};
