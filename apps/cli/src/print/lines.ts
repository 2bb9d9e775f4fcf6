/** Names from users' files must not steer the terminal, so control characters are spelt out. */
function asText(line: string): string {
  return line.replace(
    /[^\P{Cc}\n\t]/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** Prints results, to standard output. */
export function printResult(...lines: readonly string[]): void {
  for (const line of lines) process.stdout.write(`${asText(line)}\n`);
}

/** Prints progress, warnings and closing lines, to standard error. */
export function printNote(...lines: readonly string[]): void {
  for (const line of lines) process.stderr.write(`${asText(line)}\n`);
}

/** Rows as lines, with each column as wide as its widest cell. */
export function columns(rows: readonly (readonly string[])[], indent = ''): string[] {
  const width = (column: number) => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) => (indent + row.map((cell, i) => cell.padEnd(width(i))).join('  ')).trimEnd());
}

/** Seconds in the unit that suits them. */
export function duration(seconds: number): string {
  if (seconds < 120) return `${seconds.toFixed(1)} s`;
  return seconds < 7200 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Bytes in the unit that suits them. */
export function size(bytes: number): string {
  if (bytes < 2 ** 30) return `${Math.ceil(bytes / 2 ** 20)} MB`;
  return bytes < 2 ** 40 ? `${(bytes / 2 ** 30).toFixed(1)} GB` : `${(bytes / 2 ** 40).toFixed(1)} TB`;
}

export function printWarning(message: string): void {
  printNote(`warning: ${message}`);
}
