export { FIELDS, headerText, type Contig, type Field, type VcfHeader } from './header.ts';
export { encodeGenotypes, imputedFields, type GenotypeOptions } from './imputed.ts';
export { VcfJoiner } from './joiner.ts';
export { encodeLines, siteColumns } from './records.ts';
