export { formatCell, type Cell } from './cell.ts';
export { bedColumns, bedRow, TableWriter, writeTable, type TableOptions } from './writer.ts';
