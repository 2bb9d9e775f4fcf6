export { listNames, quote } from './errors.ts';
export { MAX_LINE_BYTES, readTextLines, type TextLine } from './lines.ts';
export { readTable, type Row, type TableOptions } from './table.ts';
