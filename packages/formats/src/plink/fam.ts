import { WeftError } from '@weft/core';
import { checkSampleNames } from '../lists/sample-names.ts';
import { lineError } from '../text/errors.ts';
import { readTable } from '../text/table.ts';

/** PLINK's two-part name of a sample. */
export interface PlinkName {
  readonly family: string;
  readonly individual: string;
}

/** The individual IDs; if those repeat across families, `FAMILY_INDIVIDUAL`, as in PLINK's own VCFs. */
export function plinkSampleNames(path: string, names: readonly PlinkName[]): string[] {
  if (names.length === 0) throw new WeftError(`${path} holds no samples. Copy or make it again.`);
  const areUnique = new Set(names.map(({ individual }) => individual)).size === names.length;
  const samples = names.map(({ family, individual }) => (areUnique ? individual : `${family}_${individual}`));
  checkSampleNames(path, samples);
  return samples;
}

export async function readFamSamples(path: string): Promise<string[]> {
  const names = (await readTable(path, { minColumns: 5 })).map(({ line, cells }) => {
    if (cells.length >= 5) return { family: cells[0], individual: cells[1] };
    throw lineError(
      path,
      line,
      'a column is missing. Give family, individual, father, mother, sex and phenotype.',
    );
  });
  return plinkSampleNames(path, names);
}
