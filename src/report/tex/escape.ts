// Escapes text for plain LaTeX, pdfLaTeX included. Libraries for this write macros that need packages, like \cyrchar.

const GREEK =
  'α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ϑ vartheta ι iota κ kappa λ lambda μ mu µ mu ν nu ξ xi π pi ρ rho σ sigma ' +
  'ς varsigma τ tau υ upsilon φ varphi ϕ phi χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega';
const SYMBOLS =
  '± pm × times · cdot ÷ div ≤ leq ≥ geq ≠ neq ≈ approx ≪ ll ≫ gg ∼ sim ∝ propto ∞ infty ∈ in ∇ nabla ∂ partial → rightarrow ← leftarrow ↔ leftrightarrow ' +
  '↑ uparrow ↓ downarrow † dagger ∑ Sigma ∆ Delta ∗ ast ℓ ell √ surd';

const MATH = new Map<string, string>([
  ...Array.from(`${GREEK} ${SYMBOLS}`.matchAll(/(\S) (\w+)/g), ([, sign, name]): [string, string] => [
    sign,
    `\\${name}`,
  ]),
  ...[...'⁰¹²³⁴⁵⁶⁷⁸⁹'].map((sign, digit): [string, string] => [sign, `{}^{${digit}}`]),
  ...[...'₀₁₂₃₄₅₆₇₈₉'].map((sign, digit): [string, string] => [sign, `{}_{${digit}}`]),
  ...Object.entries({
    '<': '<',
    '>': '>',
    '|': '|',
    '−': '-',
    '°': '{}^\\circ',
    '′': "{}'",
    '\\': '\\backslash',
    '~': '\\sim',
  }),
]);

const TEXT = new Map<string, string>([
  ...[...'#$%&_{}'].map((sign): [string, string] => [sign, `\\${sign}`]),
  ...Object.entries({
    '^': '\\^{}',
    '`': '{`}',
    '‘': '{`}',
    '’': "'",
    '“': '``',
    '”': "''",
    '–': '--',
    '—': '---',
    '…': '\\ldots{}',
    '\u00a0': '~',
  }),
  ...Object.entries({ ß: 'ss', æ: 'ae', Æ: 'AE', ø: 'o', Ø: 'O', œ: 'oe', Œ: 'OE', ł: 'l', Ł: 'L', ı: 'i' }).map(
    ([sign, name]): [string, string] => [sign, `\\${name}{}`],
  ),
]);

/** Each combining mark's command in text, and in maths. */
const ACCENTS = new Map<string, [text: string, math?: string]>([
  ['\u0300', ['`', 'grave']],
  ['\u0301', ["'", 'acute']],
  ['\u0302', ['^', 'hat']],
  ['\u0303', ['~', 'tilde']],
  ['\u0304', ['=', 'bar']],
  ['\u0305', ['=', 'bar']],
  ['\u0306', ['u', 'breve']],
  ['\u0307', ['.', 'dot']],
  ['\u0308', ['"', 'ddot']],
  ['\u030a', ['r']],
  ['\u030b', ['H']],
  ['\u030c', ['v', 'check']],
  ['\u0327', ['c']],
]);

/** One letter with its marks; undefined if LaTeX has no way to set it. */
function glyph(whole: string): string | undefined {
  if (MATH.has(whole)) return `$${MATH.get(whole)}$`;
  const [base, ...marks] = whole.normalize('NFD');
  const isMath = MATH.has(base);
  let tex = MATH.get(base) ?? TEXT.get(base) ?? (/^[ -~]$/.test(base) ? base : undefined);
  for (const mark of marks) {
    const accent = ACCENTS.get(mark)?.[+isMath];
    tex = tex && accent && `\\${accent}{${tex}}`;
  }
  return tex && (isMath ? `$${tex}$` : tex);
}

/** Escapes text for LaTeX. A character that cannot be set is written as its code point, and added to `missing`. */
export function escaped(text: string, missing: Set<string>): string {
  return text
    .replace(/\s+/g, ' ')
    .replace(/(?<=^|[ (=])-(?=\d)/g, '−')
    .replace(/(^|[ (])"/g, '$1“')
    .replaceAll('"', '”')
    .replace(/\P{M}\p{M}*|\p{M}+/gu, (whole, at: number, all: string) => {
      // Hyphens side by side would become a dash.
      if (whole === '-' && all[at + 1] === '-') return '-{}';
      const tex = glyph(whole);
      if (tex === undefined) missing.add(whole);
      return (
        tex ??
        Array.from(whole, (one) => `[U+${one.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}]`).join('')
      );
    });
}
