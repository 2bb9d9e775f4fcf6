/** A number, rounded, with its thousands set apart. `toLocaleString` would take longer to load than a small run. */
export function countOf(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** A count with its noun: `1 site`, `2,000 sites`. */
export function counted(count: number, noun: string): string {
  return `${countOf(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** The first few names, and how many more there are. */
export function listSome(names: readonly string[], most = 5): string {
  const more = names.length > most ? ` and ${countOf(names.length - most)} more` : '';
  return names.slice(0, most).join(', ') + more;
}
