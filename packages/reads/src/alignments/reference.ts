import { statSync } from 'node:fs';
import { Fasta } from '@weft/formats/fasta';
import { CramReference } from '@weft/formats/cram/reference';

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

/** Closes the FASTA that this thread keeps open, if there is one. */
export function closeReference(): void {
  open?.reference.fasta.close();
  open = undefined;
}
