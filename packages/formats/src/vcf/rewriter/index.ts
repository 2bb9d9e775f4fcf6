import { Cells, type AllelePair } from '../../genotypes/cells.ts';
import { recordLocator, type RecordMatch } from '../../genotypes/match.ts';
import type { Located } from '../../genotypes/locate.ts';
import type { GenotypeRecord, GenotypeSource } from '../../genotypes/source.ts';
import { FIXED_COLUMNS, parseMetaLine } from '../reader/header.ts';
import { editLine, type EditedLine, type LineEdit } from './edit-line.ts';
import type { SiteEdit } from './joint-call.ts';
import { plainLine } from './plain-line.ts';

export { CONFIDENCE_FIELD, packPhase, phaseLine, type PhasedSite } from './phase-line.ts';

type Genotypes = ArrayLike<number> | undefined;

export interface RewriteOptions {
  /** The FORMAT field that is 1 in each changed cell. */
  readonly flag: { readonly id: string; readonly description: string };
  /** Leaves every full call as it is. */
  readonly onlyMissing?: boolean;
  /** Tells of a record which samples' calls rest on no data. Those count as missing. */
  voidedIn?(record: GenotypeRecord, pair: AllelePair): readonly boolean[];
  /** Further `##` lines. */
  readonly headerLines?: readonly string[];
  /** For each of the source's samples the ALT count at a site, or `NO_CALL` to leave it. It is asked in file order. */
  genotypesAt(contig: number, site: number): Genotypes | Promise<Genotypes>;
  /** Each sample's ploidy at a site, which tells how to fill a GT that is a lone dot. */
  ploidyAt?(contig: number, site: number): ArrayLike<number> | undefined;
}

/** The header, or one record with the bases that it covers. */
export interface RewrittenLine extends Partial<EditedLine> {
  readonly text: Buffer;
  readonly contig?: string;
  readonly start?: number;
  readonly end?: number;
  /** How many sites it holds. */
  readonly sites?: number;
}

async function contigNames(source: GenotypeSource): Promise<string[]> {
  const names = new Set<string>();
  for await (const batch of source.records()) for (const { contig } of batch) names.add(contig);
  return [...names];
}

/** The FORMAT field that a copy adds. */
interface AddedField {
  readonly id: string;
  readonly type?: 'Float';
  readonly description: string;
}

async function header(
  source: GenotypeSource,
  flag: AddedField,
  headerLines: readonly string[] = [],
): Promise<Buffer> {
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
  declare(
    'FORMAT',
    flag.id,
    `,Number=1,Type=${flag.type ?? 'Integer'},Description=${JSON.stringify(flag.description)}`,
  );
  const columns = [...FIXED_COLUMNS, ...(source.samples.length > 0 ? ['FORMAT', ...source.samples] : [])];
  return Buffer.from(`${[...lines, ...headerLines, columns.join('\t')].join('\n')}\n`);
}

/** The last base of a record: that of REF, unless INFO gives an END. */
function endOf(line: Buffer, position: number, ref: string): number {
  const info = line.includes('END=') ? line.toString('latin1').split('\t', 8)[7] : '';
  return Math.max(position + ref.length - 1, Number(/(?:^|;)END=(\d+)/.exec(info)?.[1] ?? 0));
}

/** What is to change in a record, if anything is. */
async function editOf(
  record: GenotypeRecord,
  located: readonly Located[],
  options: RewriteOptions,
): Promise<LineEdit | undefined> {
  const named = (allele: number) => (allele < 0 || record.alleles[allele].startsWith('<') ? -1 : allele);
  const sites: SiteEdit[] = [];
  let ploidy: LineEdit['ploidy'];
  for (const { contig, site, pair } of located) {
    const genotypes = await options.genotypesAt(contig, site);
    if (genotypes) ploidy ??= options.ploidyAt?.(contig, site);
    sites.push({ genotypes: genotypes ?? [], pair: { ...pair, ref: named(pair.ref), alt: named(pair.alt) } });
  }
  if (sites.every(({ genotypes }) => genotypes.length === 0)) return undefined;
  const voids = located.map(({ pair }) => options.voidedIn?.(record, pair) ?? []);
  const voided = voids[0].map((_, sample) => voids.every((own) => own[sample]));
  return { sites, ploidy, voided, onlyMissing: options.onlyMissing ?? false, flag: options.flag.id };
}

/** Copies a genotype input of any format as a VCF, with each line as `edit` gives it. */
export async function* copyRecords(
  match: RecordMatch,
  { flag, headerLines }: { readonly flag: AddedField; readonly headerLines?: readonly string[] },
  edit: (
    line: Buffer,
    record: GenotypeRecord,
    located: readonly Located[],
  ) => Promise<RewrittenLine> | RewrittenLine,
): AsyncGenerator<RewrittenLine> {
  const { source } = match;
  const locate = recordLocator(match);
  const cells = new Cells(source.samples.length, ['AD']);
  yield { text: await header(source, flag, headerLines) };
  for await (const batch of source.records()) {
    for (const record of batch) {
      const located = source.samples.length > 0 ? locate(record) : [];
      const edited = await edit(record.vcfLine?.() ?? plainLine(record, source, cells), record, located);
      const { contig, position, alleles } = record;
      yield {
        ...edited,
        sites: located.length,
        contig,
        start: position,
        end: endOf(edited.text, position, alleles[0]),
      };
    }
  }
}

/**
 * Copies a genotype input of any format as a VCF, with some cells' GT replaced and marked. Every other record and
 * field stays as it was, and so does the order of each record's alleles.
 */
export function rewriteGenotypes(match: RecordMatch, options: RewriteOptions): AsyncGenerator<RewrittenLine> {
  return copyRecords(match, options, async (line, record, located) => {
    const edit = await editOf(record, located, options);
    return edit ? editLine(line, edit) : { text: line };
  });
}
