import type { GenotypeRecord } from '../genotypes/source.ts';
import type { Variant } from './site-log.ts';

/** A variant that may be a record of a VCF or BCF. */
export type MaybeRecord = Variant & Pick<GenotypeRecord, 'vcfLine'>;

/** The numbers of an INFO field; none if it is not there. It is slow, and meant for rare records. */
export function infoNumbers(record: MaybeRecord, key: string): number[] {
  const info = record.vcfLine?.().toString('latin1').split('\t', 8)[7] ?? '';
  const field = info.split(';').find((each) => each.startsWith(`${key}=`));
  const values = field?.slice(key.length + 1);
  return values?.split(',').map(Number) ?? [];
}

/** How long a symbolic ALT is, which tells it from another of its kind at the same position; 0 if not known. */
export function symbolicLength(record: MaybeRecord, alt: number): number {
  const lengths = infoNumbers(record, 'SVLEN');
  const length = Math.abs(lengths[lengths.length === 1 ? 0 : alt - 1]);
  return length || infoNumbers(record, 'END')[0] - record.position || 0;
}
