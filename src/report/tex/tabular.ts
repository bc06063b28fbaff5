// A table in LaTeX. It needs only booktabs, and is no float, so that the paper gives it its caption and place.
import { sumSimple } from 'simple-statistics';
import { partsOf, widthsOf } from '../numbers.js';
import type { TextTable } from '../table.js';

/** What fits the 345 pt of LaTeX's article at \footnotesize, in characters; and what fits its page, in rows. */
const LINE = 80;
const MOST_ROWS = 44;
/** A longer label or title is broken into lines. */
const WIDEST = { label: 36, title: 14 };

export type Escape = (text: string) => string;

/** A cell such as "-6.3 ± 1.6 †", as two columns that meet after the value, so that the ± line up. */
function numbers(cell: string, escape: Escape): string {
  const set = (text: string): string =>
    text
      .split(/([+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?| [†*])/)
      .map((part, k) => {
        if (k % 2 === 0) return escape(part);
        if (part.startsWith(' ')) return part === ' †' ? '$^\\dagger$' : '$^*$';
        return `$${part.replace(/e\+?(-?\d+)/, '{\\cdot}10^{$1}')}$`;
      })
      .join('');
  const [whole, decimals, rest] = partsOf(cell);
  return `${whole === '-' ? '--' : set(whole + decimals)} & ${set(rest).replace(/^ /, '~')}`;
}

function linesOf(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ').filter(Boolean)) {
    if (lines.length > 0 && lines.at(-1)!.length + word.length < width) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  return lines;
}

function stacked(lines: string[], align: string, escape: Escape): string {
  // The braces keep a leading [ or * from being read as part of the line break before.
  const set = lines.map((line) => `{${escape(line)}}`);
  return set.length > 1 ? `\\begin{tabular}${align}${set.join('\\\\')}\\end{tabular}` : set.join('');
}

/** The columns, by index, in as many blocks as it takes for each to fit the line. */
function blocksOf({ columns }: TextTable, heads: string[][], rows: string[][]): number[][] {
  const longest = (texts: string[]): number => texts.reduce((most, text) => Math.max(most, text.length), 0);
  const room = LINE - longest(rows.flatMap(([label]) => linesOf(label, WIDEST.label)));
  const widths = columns.map(
    (_, k) => 3 + Math.max(longest(heads[k]), sumSimple(widthsOf(rows.map((row) => row[k + 1])))),
  );
  const blocks: number[][] = [];
  for (const k of columns.keys()) {
    const last = blocks.at(-1);
    if (last && sumSimple([...last, k].map((column) => widths[column])) <= room) last.push(k);
    else blocks.push([k]);
  }
  return blocks;
}

export function tabular(table: TextTable, escape: Escape): string {
  const heads = table.columns.map(({ title, unit }) => [
    ...linesOf(title, WIDEST.title),
    ...(unit ? [`(${unit})`] : []),
  ]);
  const parts = blocksOf(
    table,
    heads,
    table.sections.flatMap(({ rows }) => rows),
  ).flatMap((block) => {
    const head = [
      'Strategy',
      ...block.map((k) => `\\multicolumn{2}{c}{${stacked(heads[k], '[b]{@{}c@{}}', escape)}}`),
    ].join(' & ');
    const lines = table.sections.flatMap(({ title, rows }, section) => {
      const set = rows.map(([label, ...cells]) =>
        [
          stacked(linesOf(label, WIDEST.label), '[t]{@{}l@{}}', escape),
          ...block.map((k) => numbers(cells[k], escape)),
        ].join(' & '),
      );
      const above = title
        ? linesOf(title, LINE).map(
            (line) => `\\multicolumn{${2 * block.length + 1}}{l}{\\itshape ${escape(line)}} \\\\\n`,
          )
        : [];
      return set.map(
        (row, k) => `${k === 0 ? (section > 0 ? '\\addlinespace\n' : '') + above.join('') : ''}${row} \\\\`,
      );
    });
    const pages = Array.from({ length: Math.ceil(lines.length / MOST_ROWS) }, (_, k) =>
      lines.slice(k * MOST_ROWS, (k + 1) * MOST_ROWS),
    );
    return pages.map((body) =>
      [
        `\\begin{tabular}{l${'r@{}l'.repeat(block.length)}}`,
        '\\toprule',
        `${head} \\\\`,
        '\\midrule',
        ...body,
        '\\bottomrule',
        '\\end{tabular}',
      ].join('\n'),
    );
  });
  const notes = table.notes.length > 0 ? `\n\\par\\smallskip\\noindent ${escape(table.notes.join(' '))}` : '';
  return `% Needs \\usepackage{booktabs}.\n{\\footnotesize\\ifvmode\\smallskip\\fi\\noindent\n${parts.join('\n\\par\\medskip\\noindent\n')}${notes}\\par}\n`;
}
