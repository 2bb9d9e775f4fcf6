export { FIELDS, headerText, type Contig, type Field, type VcfHeader } from './header.ts';
export { encodeGenotypes, founderNamesIn, imputedFields, type GenotypeOptions } from './imputed.ts';
export { VcfJoiner } from './joiner.ts';
export { encodeLines, siteColumns } from './records.ts';
export { encodeFounders, encodeHaplotypes, FOUNDER_FIELDS } from './haplotypes.ts';
export { encodePileup, PILEUP_FIELDS, type Pileup } from './pileup.ts';
export { VcfLineWriter, type VcfLine } from './line-writer.ts';
