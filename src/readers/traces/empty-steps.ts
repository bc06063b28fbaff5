import { shortPath } from '../../common/errors.js';
import type { TraceReader } from './reader.js';

/**
 * SUMO's own CSV has no row for a step with nobody on the road. This counts such steps, taking the shortest time
 * between two steps as their length. A table is read twice, so the length is known in the pass that is kept, and so
 * is whether its rows have left SUMO's order, in which case only their times can tell the steps.
 */
export function withEmptySteps(reader: TraceReader): TraceReader {
  let length = Infinity;
  let reordered = false;
  let origin: number | undefined;
  return {
    ...reader,
    read(source, settings, emit) {
      let [time, missing] = [NaN, 0];
      let [before, present] = [new Set<string>(), new Set<string>()];
      let gapStart: number | undefined;
      // The first pass may not have met the shortest step yet, and max_gap overrules the steps.
      let quiet = length === Infinity || settings.max_gap !== undefined;
      return reader.read(source, settings, (sample) => {
        if (sample.step === undefined) return emit(sample);
        if (sample.time !== time) {
          const elapsed = sample.time - time;
          if (elapsed) length = Math.min(length, Math.abs(elapsed));
          reordered ||= elapsed < 0;
          gapStart = elapsed > 1.5 * length ? time : undefined;
          if (gapStart !== undefined) missing++;
          [time, before, present] = [sample.time, present, new Set()];
        }
        origin ??= time;
        if (reordered) return emit({ ...sample, step: Math.round((time - origin) / length) });
        present.add(sample.id);
        if (!quiet && gapStart !== undefined && before.has(sample.id)) {
          quiet = true;
          source.warn(
            `the trace ${shortPath(source.file)} has steps of ${+length.toFixed(6)} s but none between ${gapStart} and ${time} s, so its users are absent then; set max_gap to keep them through such gaps`,
          );
        }
        emit({ ...sample, step: sample.step + missing });
      });
    },
  };
}
