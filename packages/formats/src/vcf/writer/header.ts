import { WeftError } from '@weft/core';

/** A `##contig` line. */
export interface Contig {
  readonly name: string;
  readonly length?: number;
}

/** An `##INFO` or `##FORMAT` line. */
export interface Field {
  readonly kind: 'INFO' | 'FORMAT';
  readonly id: string;
  readonly number: string;
  readonly type: 'Integer' | 'Float' | 'String' | 'Flag';
  readonly description: string;
}

/** All that a VCF says before its records. */
export interface VcfHeader {
  /** None makes a sites-only file. */
  readonly samples: readonly string[];
  /** Every contig that has records, and any others. */
  readonly contigs: readonly Contig[];
  readonly fields: readonly Field[];
  /** The values of FILTER besides PASS. They come after the fields, which a BCF numbers in the same series. */
  readonly filters?: readonly { readonly id: string; readonly description: string }[];
  /** Lines of `##key=value`, such as `source` and the command. The values may be any text. */
  readonly meta?: Readonly<Record<string, string>>;
}

const field = (
  kind: Field['kind'],
  id: string,
  number: string,
  type: Field['type'],
  description: string,
) => ({
  kind,
  id,
  number,
  type,
  description,
});

/** The fields that weft writes. */
export const FIELDS = {
  EAF: field('INFO', 'EAF', 'A', 'Float', 'ALT frequency, estimated from the dosages'),
  INFO_SCORE: field('INFO', 'INFO_SCORE', '1', 'Float', 'IMPUTE information measure'),
  HWE: field('INFO', 'HWE', '1', 'Float', 'Exact Hardy-Weinberg p-value of the most probable genotypes'),
  ERC: field('INFO', 'ERC', '1', 'Float', 'Reads that show REF, weighted by quality'),
  EAC: field('INFO', 'EAC', 'A', 'Float', 'Reads that show ALT, weighted by quality'),
  PAF: field('INFO', 'PAF', 'A', 'Float', 'ALT frequency in the pile-up: EAC / (ERC + EAC)'),
  GT: field('FORMAT', 'GT', '1', 'String', 'Genotype'),
  GP: field(
    'FORMAT',
    'GP',
    'G',
    'Float',
    'Posterior probability of each genotype, from 0 to 1 as in VCF 4.3',
  ),
  DS: field('FORMAT', 'DS', 'A', 'Float', 'Expected number of ALT alleles'),
  HDS: field('FORMAT', 'HDS', '.', 'Float', 'Probability of ALT on each haplotype, in the order of GT'),
  HD: field('FORMAT', 'HD', '.', 'Float', 'Expected copies of each founder haplotype'),
  AD: field('FORMAT', 'AD', 'R', 'Integer', 'Fragments that show each allele'),
  PL: field('FORMAT', 'PL', 'G', 'Integer', 'Phred-scaled genotype likelihoods'),
} satisfies Record<string, Field>;

/** The header's lines. It refuses names that `format` cannot hold, rather than change them. */
export function headerText(
  { samples, contigs, fields, filters = [], meta = {} }: VcfHeader,
  format = 'VCF',
): string {
  checkSamples(samples, format);
  const columns = ['#CHROM', 'POS', 'ID', 'REF', 'ALT', 'QUAL', 'FILTER', 'INFO'];
  const lines = [
    // GP is on the scale of 4.3, but VCFtools refuses a file that declares that version.
    '##fileformat=VCFv4.2',
    '##FILTER=<ID=PASS,Description="All filters passed">',
    ...Object.entries(meta).map(([key, value]) => `##${key.replace(/[^\w.-]/g, '_')}=${metaValue(value)}`),
    ...contigs.flatMap((contig) => contigLines(contig, format)),
    ...fields.map(
      ({ kind, id, number, type, description }) =>
        `##${kind}=<ID=${id},Number=${number},Type=${type},Description=${quoted(description)}>`,
    ),
    ...filters.map(({ id, description }) => `##FILTER=<ID=${id},Description=${quoted(description)}>`),
    (samples.length > 0 ? [...columns, 'FORMAT', ...samples] : columns).join('\t'),
  ];
  return `${lines.join('\n')}\n`;
}

/** Percent-encodes what would end the line, and a leading `<`, which would open a structure. */
function metaValue(text: string): string {
  return text.replace(/\p{Cc}|^\s*</gu, encodeURIComponent) || '.';
}

function quoted(text: string): string {
  return `"${text.replace(/\p{Cc}/gu, encodeURIComponent).replace(/["\\]/g, '\\$&')}"`;
}

/** A name in angle brackets is that of a contig in an assembly file. CHROM can hold it, but no `##contig` line. */
function contigLines({ name, length }: Contig, format: string): string[] {
  const isBracketed = /^<.+>$/.test(name);
  const refuse = (fault: string, remedy = '') =>
    new WeftError(
      `A ${format} file cannot hold the contig name ${JSON.stringify(name)}, for ${fault}. Rename the contig in the inputs${remedy}.`,
    );
  if (/^$|^#|[\s\p{Cc},<>"]/u.test(isBracketed ? name.slice(1, -1) : name))
    throw refuse('it may have no space, comma, quote or leading #, and angle brackets only around the whole');
  if (isBracketed && format === 'BCF')
    throw refuse('its header must list every contig, and takes no angle brackets', ', or write a VCF');
  return isBracketed ? [] : [`##contig=<ID=${name}${length ? `,length=${length}` : ''}>`];
}

function checkSamples(samples: readonly string[], format: string): void {
  const seen = new Set<string>();
  for (const name of samples) {
    const refuse = (fault: string) =>
      new WeftError(
        `A ${format} file cannot hold the sample name ${JSON.stringify(name)}: ${fault}. Rename the sample.`,
      );
    if (name.trim() === '') throw refuse('it is blank');
    if (/\p{Cc}/u.test(name)) throw refuse('it has a tab or another control character');
    if (seen.has(name)) throw refuse('two samples have it');
    seen.add(name);
  }
}
