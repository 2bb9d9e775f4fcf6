import { Cells, type AllelePair } from '../../genotypes/cells.ts';
import { recordLocator, type RecordMatch } from '../../genotypes/match.ts';
import type { GenotypeRecord, GenotypeSource } from '../../genotypes/source.ts';
import { FIXED_COLUMNS, parseMetaLine } from '../reader/header.ts';
import { editLine } from './edit-line.ts';
import { plainLine } from './plain-line.ts';

type Genotypes = ArrayLike<number> | undefined;

export interface RewriteOptions {
  /** The FORMAT field that is 1 in each changed cell. */
  readonly flag: { readonly id: string; readonly description: string };
  /** Leaves every full call as it is. */
  readonly onlyMissing?: boolean;
  /** Tells of a record which samples' calls rest on no data. Those count as missing, and are never left to stand. */
  voidedIn?(record: GenotypeRecord, pair: AllelePair): readonly boolean[];
  /** Further `##` lines. */
  readonly headerLines?: readonly string[];
  /** For each of the source's samples the ALT count at a site, or `NO_CALL` to leave it. It is asked in file order. */
  genotypesAt(contig: number, site: number): Genotypes | Promise<Genotypes>;
  /** Each sample's ploidy at a site, which tells how to fill a GT that is a lone dot. */
  ploidyAt?(contig: number, site: number): ArrayLike<number> | undefined;
}

/** The header, or one record with the bases that it covers. */
export interface RewrittenLine {
  readonly text: Buffer;
  readonly contig?: string;
  readonly start?: number;
  readonly end?: number;
  /** The cells that got a new call. */
  readonly marked?: number;
}

async function contigNames(source: GenotypeSource): Promise<string[]> {
  const names = new Set<string>();
  for await (const batch of source.records()) for (const { contig } of batch) names.add(contig);
  return [...names];
}

async function header(source: GenotypeSource, { flag, headerLines = [] }: RewriteOptions): Promise<Buffer> {
  const lines = [...(source.metaLines ?? [])];
  if (!lines[0]?.startsWith('##fileformat')) lines.unshift('##fileformat=VCFv4.2');
  const declared = new Set(lines.map(parseMetaLine).map((meta) => `${meta?.kind} ${meta?.keys.get('ID')}`));
  const declare = (kind: string, id: string, rest = '') => {
    if (!declared.has(`${kind} ${id}`)) lines.push(`##${kind}=<ID=${id}${rest}>`);
  };
  // A VCF may leave contigs undeclared, which other programs warn of.
  if (source.format !== 'BCF')
    for (const name of await contigNames(source)) if (!/^<.+>$/.test(name)) declare('contig', name);
  declare('FORMAT', 'GT', ',Number=1,Type=String,Description="Genotype"');
  if (source.format === 'RABBIT CSV')
    declare('FORMAT', 'AD', ',Number=R,Type=Integer,Description="Allelic depths"');
  declare('FORMAT', flag.id, `,Number=1,Type=Integer,Description=${JSON.stringify(flag.description)}`);
  const columns = [...FIXED_COLUMNS, ...(source.samples.length > 0 ? ['FORMAT', ...source.samples] : [])];
  return Buffer.from(`${[...lines, ...headerLines, columns.join('\t')].join('\n')}\n`);
}

/** The last base of a record: that of REF, unless INFO gives an END. */
function endOf(line: Buffer, position: number, ref: string): number {
  const info = line.includes('END=') ? line.toString('latin1').split('\t', 8)[7] : '';
  return Math.max(position + ref.length - 1, Number(/(?:^|;)END=(\d+)/.exec(info)?.[1] ?? 0));
}

/**
 * Copies a genotype input of any format as a VCF, with some cells' GT replaced and marked. Every other record and
 * field stays as it was, and so does the order of each record's alleles.
 */
export async function* rewriteGenotypes(
  match: RecordMatch,
  options: RewriteOptions,
): AsyncGenerator<RewrittenLine> {
  const { source } = match;
  const { flag, onlyMissing = false } = options;
  const locate = recordLocator(match);
  const cells = new Cells(source.samples.length, ['AD']);
  yield { text: await header(source, options) };
  for await (const batch of source.records()) {
    for (const record of batch) {
      let text = record.vcfLine?.() ?? plainLine(record, source, cells);
      let marked = 0;
      // A record that stands for two sites has three alleles or more, and one site's count cannot settle its call.
      const located = locate(record);
      if (located.length === 1 && source.samples.length > 0) {
        const [{ contig, site, pair }] = located;
        const genotypes = await options.genotypesAt(contig, site);
        const alt = pair.alt < 0 || record.alleles[pair.alt].startsWith('<') ? -1 : pair.alt;
        const ref = pair.ref < 0 || record.alleles[pair.ref].startsWith('<') ? -1 : pair.ref;
        const ploidy = options.ploidyAt?.(contig, site);
        const voided = genotypes && options.voidedIn?.(record, pair);
        if (genotypes)
          ({ text, marked } = editLine(text, {
            genotypes,
            ploidy,
            pair: { ref, alt },
            onlyMissing,
            voided,
            flag: flag.id,
          }));
      }
      const { contig, position, alleles } = record;
      yield { text, marked, contig, start: position, end: endOf(text, position, alleles[0]) };
    }
  }
}
