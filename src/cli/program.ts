import { Command, Option } from 'commander';
import type { Executor } from '../campaign/campaign.js';
import { InputError } from '../common/errors.js';
import { VERSION } from '../common/package-info.js';
import type { CheckFlags } from './commands/check.js';
import type { ReportFlags } from './commands/report.js';
import type { RunFlags } from './commands/run.js';
import type { SolveFlags } from './commands/solve.js';
import { collect, duration, figureFormats, shard, wholeNumber, type ScenarioFlags } from './flags.js';
import { EXIT } from './printing.js';

/** As the only argument, has the real ones read from stdin. Python uses it, as cmd.exe would act on them on Windows. */
const ARGUMENTS_ON_INPUT = '--arguments-on-stdin';

/** The first line of standard input, as a JSON list. What follows is left for the command to read. */
async function argumentsOnInput(): Promise<string[]> {
  const chunks: Buffer[] = [];
  for await (const chunk of process.stdin.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if (chunk.includes('\n')) break;
  }
  const input = Buffer.concat(chunks);
  const end = input.indexOf('\n') + 1;
  if (end === 0) throw new InputError(`${ARGUMENTS_ON_INPUT} needs a line with a JSON list on standard input`);
  process.stdin.unshift(input.subarray(end));
  return JSON.parse(input.toString('utf8', 0, end)) as string[];
}

function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  nomasim ${line}`).join('\n')}`;
}

function withScenarioFlags(command: Command): Command {
  return command
    .option('--set <KEY=VALUE>', 'change a key, by its dotted path; may be repeated', collect)
    .option('--strategy <NAME|FILE>', "replace the scenario's strategies; may be repeated", collect)
    .option('--seed <N>', "replace the scenario's seed", wholeNumber())
    .option('--replications <N>', "replace the scenario's number of replications", wholeNumber(1));
}

/**
 * Runs the command line, and returns the exit code. A command's code is loaded only when it is called.
 * `local` does the runs of this machine, in place of the pool of workers.
 */
export async function runProgram(given: string[], local?: Executor): Promise<number> {
  const args = given.length === 1 && given[0] === ARGUMENTS_ON_INPUT ? await argumentsOnInput() : given;
  let code: number = EXIT.done;
  const program = new Command('nomasim')
    .description('Simulates a NOMA cell or network over time, and compares strategies for grouping its users.')
    .version(VERSION)
    .exitOverride()
    .addHelpText(
      'after',
      examples('init my-study', 'run my-study/scenario.yaml', 'run highway --replications 10', 'help run'),
    )
    .addHelpText('after', '\nExit codes: 0 done; 1 some run failed; 2 bad input, nothing run; 130 interrupted.');

  withScenarioFlags(program.command('run'))
    .description('run a scenario: one run, a comparison or a sweep; stored runs are not done again')
    .argument('<SCENARIO>', "a YAML file, or a bundled scenario's name")
    .option('--out <DIR>', 'where the results go (default: output/<name>)')
    .option('--fresh', 'do the stored runs again')
    .option('--jobs <N>', 'runs at once (default: one for each core; 1 in a Slurm task)', wholeNumber(1))
    .option('--timeout <DURATION>', 'fail any run that takes longer, such as 10min', duration)
    .option('--snapshot <TIME>', 'save the first epoch from this time on, for solve; may be repeated', collect)
    .option('--shard <I/N>', 'do only the Ith of N shares of the runs, counting from 1', shard)
    .option('--slurm', 'do the runs as a Slurm job array, and wait for it')
    .option('--partition <NAME>', 'with --slurm: the partition')
    .option('--time <LIMIT>', "with --slurm: each task's time limit, as sbatch takes it")
    .option('--account <NAME>', 'with --slurm: the account')
    .option('--sbatch <OPTION>', 'with --slurm: any other option, as in --sbatch=--mem=4G; may be repeated', collect)
    .option('--tasks <N>', 'with --slurm: the most tasks in the array (default: 100)', wholeNumber(1))
    .option(
      '--formats <LIST>',
      "the plots' files, such as svg,pdf,png; tex adds tables for LaTeX (default: report.formats, or svg)",
      figureFormats,
    )
    .option('--no-report', 'write the tables only')
    .option('--quiet', 'print no progress')
    .addOption(new Option('--progress-lines', 'progress for a program to read').hideHelp())
    .option('--json', 'print the results as JSON')
    .addHelpText(
      'after',
      examples(
        'run rush-hour',
        'run scenario.yaml --strategy bellman-ford --strategy ./policy.ts',
        'run scenario.yaml --set time.epoch=20ms --set users.walkers.count=80',
        'run scenario.yaml --set "sweep.cell.channels=[20, 30, 40]"',
        'run scenario.yaml --slurm --partition short --time 30',
      ),
    )
    .action(
      async (scenario: string, flags: RunFlags) =>
        void (code = await (await import('./commands/run.js')).run(scenario, flags, local)),
    );

  program
    .command('solve')
    .description('group the users of one instant')
    .argument('<SNAPSHOT>', 'a JSON or CSV file of rates and gains')
    .option('--strategy <NAME|FILE>', 'a built-in or a plug-in', 'anneal')
    .option('--set <OPTION=VALUE>', 'an option of the strategy; may be repeated', collect)
    .option('--seed <N>', "for the strategy's random numbers", wholeNumber(), 1)
    .option('--json', 'print the result as JSON')
    .addHelpText('after', examples('solve snapshot.json', 'solve snapshot.csv --strategy greedy --set alpha=2 --json'))
    .action(
      async (snapshot: string, flags: SolveFlags) =>
        void (code = await (await import('./commands/solve.js')).solve(snapshot, flags)),
    );

  withScenarioFlags(program.command('check'))
    .description("print a resolved scenario and its run count, or try a plug-in's contract")
    .argument('<SCENARIO|PLUGIN>', 'a scenario, or a .ts, .js or .py file; for a plug-in, --set gives its options')
    .option('--uplink', 'try a strategy or a power control in the uplink, where each user has a limit of its own')
    .addHelpText('after', examples('check scenario.yaml', 'check policy.ts --set threshold=0.1'))
    .action(
      async (target: string, flags: CheckFlags) =>
        void (code = await (await import('./commands/check.js')).check(target, flags)),
    );

  program
    .command('report')
    .description('make the tables and the report from stored runs; several folders are merged')
    .argument('<DIR...>', 'output folders of one scenario')
    .option('--out <DIR>', 'where the merged results go (default: the first folder)')
    .option(
      '--formats <LIST>',
      "the plots' files, such as svg,pdf,png; tex adds tables for LaTeX (default: as the run had them)",
      figureFormats,
    )
    .option('--json', 'print the results as JSON')
    .addHelpText('after', examples('report output/rush-hour', 'report shard-1 shard-2 shard-3 --out merged'))
    .action(
      async (folders: string[], flags: ReportFlags) =>
        void (code = await (await import('./commands/report.js')).report(folders, flags)),
    );

  program
    .command('init')
    .description('write a scenario and a plug-in to start from; never overwrites')
    .argument('[DIR]', 'the folder', '.')
    .option('--python', 'write the policy in Python')
    .addHelpText('after', examples('init my-study', 'init my-study --python'))
    .action(async (folder: string, flags: { python?: boolean }) =>
      (await import('./commands/init.js')).init(folder, flags),
    );

  program
    .command('list')
    .description('list the strategies, models and bundled scenarios, with their options')
    .action(async () => (await import('./commands/list.js')).list());

  program
    .command('episodes', { hidden: true })
    .description("step episodes over the standard streams, for the Python package's Env")
    .argument('<SCENARIO>')
    .option('--set <KEY=VALUE>', 'change a key, by its dotted path; may be repeated', collect)
    .action(async (scenario: string, flags: ScenarioFlags) =>
      (await import('./commands/episodes.js')).episodes(scenario, flags),
    );

  await program.parseAsync(args.length > 0 ? args : ['--help'], { from: 'user' });
  return code;
}
