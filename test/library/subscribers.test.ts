import { simulate } from 'nomasim';
import { lastValueFrom, toArray } from 'rxjs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { load } from '../support/runs.js';

const users = [{ count: 5, qos: { rate: 2 } }];

test('a subscriber that edits an event does not lose the epoch that it asks for', async () => {
  const time = { duration: '6 ms', epoch: '2 ms', regroup_on: ['arrival'] };
  const run = simulate(await load({ time, users, events: [{ at: '3 ms', users: 'users', arrive: 1 }] }));
  run.events$.subscribe((event) => Object.assign(event, { type: 'edited' }));
  const epochs = await lastValueFrom(run.epochs$.pipe(toArray()));
  expect(epochs.map(({ time }) => time)).toEqual([0, 0.002, 0.003, 0.004]);
});

test("a subscriber that edits a user's record does not lose the warning of hidden users", async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockReturnValue();
  onTestFinished(() => vi.restoreAllMocks());
  const run = simulate(await load({ time: { duration: '6 ms' }, cell: { channels: 2, max_group_size: 1 }, users }));
  run.users$.subscribe((user) => Object.assign(user, { id: 'edited', slots: 0 }));
  await lastValueFrom(run.summary$);
  expect(warn.mock.calls.map(([text]) => text)).toContainEqual(
    expect.stringMatching(/hidden.*none" \[hidden-users\]$/),
  );
});
