/** Joins the items as "a, b and c", leaving out those that are empty or undefined. */
export function listed(items: readonly (string | undefined)[]): string {
  const present = items.filter(Boolean);
  return [present.slice(0, -1).join(', '), present.at(-1)].filter(Boolean).join(' and ');
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
