import { sharedArray, UNKNOWN_ALLELE, type Genotypes, type GenotypeWindow } from '@weft/core';
import type { ImputedPiece } from '@weft/reads';
import { EVIDENCE } from '../records/kinds.ts';
import { readRecords } from '../records/record-file.ts';
import { chunkName, chunksOf, ploidyOf, type Cohort } from './cohort.ts';
import { loadFrame, type WindowSelection } from './load-window.ts';

/** Imputed genotypes as they are stored. */
export interface GenotypeChunk {
  /** `[site][the file's sample][value]`: alleles, or numbers in {@link STEPS}. It is empty if there are none. */
  readonly values: Uint8Array | Uint16Array;
  readonly filters?: readonly string[];
}

export const FOUNDER_NAMES_RECORD = 'founders';

/** The steps of a probability or a copy, which hold four decimals exactly. */
const STEPS = 30_000;
const UNKNOWN = 0xffff;

export function packGenotypes({ values, filters }: ImputedPiece): GenotypeChunk {
  if (values instanceof Uint8Array) return { values, filters };
  const steps = new Uint16Array(values.length);
  for (let i = 0; i < steps.length; i++)
    steps[i] = values[i] >= 0 ? Math.min(2, values[i]) * STEPS + 0.5 : UNKNOWN;
  return { values: steps, filters };
}

/** Builds the window of a command, with all the run's samples, from their stored genotypes. */
export function loadGenotypeWindow(
  cohort: Cohort,
  selection: Pick<WindowSelection, 'contig' | 'span' | 'core' | 'samples'>,
): GenotypeWindow {
  const [stored] = cohort.evidence;
  const form = stored.form as Genotypes['form'];
  const { contig, span } = selection;
  const ploidy = ploidyOf(cohort, selection);
  const targets = stored.inputs[0].samples.map((sample) => (ploidy[sample] > 0 ? sample : -1));
  const window = loadFrame(cohort, selection);
  const filters = new Array<string>(span.to - span.from).fill('PASS');
  const genotypes = readRecords(EVIDENCE, stored, (file) => {
    const founderNames = file.value(FOUNDER_NAMES_RECORD) as string[];
    const width = { dosages: 1, probabilities: 3, haplotypes: 2, origins: founderNames.length }[form];
    const length = (span.to - span.from) * ploidy.length * width;
    const isAlleles = form === 'haplotypes';
    const values = isAlleles
      ? sharedArray(Uint8Array, length).fill(UNKNOWN_ALLELE)
      : sharedArray(Float32Array, length).fill(NaN);
    const scale = isAlleles ? 1 : STEPS;
    for (const { index, from, to } of chunksOf(span, stored.chunkSites)) {
      const chunk = file.value(chunkName(contig, index)) as GenotypeChunk;
      for (let site = Math.max(from, span.from); site < Math.min(to, span.to); site++) {
        filters[site - span.from] = chunk.filters?.[site - from] ?? 'PASS';
        let at = (site - from) * targets.length * width;
        for (let column = 0; column < targets.length && at < chunk.values.length; column++, at += width) {
          if (targets[column] < 0) continue;
          const target = ((site - span.from) * ploidy.length + targets[column]) * width;
          for (let k = 0; k < width; k++)
            if (chunk.values[at + k] !== UNKNOWN) values[target + k] = chunk.values[at + k] / scale;
        }
      }
    }
    return { form, values, ...(form === 'origins' && { founderNames }) } as Genotypes;
  });
  const sites = filters.every((filter) => filter === 'PASS') ? window.sites : { ...window.sites, filters };
  return { ...window, sites, genotypes };
}
