import { statSync } from 'node:fs';
import { BASE_CODES } from '@weft/formats/bam/reader';
import { Fasta } from '@weft/formats/fasta';
import { CramReference } from '@weft/formats/cram/reference';

/** Reads come in order, so only the sites under the longest are asked for again. */
const REMEMBERED_BASES = 2 ** 16;

let open: { readonly identity: string; readonly reference: CramReference } | undefined;

/** The FASTA at `path`. A thread keeps the last one open, so that it is indexed and verified once. */
export function threadReference(path: string): CramReference {
  const status = statSync(path, { throwIfNoEntry: false });
  const identity = [path, status?.ino, status?.size, status?.ctimeMs].join(' ');
  if (open?.identity !== identity) {
    closeReference();
    open = { identity, reference: new CramReference(new Fasta(path)) };
  }
  return open.reference;
}

/** BAM's code for the reference's base at a position of one contig; undefined where the FASTA has none. */
export type ReferenceBases = (position: number) => number | undefined;

/** Few files need it, so the FASTA is opened only when a base is asked for. Each is read once. */
export function referenceBases(path: string, contig: string): ReferenceBases {
  const known = new Map<number, number | undefined>();
  return (position) => {
    if (known.has(position)) return known.get(position);
    const { fasta } = threadReference(path);
    const name = fasta.nameOf(contig);
    const letter = name === undefined ? undefined : fasta.read(name, position - 1, position).at(0);
    if (known.size >= REMEMBERED_BASES) known.clear();
    known.set(position, letter && BASE_CODES[letter]);
    return known.get(position);
  };
}

/** Closes the FASTA that this thread keeps open, if there is one. */
export function closeReference(): void {
  open?.reference.fasta.close();
  open = undefined;
}
