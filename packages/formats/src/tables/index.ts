export { formatCell, type Cell } from './cell.ts';
export { bedColumns, bedRow, tableLine, TableWriter, writeTable, type TableOptions } from './writer.ts';
