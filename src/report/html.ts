/** Text that is already markup. */
export class Html {
  constructor(readonly text: string) {}
}

type Fragment = Html | string | number | false | undefined | Fragment[];

function render(part: Fragment): string {
  if (part instanceof Html) return part.text;
  if (Array.isArray(part)) return part.map(render).join('');
  return part === false || part === undefined
    ? ''
    : String(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template in which every value is escaped, unless it is Html. So a user's text can only ever be text. */
export function markup(literals: TemplateStringsArray, ...parts: Fragment[]): Html {
  return new Html(literals.reduce((text, literal, k) => text + render(parts[k - 1]) + literal));
}

/** A value as JSON that cannot close the script element around it. */
export function inlineJson(value: unknown): Html {
  return new Html(JSON.stringify(value).replaceAll('<', '\\u003c'));
}
