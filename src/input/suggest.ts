import { closest, distance } from 'fastest-levenshtein';

/** A name without its letter case, spaces, hyphens, underscores and typographic quotes. */
export function looseName(name: string): string {
  return name.toLowerCase().replace(/[\s_\u2010-\u2015\u2018-\u201e\u2212-]/g, '');
}

/** The known name that `name` spells, exactly or apart from case and separators. */
export function matchName(name: string, known: readonly string[]): string | undefined {
  if (known.includes(name)) return name;
  const matches = known.filter((candidate) => looseName(candidate) === looseName(name));
  return matches.length === 1 ? matches[0] : undefined;
}

/** The end of a message about an unknown name: the nearest known one, or else all of them. */
export function suggest(name: string, known: readonly string[]): string {
  if (known.length === 0) return 'there are none to choose from';
  const typed = name.slice(0, 100).toLowerCase();
  const nearest = closest(typed, known);
  const likely =
    distance(typed, nearest) <= Math.max(2, nearest.length / 3)
      ? nearest
      : known.find((candidate) => typed.length > 3 && (candidate.includes(typed) || typed.startsWith(`${candidate}_`)));
  return likely ? `did you mean "${likely}"?` : `choose from ${known.join(', ')}`;
}
