import { basename } from 'node:path';
import { WeftError, type Warn } from '@weft/core';
import { BamReader, type AlignmentHeader, type AlignmentReader, type Contig } from '@weft/formats/bam/reader';
import { isBgzf, readStart } from '@weft/formats/bgzf/reader';
import { threadReference } from './reference.ts';

/** What the header and the index of a BAM or CRAM say. */
export interface AlignmentFile {
  readonly path: string;
  readonly format: 'bam' | 'cram';
  readonly contigs: readonly Contig[];
  /** The SM of its read groups, each once; without any, the file's name. */
  readonly samples: readonly string[];
  /** The path of its index. */
  readonly index?: string;
}

function formatOf(path: string): AlignmentFile['format'] {
  const start = readStart(path, 1024);
  const text = start.toString('latin1', 0, 4);
  if (text === 'CRAM') return 'cram';
  if (isBgzf(start)) return 'bam';
  if (start.length === 0) throw new WeftError(`${path} is empty. Copy or make the file again.`);
  if (/^@[A-Z]{2}\t/.test(text))
    throw new WeftError(`${path} is SAM text. Make a BAM of it with \`samtools sort\`.`);
  throw new WeftError(`${path} is not a BAM or CRAM file, or its start is damaged. Check the list of files.`);
}

/** Opens a BAM or CRAM, by what it holds. Close it when done. */
export async function openAlignments(path: string, reference?: string): Promise<AlignmentReader> {
  if (formatOf(path) === 'bam') return new BamReader(path);
  // Its codecs take a while to load, which a run on BAMs is spared.
  const { CramReader } = await import('@weft/formats/cram/reader');
  return CramReader.open(path, reference === undefined ? undefined : threadReference(reference));
}

/** The samples of a file, and for each of its read groups an index into them. */
export function samplesOf(
  path: string,
  { readGroups }: AlignmentHeader,
): { names: string[]; ofGroup: number[] } {
  const named = new Set(readGroups.flatMap(({ sample }) => sample ?? []));
  const [only] = named;
  const fallback = named.size === 1 ? only : basename(path).replace(/(?<=.)\.(bam|cram)$/i, '');
  const names = [...new Set(readGroups.map(({ sample }) => sample ?? fallback))];
  return {
    names: names.length > 0 ? names : [fallback],
    ofGroup: readGroups.map(({ sample }) => names.indexOf(sample ?? fallback)),
  };
}

/** Reads a file's header, and checks that the file is whole at its end and that its index is its own. */
export async function scanAlignmentFile(path: string, warn: Warn): Promise<AlignmentFile> {
  const reader = await openAlignments(path);
  reader.close();
  const { header, index } = reader;
  if (index?.stale) {
    warn(
      `The index ${index.path} is older than ${path}. It still fits, so it is used; \`samtools index\` renews it.`,
    );
  }
  return {
    path,
    format: reader instanceof BamReader ? 'bam' : 'cram',
    contigs: header.contigs,
    samples: samplesOf(path, header).names,
    ...(index && { index: index.path }),
  };
}
