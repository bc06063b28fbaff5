#!/usr/bin/env node
import { Console } from 'node:console';
import { withinAddressLimit } from '../campaign/execution/address-space.js';
import { errorCode, RunError } from '../common/errors.js';
import { offerApi } from '../plugins/api.js';
import { EXIT, exitCodeFor } from './printing.js';

/** Leaves once all is printed, whatever timers a plug-in has left behind. */
function exit(code: number): void {
  process.stderr.write('', () => process.stdout.write('', () => process.exit(code)));
}

// Standard output is for results. What a plug-in prints goes to standard error.
globalThis.console = new Console(process.stderr);
// A reader such as `head` may stop reading.
process.stdout.on('error', (error) => process.exit(errorCode(error) === 'EPIPE' ? EXIT.done : EXIT.failed));
process.on('uncaughtException', (error) => exit(exitCodeFor(error)));
process.once('beforeExit', () =>
  exit(exitCodeFor(new RunError('the plug-in never answered: it waits for something that cannot happen'))),
);

offerApi(() => import('../exports.js'));
withinAddressLimit(async () => (await import('./program.js')).runProgram(process.argv.slice(2)))
  .catch(exitCodeFor)
  .then(exit, exit);
