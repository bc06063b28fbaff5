import { GROUPERS } from '../support/solving.js';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { startEpisode } from '../../src/library/episode.js';
import { Grouping } from '../../src/noma/grouping.js';
import { builtIns } from '../../src/strategies/built-ins.js';
import { load } from '../support/runs.js';

const RATES = [0.3, 1, 1, 2, 2, 4, 7];

// A rate that the link cannot carry is warned of in every run.
beforeEach(() => void vi.spyOn(process, 'emitWarning').mockReturnValue());

// nr-mcs sends each rate with the next entry of 3GPP TS 38.214, table 5.1.3.1-1. A rate that is not carried needs nothing.
describe.each([
  ['a gap', { model: 'shannon', gap: 10 }, RATES],
  ['a cap', { model: 'shannon', gap: 10, max_rate: 5 }, [0.3, 1, 1, 2, 2, 4, 0]],
  ['nr-mcs', { model: 'nr-mcs', gap: 10 }, [0.3066, 1.0273, 1.0273, 2.1602, 2.1602, 4.2129, 0]],
])('on a link with %s', (_, link, sent) => {
  const users = RATES.map((rate, k) => ({ name: `p${k}`, count: 1, qos: { rate } }));
  const cellOf = async (rates = RATES, radio = { link, evm: 0 }) => {
    const crowd = users.map((user, k) => ({ ...user, qos: { rate: rates[k] } }));
    return (await startEpisode(await load({ cell: { channels: 3 }, radio, users: crowd }))).cell;
  };
  const targets = sent.map((rate) => 10 * (2 ** rate - 1));
  /** The same users on a plain Shannon link, with the rates that need the same SINRs. */
  const twinOf = () =>
    cellOf(
      targets.map((target) => Math.log2(1 + target)),
      {},
    );
  const answerOf = async (name, cell) => {
    let state = 1;
    const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
    const answer = await (await builtIns[name].create({ random }))(cell);
    return answer.channels ? answer : { channels: answer };
  };

  test.each(GROUPERS)('%s, and Grouping, plan with the SINR targets', async (name) => {
    const [cell, twin] = [await cellOf(), await twinOf()];
    const { channels, diagnostics } = await answerOf(name, cell);
    const plain = await answerOf(name, twin);
    const { power } = twin.evaluate(plain.channels);
    expect(cell.evaluate(channels).power / power).toBeCloseTo(1, 8);
    expect(new Grouping(cell, channels).power() / power).toBeCloseTo(1, 8);
    if (name === 'optimal') expect(diagnostics.lower_bound_w / power).toBeCloseTo(1, 4);
  });
});
