/** One value of a table. `undefined` and NaN are written as `NA`. */
export type Cell = string | number | undefined;

const SIGNIFICANT_DIGITS = 6;
const ESCAPES: Readonly<Record<string, string>> = { '\t': '\\t', '\n': '\\n', '\r': '\\r' };
/** A spreadsheet runs what begins so, unless it is a number or a lone sign. */
const FORMULA = /^(?:[=@"]|[+-](?!$|[\d.]+(?:e[+-]?\d+)?$))/i;

/** A cell's text. A user's text can neither start a new cell or row, nor act as a formula. */
export function formatCell(cell: Cell): string {
  if (cell === undefined || Number.isNaN(cell)) return 'NA';
  if (typeof cell === 'number') {
    return String(Number.isInteger(cell) ? cell : Number(cell.toPrecision(SIGNIFICANT_DIGITS)));
  }
  const text = cell.replace(
    /\p{Cc}/gu,
    (control) => ESCAPES[control] ?? `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
  return FORMULA.test(text) ? `'${text}` : text;
}
