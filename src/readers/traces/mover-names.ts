import { quote, shortPath } from '../../common/errors.js';
import { detached, type TraceReader } from './reader.js';

/** Makes one mover of ids that are the same text in Unicode, and warns of ids that differ only in case or width. */
export function withComposedNames(reader: TraceReader): TraceReader {
  return {
    ...reader,
    read(source, settings, emit) {
      const spellings = new Map<string, string>();
      let warned = false;
      return reader.read(source, settings, (sample) => {
        const isAscii = /^[ -~]*$/.test(sample.id);
        const id = isAscii ? sample.id : sample.id.normalize('NFC');
        const folded = (isAscii ? id : id.normalize('NFKC')).toLowerCase();
        const first = spellings.get(folded);
        if (first === undefined) spellings.set(detached(folded), detached(id));
        else if (first !== id && !warned) {
          warned = true;
          source.warn(
            `the trace ${shortPath(source.file)} has the ids ${quote(first)} and ${quote(id)}, which differ only in case or width and are two users; if they are one, spell them alike`,
          );
        }
        emit(id === sample.id ? sample : { ...sample, id });
      });
    },
  };
}
