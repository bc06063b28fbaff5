import { Subject, type Observable } from 'rxjs';
import type { EpochRecord, RunListener, SlotRecord, UserRecord, WorldEvent } from './records.js';

/** What a run gives as it goes. Records from the warm-up are marked, not left out. */
export interface Streams {
  readonly events$: Observable<WorldEvent>;
  readonly epochs$: Observable<EpochRecord>;
  readonly slots$: Observable<SlotRecord>;
  readonly users$: Observable<UserRecord>;
}

/** A run's listener that feeds its streams. */
export class Broadcast implements Streams, RunListener {
  readonly events$: Subject<WorldEvent> = new Subject();
  readonly epochs$: Subject<EpochRecord> = new Subject();
  readonly slots$: Subject<SlotRecord> = new Subject();
  readonly users$: Subject<UserRecord> = new Subject();

  event(event: WorldEvent): void {
    this.events$.next(event);
  }

  epoch(epoch: EpochRecord): void {
    this.epochs$.next(epoch);
  }

  slot(slot: SlotRecord): void {
    this.slots$.next(slot);
  }

  user(user: UserRecord): void {
    this.users$.next(user);
  }

  complete(): void {
    for (const stream of [this.events$, this.epochs$, this.slots$, this.users$]) stream.complete();
  }
}
