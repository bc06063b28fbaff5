import { InputError } from '../../common/errors.js';
import { atLine, readChunks, type TextSource } from '../../input/text.js';

/** Tags come in lower case, without a namespace prefix. */
export interface XmlHandlers {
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
