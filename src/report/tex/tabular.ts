// A table in LaTeX. It is no float, so that the paper gives it its caption and place.
import { sumSimple } from 'simple-statistics';
import { partsOf, widthsOf } from '../numbers.js';
import type { TextTable } from '../table.js';

/** What fits the 345 pt of LaTeX's article at \footnotesize, in characters. */
const LINE = 80;
/** The lines of a table's body that fit its page with room to spare. */
const PAGE = 44;
/** The capitals and digits of a code such as [U+4E2D] are this much wider than the average character. */
const CODE_WIDTH = 1.25;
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

/** A text's width as it is set, in characters. A character that LaTeX lacks takes the width of its code point. */
function widthOf(text: string, escape: Escape): number {
  const codes = escape(text).match(/\[U\+[0-9A-F]+\]/g) ?? [];
  return [...text].length + sumSimple(codes.map(({ length }) => CODE_WIDTH * length - 1));
}

/** Joins neighbouring parts for as long as they fit. */
function joined(parts: string[], separator: string, fits: (text: string) => boolean): string[] {
  const wholes: string[] = [];
  for (const part of parts) {
    if (wholes.length > 0 && fits(wholes.at(-1) + separator + part)) wholes.push(wholes.pop() + separator + part);
    else wholes.push(part);
  }
  return wholes;
}

/** Lines break at spaces, and within a word only if it is wider than any label may be. */
function linesOf(text: string, width: number, escape: Escape): string[] {
  const within =
    (most: number) =>
    (line: string): boolean =>
      widthOf(line, escape) <= most;
  const isWhole = within(Math.max(width, WIDEST.label));
  const words = text
    .split(' ')
    .filter(Boolean)
    .flatMap((word) => (isWhole(word) ? word : joined(word.match(/\P{M}\p{M}*|\p{M}+/gu)!, '', isWhole)));
  return joined(words, ' ', within(width));
}

function stacked(lines: string[], align: string, escape: Escape): string {
  // The braces keep a leading [ or * from being read as part of the line break before.
  const set = lines.map((line) => `{${escape(line)}}`);
  return set.length > 1 ? `\\begin{tabular}${align}${set.join('\\\\')}\\end{tabular}` : set.join('');
}

/** The columns, by index, in as many blocks as it takes for each to fit the line. */
function blocksOf({ columns }: TextTable, heads: string[][], rows: string[][], escape: Escape): number[][] {
  const longest = (texts: string[]): number => texts.reduce((most, text) => Math.max(most, widthOf(text, escape)), 0);
  const room = LINE - longest(rows.flatMap(([label]) => linesOf(label, WIDEST.label, escape)));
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

/** A row with any title above it, and how many lines they take. */
interface TexRow {
  tex: string;
  lines: number;
}

function rowsOf({ sections }: TextTable, block: number[], escape: Escape): TexRow[][] {
  return sections.map(({ title, rows }, section) => {
    const titles = linesOf(title, LINE - 4, escape).map(
      (line) => `\\multicolumn{${2 * block.length + 1}}{l}{\\itshape ${escape(line)}} \\\\*\n`,
    );
    const above = { tex: (section > 0 ? '\\addlinespace\n' : '') + titles.join(''), lines: titles.length + 0.5 };
    return rows.map(([label, ...cells], k) => {
      const lines = linesOf(label, WIDEST.label, escape);
      const tex = `${[stacked(lines, '[t]{@{}l@{}}', escape), ...block.map((column) => numbers(cells[column], escape))].join(' & ')} \\\\`;
      const own = { tex, lines: Math.max(1, lines.length) };
      return k > 0 ? own : { tex: above.tex + tex, lines: above.lines + own.lines };
    });
  });
}

/** The body in pieces that each fit a page. A section is split only if it is longer than that. */
function piecesOf(sections: TexRow[][]): string[] {
  const fits = (rows: TexRow[]): boolean => sumSimple(rows.map(({ lines }) => lines)) <= PAGE;
  const pieces: TexRow[][] = [[]];
  for (const rows of sections.flatMap((section) => (fits(section) ? [section] : section.map((row) => [row])))) {
    if (pieces.at(-1)!.length > 0 && !fits([...pieces.at(-1)!, ...rows])) pieces.push([]);
    pieces.at(-1)!.push(...rows);
  }
  return pieces.map((rows) => rows.map(({ tex }) => tex).join('\n'));
}

/**
 * A table that is longer than a page. It is a longtable where the document has that package and can use it, which is
 * outside floats and in one column. Anywhere else each piece is a tabular, and LaTeX breaks the page between them.
 */
function overPages(format: string, head: string, pieces: string[]): string {
  return String.raw`\def\tablehead{${head}}%
\def\tablestart{\noindent\begin{tabular}{${format}}\tablehead}\def\tableend{\bottomrule\end{tabular}}%
\def\tablebreak{\tableend\par\medskip\tablestart}%
\ifdefined\LTleft\ifinner\else\ifdim\columnwidth=\textwidth
\setlength\LTleft{0pt}\setlength\LTpre{0pt}\setlength\LTpost{0pt}\def\tablebreak{}\edef\tablenumber{\the\value{table}}%
\def\tablestart{\begin{longtable}{${format}}\tablehead\endhead\bottomrule\endfoot}%
\def\tableend{\end{longtable}\setcounter{table}{\tablenumber}}%
\fi\fi\fi
\tablestart
${pieces.join('\n\\tablebreak\n')}
\tableend`;
}

export function tabular(table: TextTable, escape: Escape): string {
  const heads = table.columns.map(({ title, unit }) => [
    ...linesOf(title, WIDEST.title, escape),
    ...linesOf(unit ? `(${unit})` : '', WIDEST.label, escape),
  ]);
  const allRows = table.sections.flatMap(({ rows }) => rows);
  const parts = blocksOf(table, heads, allRows, escape).map((block) => {
    const titles = block.map((k) => `\\multicolumn{2}{c}{${stacked(heads[k], '[b]{@{}c@{}}', escape)}}`);
    const head = `\\toprule\n${['Strategy', ...titles].join(' & ')} \\\\\n\\midrule`;
    const [format, pieces] = [`l${'r@{}l'.repeat(block.length)}`, piecesOf(rowsOf(table, block, escape))];
    if (pieces.length > 1) return `\\par\n${overPages(format, head, pieces)}`;
    return `\\noindent\n\\begin{tabular}{${format}}\n${head}\n${pieces[0]}\n\\bottomrule\n\\end{tabular}`;
  });
  const notes = table.notes.length > 0 ? `\n\\par\\smallskip\\noindent ${escape(table.notes.join(' '))}` : '';
  return `% Needs \\usepackage{booktabs}. A table longer than a page uses longtable, if that is loaded too.\n{\\footnotesize\\ifvmode\\smallskip\\fi${parts.join('\n\\par\\medskip')}${notes}\\par}\n`;
}
