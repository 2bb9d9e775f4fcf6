import { rmSync } from 'node:fs';
import { OutputFile, writeFailure } from '../../files/index.ts';

/** A finished index. */
export interface IndexFile {
  readonly suffix: '.tbi' | '.bai' | '.csi';
  readonly bytes: Uint8Array;
}

/** Commits `data` with its index beside it. At no moment does either lie beside an older run's other. */
export function commitWithIndex(data: OutputFile, index: IndexFile | undefined): void {
  if (data.isStream) return data.commit();
  let file: OutputFile | undefined;
  try {
    data.seal();
    if (index) {
      file = new OutputFile(data.path + index.suffix);
      file.write(index.bytes);
      file.seal();
    }
    for (const suffix of ['.tbi', '.bai', '.csi']) rmSync(data.path + suffix, { force: true });
    data.commit();
    file?.commit();
  } catch (error) {
    data.abort();
    file?.abort();
    throw writeFailure(data.path, error);
  }
}
