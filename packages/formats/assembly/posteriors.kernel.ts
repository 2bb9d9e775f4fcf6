// The loops that touch every genotype on its way to a file. `src/posteriors/cell.ts` describes a cell.
export { quantise } from './posteriors/quantise';
export { summarise } from './posteriors/summarise';
export { formatCells } from './posteriors/vcf-cells';
