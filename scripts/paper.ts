// npm run paper: the paper's experiments. Any arguments go to each `nomasim run`.
import { runStudies } from './studies.js';

runStudies('paper/', process.argv.slice(2));
