import { InputError } from '../../common/errors.js';
import { atLine, readChunks, type TextSource } from '../../input/text.js';
import type { TraceSettings } from '../../world/mobility/trace.js';

/** Where a mover is at one time. Between two samples it goes in a straight line. */
export interface Sample {
  id: string;
  time: number;
  x: number;
  y: number;
  /** In a format with time steps, the number of this sample's step. A mover is absent in steps that omit it. */
  step?: number;
  /** Where the sample stands in the file, if on one line. */
  line?: number;
  /** The time as the file has it, for messages. */
  written?: string;
}

/** What a reader learns of a file besides its samples. */
export interface TraceFacts {
  /** The file says that x is a longitude and y a latitude. */
  degrees?: boolean;
  /** How the file was read, where there was a choice. */
  remark?: string;
  /** The file is SUMO's ns-2 export, and the settings have no `presence`. The reader has emitted no samples. */
  parksCars?: boolean;
}

export interface TraceReader {
  title: string;
  /** Whether movers exist before their first sample and after their last, standing still. */
  lasting: boolean;
  /** Whether a mover may be in two places at one time, by jumping. */
  jumps: boolean;
  /** Whether the format itself says that each mover's fixes are one receiver's. */
  logged?: boolean;
  read(source: TextSource, settings: TraceSettings, emit: (sample: Sample) => void): Promise<TraceFacts>;
}

/** Copies a substring, which would otherwise keep its whole chunk of the file in memory. */
export function detached(text: string): string {
  return Buffer.from(text).toString();
}

/** Tags come in lower case, without a namespace prefix. */
interface XmlHandlers {
  open(tag: string, attributes: Record<string, string>, line: number): void;
  close(tag: string): void;
  text?: (text: string) => void;
}

/** Reads XML as a stream, and adds the file and the line to an InputError that a handler throws. */
export async function readXml(source: TextSource, handlers: XmlHandlers): Promise<void> {
  const { SaxesParser } = await import('saxes');
  const { file } = source;
  const parser = new SaxesParser();
  const tagOf = (name: string): string => name.slice(name.indexOf(':') + 1).toLowerCase();
  parser.on('opentag', ({ name, attributes }) =>
    atLine(file, parser.line, () => handlers.open(tagOf(name), attributes, parser.line)),
  );
  parser.on('closetag', ({ name }) => atLine(file, parser.line, () => handlers.close(tagOf(name))));
  if (handlers.text) {
    parser.on('text', handlers.text);
    parser.on('cdata', handlers.text);
  }
  parser.on('error', ({ message }) => {
    // Blank lines before the declaration are not well-formed, but harmless.
    if (message.includes('XML declaration must be at the start')) return;
    throw new InputError(`the XML is malformed: ${message.replace(/^\d+:\d+: /, '')}`, { file, line: parser.line });
  });
  for await (const chunk of readChunks(source)) parser.write(chunk);
  parser.close();
}
