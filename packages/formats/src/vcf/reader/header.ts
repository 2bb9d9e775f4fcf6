import { WeftError } from '@weft/core';
import type { Contig } from '../../genotypes/source.ts';
import { checkSampleNames } from '../../lists/sample-names.ts';
import { lineError } from '../../text/errors.ts';
import type { TextLine } from '../../text/lines.ts';

export const FIXED_COLUMNS = ['#CHROM', 'POS', 'ID', 'REF', 'ALT', 'QUAL', 'FILTER', 'INFO'];

export interface VcfHeader {
  readonly metaLines: readonly string[];
  readonly contigs: readonly Contig[];
  readonly samples: readonly string[];
}

/** The kind and the keys of a line such as `##contig=<ID=1,length=9>`; undefined for a line of free text. */
export function parseMetaLine(line: string): { kind: string; keys: Map<string, string> } | undefined {
  const [, kind, body] = /^##(\w+)=<(.*)>\s*$/.exec(line) ?? [];
  if (!kind) return undefined;
  const pairs = body.matchAll(/(?:^|,) ?(\w+)=("(?:[^"\\]|\\.)*"|[^,]*)/g);
  return { kind, keys: new Map([...pairs].map(([, key, value]) => [key, value])) };
}

function samplesOf(path: string, { number, text }: TextLine): string[] {
  const columns = text.trimEnd().split('\t');
  const expected = [...FIXED_COLUMNS, 'FORMAT'].slice(0, Math.max(FIXED_COLUMNS.length, columns.length));
  if (expected.some((name, i) => columns[i]?.toUpperCase() !== name)) {
    throw lineError(
      path,
      number,
      `the header must name the columns ${expected.join(' ')}, with tabs between them.`,
    );
  }
  const samples = columns.slice(9).map((name) => name.trim());
  checkSampleNames(path, samples);
  return samples;
}

/** Reads the lines of a header, the last of which names the columns. */
export function parseVcfHeader(path: string, lines: readonly TextLine[]): VcfHeader {
  const last = lines.at(-1);
  if (!last) throw new WeftError(`${path} has no VCF header. Copy or make it again.`);
  if (!/^#CHROM/i.test(last.text)) {
    throw lineError(
      path,
      last.number,
      'the VCF header ends without its #CHROM line. Copy or make the file again.',
    );
  }
  const metaLines = lines.map(({ text }) => text).filter((text) => text.startsWith('##'));
  const contigs = metaLines.map(parseMetaLine).flatMap((meta) => {
    const name = meta?.kind === 'contig' ? meta.keys.get('ID') : undefined;
    const length = Number(meta?.keys.get('length'));
    return name ? [{ name, ...(length > 0 && { length }) }] : [];
  });
  return { metaLines, contigs, samples: samplesOf(path, last) };
}
