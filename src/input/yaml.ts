import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type Document } from 'yaml';
import { InputError, messageOf, type KeyPath, type Place } from '../common/errors.js';
import { LIMITS, overLimit } from '../common/limits.js';
import { looseName } from './suggest.js';

/** YAML text as plain values, and the way back from a value to its line. */
export class YamlDocument {
  readonly value: unknown;
  private readonly lines: LineCounter = new LineCounter();
  private readonly document: Document;

  constructor(
    text: string,
    readonly file: string,
  ) {
    // Text copied from a web page or a word processor has no-break spaces, which YAML does not take for spaces.
    const plain = text.replace(/[\u00a0\u2000-\u200a\u202f\u3000]/g, ' ');
    this.document = parseDocument(plain, {
      lineCounter: this.lines,
      prettyErrors: false,
      merge: true,
      logLevel: 'error',
    });
    const fault = [...this.document.errors, ...this.document.warnings].at(0);
    if (fault) {
      const cause = fault.code === 'MULTIPLE_DOCS' ? 'it holds more than one document' : fault.message;
      throw new InputError(`this is not valid YAML: ${cause}`, this.placeAt(fault.pos[0]));
    }
    try {
      this.value = this.document.toJS({ maxAliasCount: LIMITS.yamlAliases });
      JSON.stringify(this.value);
    } catch (error) {
      const cause = messageOf(error);
      if (cause.includes('Excessive alias'))
        throw new InputError(`the YAML expands ${overLimit('yamlAliases', 'aliases')}`, { file });
      const alias = /Unresolved alias.*: (.*)/.exec(cause)?.[1];
      const place = alias ? this.placeAt(plain.indexOf(`*${alias}`)) : { file };
      throw new InputError(
        `this is not valid YAML: ${cause.includes('circular') ? 'an alias lies inside its own anchor' : cause}`,
        place,
      );
    }
  }

  /** Where a value or its key stands; if it is not written, where the nearest thing around it does. */
  locate(path: KeyPath, ofKey: boolean = false): Place {
    let node: unknown = this.document.contents;
    let offset = isNode(node) ? (node.range?.[0] ?? 0) : 0;
    for (const [depth, step] of path.entries()) {
      if (isAlias(node)) node = node.resolve(this.document);
      let marker: unknown;
      if (isSeq(node)) marker = node = node.items[Number(step)];
      else if (isMap(node)) {
        const keyOf = ({ key }: { key: unknown }): string => String(isScalar(key) ? key.value : key);
        const pair =
          node.items.find((item) => keyOf(item) === step) ??
          node.items.find((item) => looseName(keyOf(item)) === looseName(String(step)));
        node = pair?.value;
        marker = (ofKey && depth === path.length - 1) || isMap(node) || isSeq(node) ? pair?.key : node;
      }
      if (!isNode(marker)) break;
      offset = marker.range?.[0] ?? offset;
    }
    return this.placeAt(offset);
  }

  private placeAt(offset: number): Place {
    const { line, col } = this.lines.linePos(offset);
    return { file: this.file, line: Math.max(1, line), column: Math.max(1, col) };
  }
}

/** Splits `KEY=VALUE`, and reads the value as YAML. */
export function parseAssignment(assignment: string): [key: string, value: unknown] {
  const [, key, text] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
  if (key === undefined) throw new InputError(`--set ${assignment}: write KEY=VALUE`);
  try {
    return [key.trim(), new YamlDocument(text, '').value];
  } catch (error) {
    throw error instanceof InputError ? new InputError(`--set ${assignment}: ${error.reason}`) : error;
  }
}
