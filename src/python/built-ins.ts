// The built-in strategies that a Python policy calls; python/nomasim/_built_in.py is the other side.
import { quote } from '../common/errors.js';
import { matchName, suggest } from '../input/suggest.js';
import { builtIns } from '../strategies/built-ins.js';
import type { Cell, Policy, StrategyContext } from '../strategies/contract.js';
import { areFactsOf } from './cells.js';
import type { WireFrame, WireReply } from './wire.js';

const NAMES = Object.keys(builtIns);

/** The cell with the gains that the policy has put in its own. */
function withGains(cell: Cell, gains: Float64Array): Cell {
  if (gains.length !== cell.gains.length) throw new Error('a built-in needs cell.gains to keep their shape');
  if (gains.every((gain, at) => gain === cell.gains[at])) return cell;
  if (!gains.every((gain) => gain > 0 && gain < Infinity))
    throw new Error('a built-in needs cell.gains to be finite and above 0');
  return { ...cell, gains, gain: (user, channel) => gains[user * cell.channels + channel] };
}

/** One cell's instances, each made when it is first called. */
export class BorrowedStrategies {
  private readonly policies: Map<unknown, Policy> = new Map();

  constructor(private readonly context: Omit<StrategyContext<unknown>, 'options'>) {}

  async reply(cell: Cell, { header: { instance, name, options }, arrays }: WireFrame): Promise<WireReply> {
    if (!this.policies.has(instance)) {
      const known = matchName(String(name), NAMES) as keyof typeof builtIns | undefined;
      if (!known) throw new Error(`there is no built-in strategy ${quote(name)}; ${suggest(String(name), NAMES)}`);
      this.policies.set(instance, await builtIns[known].create({ ...this.context, options }));
    }
    if (!areFactsOf(cell, arrays.facts))
      throw new Error(
        'the cell was edited before a built-in was called, which sees no edit but those to cell.gains; edit a copy',
      );
    const answer = await this.policies.get(instance)!(withGains(cell, arrays.gains));
    if ('groups' in answer) return [{ answer: { groups: answer.groups, powers: answer.powers } }];
    return [{}, { channels: 'channels' in answer ? answer.channels : answer }];
  }
}
