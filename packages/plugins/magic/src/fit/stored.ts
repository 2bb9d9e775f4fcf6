// Version 1 of the saved parameters, which has other names for the founder haplotypes and their pairs.
import type { Markers } from '../hmm/markers.ts';
import type { Family } from '../population/family.ts';
import type { Population } from '../population/population.ts';
import type { ExchangeableProcess, ExplicitProcess, Process } from '../process/process.ts';
import type { CrossParameters } from './fit.ts';

type StoredProcess =
  | (Omit<ExchangeableProcess, 'haplotypes'> & { readonly labels: readonly number[] })
  | (Omit<ExplicitProcess, 'kind'> & { readonly kind: 'labelled' });

export interface StoredCross extends Omit<CrossParameters, 'population' | 'markers'> {
  readonly population: Omit<Population, 'families'> & {
    readonly families: readonly (Omit<Family, 'process'> & { readonly process: StoredProcess })[];
  };
  readonly markers: Omit<Markers, 'haplotypeCount' | 'altPairs'> & {
    readonly labels: number;
    readonly moments: Float32Array;
  };
}

function storedProcess(process: Process): StoredProcess {
  if (process.kind === 'explicit') return { ...process, kind: 'labelled' };
  const { haplotypes, ...junctions } = process;
  return { ...junctions, labels: haplotypes };
}

function openedProcess(process: StoredProcess): Process {
  if (process.kind === 'labelled') return { ...process, kind: 'explicit' };
  const { labels, ...junctions } = process;
  return { ...junctions, haplotypes: labels };
}

export function toStored({ population, markers, ...rest }: CrossParameters): StoredCross {
  const { haplotypeCount, altPairs, confusion, gaps } = markers;
  const families = population.families.map((family) => ({
    ...family,
    process: storedProcess(family.process),
  }));
  return {
    ...rest,
    population: { ...population, families },
    markers: { labels: haplotypeCount, moments: altPairs, confusion, gaps },
  };
}

export function fromStored({ population, markers, ...rest }: StoredCross): CrossParameters {
  const { labels, moments, confusion, gaps } = markers;
  const families = population.families.map((family) => ({
    ...family,
    process: openedProcess(family.process),
  }));
  return {
    ...rest,
    population: { ...population, families },
    markers: { haplotypeCount: labels, altPairs: moments, confusion, gaps },
  };
}
