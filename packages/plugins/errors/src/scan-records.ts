import {
  lowerBound,
  type CalledRecord,
  type Inputs,
  type RecordRow,
  type RecordScanner,
} from 'weft/plugin-kit';
import { RecordChecker, type RecordError } from './record-mendel.ts';
import { NONE } from './tables.ts';
import { byContig, CALLS, COUNTS, MENDEL_ERRORS, MISSING, type Tally } from './tally.ts';

/** The Mendel errors that the windows have listed, so that a record does not list them again. */
class Listed {
  readonly #samples: number;
  /** By contig: position times the number of samples, plus the child; ascending. */
  readonly #contigs = new Map<string, { keys: Float64Array; claimed: Uint8Array }>();

  constructor(tallies: readonly Tally[], samples: number) {
    this.#samples = samples;
    for (const [contig, own] of byContig(tallies)) {
      const keys = Float64Array.from(
        own.flatMap(({ mendel }) =>
          Array.from(
            mendel?.positions ?? [],
            (position, i) => position * samples + (mendel?.children[i] ?? 0),
          ),
        ),
      ).sort();
      this.#contigs.set(contig, { keys, claimed: new Uint8Array(keys.length) });
    }
  }

  /** Whether a window has listed the child's error at a site of this record. One row does not serve two records. */
  claim({ contig, sitePositions }: CalledRecord, child: number): boolean {
    const { keys, claimed } = this.#contigs.get(contig) ?? {};
    if (!keys || !claimed) return false;
    for (const position of sitePositions) {
      const key = position * this.#samples + child;
      for (let i = lowerBound(keys, key); keys[i] === key; i++) {
        if (claimed[i]) continue;
        claimed[i] = 1;
        return true;
      }
    }
    return false;
  }
}

/** A row of `mendel`. No haplotypes say who is wrong. */
function rowOf(record: CalledRecord, { trio }: RecordError, names: readonly string[]): RecordRow {
  const { calls, ploidy, id, alleles } = record;
  const callOf = (sample: number) => {
    if (sample < 0) return NONE;
    const [first, last] = calls.slice(2 * sample, 2 * sample + 2).sort();
    const own = ploidy[sample] === 1 && first === last ? [first] : [first, last];
    return own.map((allele) => (allele < 0 ? NONE : allele)).join('/');
  };
  const cells = [
    ...[trio.father, trio.mother].map((sample) => (sample < 0 ? NONE : names[sample])),
    ...[trio.child, trio.father, trio.mother].map(callOf),
    ...[NONE, NONE, NaN],
    ...[id, alleles[0], alleles.slice(1).join() || NONE],
  ];
  return { sample: trio.child, cells };
}

function countsOf({ calls, ploidy }: CalledRecord, errors: number): number[] {
  const counts = new Array<number>(COUNTS).fill(0);
  ploidy.forEach((copies, sample) => {
    if (copies > 0) counts[Math.min(calls[2 * sample], calls[2 * sample + 1]) < 0 ? MISSING : CALLS]++;
  });
  counts[MENDEL_ERRORS] = errors;
  return counts;
}

/** Finds the Mendel errors that the windows could not see: at records that are no site, and in half calls or third alleles. */
export function scanRecords(tallies: readonly Tally[], inputs: Inputs): RecordScanner<Tally> | undefined {
  const { samples, pedigree } = inputs;
  if (!pedigree?.some(({ sample, father, mother }) => sample >= 0 && Math.max(father, mother) >= 0))
    return undefined;
  const checker = new RecordChecker(inputs);
  const listed = new Listed(tallies, samples.length);
  const found = new Map<string, { bySample: Float64Array; positions: number[]; counts: number[] }>();
  return {
    add(record) {
      const errors = checker.errorsOf(record).filter(({ trio }) => !listed.claim(record, trio.child));
      if (errors.length === 0) return undefined;
      const own = found.get(record.contig) ?? {
        bySample: new Float64Array(COUNTS * samples.length),
        positions: [],
        counts: [],
      };
      found.set(record.contig, own);
      own.positions.push(record.position);
      own.counts.push(...countsOf(record, errors.length));
      for (const { implicated } of errors)
        for (const sample of implicated) own.bySample[COUNTS * sample + MENDEL_ERRORS]++;
      return { mendel: errors.map((error) => rowOf(record, error, samples)) };
    },

    finish(contigs) {
      const windows = byContig(tallies);
      return contigs.flatMap((contig): Tally[] => {
        const { bySample = new Float64Array(0), positions = [], counts = [] } = found.get(contig) ?? {};
        const ofRecords = {
          contig,
          samples: bySample,
          positions: Uint32Array.from(positions),
          sites: Float32Array.from(counts),
          parents: [],
          haploidHeterozygotes: 0,
          haplotypes: 0,
          ofRecords: { hasTrios: checker.hasTrios },
        };
        return [...(windows.get(contig) ?? []), ofRecords];
      });
    },
  };
}
