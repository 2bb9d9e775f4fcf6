import { bimbamCompanions } from '../bimbam/index.ts';
import { bedCompanions } from '../plink/writer/index.ts';
import { statisticsPath } from '../posteriors/statistics-table.ts';

/** The formats in which genotypes are written. */
export type GenotypeFormat = 'vcf' | 'bcf' | 'bgen' | 'bed' | 'bimbam';

/** What users call each. */
export const FORMAT_NAMES: Readonly<Record<GenotypeFormat, string>> = {
  vcf: 'VCF',
  bcf: 'BCF',
  bgen: 'BGEN',
  bed: 'PLINK bed',
  bimbam: 'BIMBAM',
};

/** A bare `.geno` is not here, as EIGENSTRAT, LEA and ANGSD each mean a format of their own by it. */
const ENDINGS: readonly (readonly [RegExp, GenotypeFormat])[] = [
  [/\.bcf$/i, 'bcf'],
  [/\.bgen$/i, 'bgen'],
  [/\.bed$/i, 'bed'],
  [/\.(?:(?:bimbam|mean[._]genotypes?)(?:\.txt)?|geno\.txt)(?:\.gz)?$/i, 'bimbam'],
];

const OTHER_FORMATS = [
  ...['bcf', 'bgen', 'bed', 'bimbam', 'bim', 'fam', 'ped', 'map', 'tped', 'tfam', 'lgen', 'raw', 'traw'],
  ...[
    'pgen',
    'pvar',
    'psam',
    'gen',
    'sample',
    'hap',
    'haps',
    'legend',
    'impute2',
    'dose',
    'dosage',
    'mldose',
  ],
  ...['beagle', 'bgl', 'gprobs', 'glf', 'bref3', 'm3vcf', 'msav', 'sav', 'gds', 'hmp', 'hapmap', 'geno'],
  ...['eigenstratgeno', 'lfmm', '012', 'genepop', 'str', 'structure', 'arp', 'nex', 'nexus', 'phy', 'phylip'],
  ...['csv', 'csvr', 'tsv', 'txt', 'tab', 'xls', 'xlsx', 'json', 'yaml', 'rds', 'rda', 'rdata', 'parquet'],
  ...['h5', 'hdf5', 'zarr', 'vcz', 'npy', 'npz', 'fa', 'fasta', 'sam', 'bam', 'cram'],
];
const OTHER_ENDING = new RegExp(
  `(?:\\.hmp)?\\.(?:${OTHER_FORMATS.join('|')})(?:\\.b?gz)?$|\\.(?:zip|zst|bz2|xz)$`,
  'i',
);

/** The format that a file's name asks for. */
export function formatOf(path: string): GenotypeFormat {
  return ENDINGS.find(([ending]) => ending.test(path))?.[1] ?? 'vcf';
}

/** The ending of a name, if it promises another format than VCF. */
export function otherEndingOf(path: string): string | undefined {
  return [OTHER_ENDING, ...ENDINGS.map(([ending]) => ending)]
    .map((each) => each.exec(path)?.[0])
    .find(Boolean);
}

/** The files that are written beside a file of genotypes, other than its index. */
export function companionsOf(path: string, format = formatOf(path)): string[] {
  if (format === 'vcf' || format === 'bcf') return [];
  const own = { bgen: {}, bed: bedCompanions(path), bimbam: bimbamCompanions(path) }[format];
  return [...Object.values<string>(own), statisticsPath(path)];
}
