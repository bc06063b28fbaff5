import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../src/common/package-info.js';

/** The first row is the header. Columns after the first `left` are flush right. */
export function table([header, ...rows]: string[][], left: number = Infinity): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [line(header), `|${header.map((_, k) => (k < left ? '---|' : '--:|')).join('')}`, ...rows.map(line)].join(
    '\n',
  );
}

/** Replaces what stands between `<!-- name -->` and `<!-- end -->` in a page of docs/findings. */
export function fillSection(page: string, name: string, text: string): void {
  const file = join(PACKAGE_ROOT, 'docs/findings', page);
  const section = new RegExp(`(?<=<!-- ${name} -->\\n)[^]*?(?=<!-- end -->)`);
  const before = readFileSync(file, 'utf8');
  if (!section.test(before)) throw new Error(`${page} has no section ${name}`);
  writeFileSync(
    file,
    before.replace(section, () => `\n${text}\n\n`),
  );
}
