import { gather, mergeFolders } from '../../campaign/campaign.js';
import { runWarnings } from '../../campaign/run-warnings.js';
import { OutputFolder } from '../../campaign/store/folder.js';
import { writeReport, type Format } from '../../report/report.js';
import { EXIT, printJson, warn } from '../printing.js';
import { printResults, resultsAsJson } from '../results-view.js';

export interface ReportFlags {
  out?: string;
  formats?: Format[];
  json?: boolean;
}

export async function report(folders: string[], flags: ReportFlags): Promise<number> {
  const out = new OutputFolder(flags.out ?? folders[0], warn);
  const results = await gather(out, mergeFolders(folders, out), (stored) => writeReport(stored, out, flags.formats));
  if (results.stored < results.planned)
    warn(`${results.planned - results.stored} of ${results.planned} runs are missing [missing-runs]`);
  runWarnings(results).forEach(warn);
  if (flags.json) printJson(resultsAsJson(results, true));
  else printResults(results, true);
  return EXIT.done;
}
