import { listSome, WeftError } from '@weft/core';
import type { RecordMatch } from '@weft/formats/genotypes';
import { PloidyJoiner, type ImputedPiece } from '@weft/reads';
import { EVIDENCE, isWhole, readCellFindings, type CellFindings, type EvidenceFile } from '@weft/store';

/** Gathers what the calls of a genotype file say of ploidy, and refuses the run's samples that have more than two copies. */
export class CalledPloidy {
  readonly #stored: EvidenceFile;
  readonly #check: (polyploids: Uint8Array) => void;
  readonly #joiners: PloidyJoiner[];
  readonly #polyploids: Uint8Array;

  constructor(stored: EvidenceFile, match: RecordMatch, { asDiploid }: { readonly asDiploid?: boolean }) {
    const { length } = match.source.samples;
    this.#stored = stored;
    this.#check = (polyploids) => asDiploid || refusePolyploids(polyploids, stored, match);
    this.#joiners = match.sites.contigs.map(() => new PloidyJoiner(length));
    this.#polyploids = new Uint8Array(length);
  }

  /** What an earlier run found, if it stored the file. */
  storedFindings(): CellFindings | undefined {
    const known = isWhole(EVIDENCE, this.#stored) ? readCellFindings(this.#stored) : undefined;
    if (known) this.#check(known.polyploids);
    return known;
  }

  add(contig: number, { stretches, polyploids }: Pick<ImputedPiece, 'stretches' | 'polyploids'>): void {
    this.#check(polyploids);
    this.#joiners[contig].add(stretches);
    polyploids.forEach((copies, sample) => (this.#polyploids[sample] ||= copies));
  }

  result(): Pick<CellFindings, 'polyploids' | 'ploidies'> {
    return { polyploids: this.#polyploids, ploidies: this.#joiners.map((joiner) => joiner.result()) };
  }
}

function refusePolyploids(polyploids: Uint8Array, { inputs }: EvidenceFile, { source }: RecordMatch): void {
  const refused = [...polyploids.keys()].filter(
    (sample) => polyploids[sample] > 0 && inputs[0].samples[sample] >= 0,
  );
  if (refused.length === 0) return;
  const copies = polyploids[refused[0]];
  const word = ['triploid', 'tetraploid', 'pentaploid', 'hexaploid'][copies - 3] ?? 'polyploid';
  throw new WeftError(
    `${source.path} has ${word} samples, whose calls have ${copies} alleles: ${listSome(refused.map((sample) => source.samples[sample]))}. ` +
      'weft models one or two copies. Leave them out with --samples, or give --as-diploid to reduce them to diploids.',
  );
}
