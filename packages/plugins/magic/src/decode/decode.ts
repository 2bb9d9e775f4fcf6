import type { DecodeRequest, GenotypeLikelihoods, Posteriors, TableRow, Window } from 'weft/plugin-kit';
import type { CrossParameters } from '../fit/fit.ts';
import { markerFlagAt } from '../fit/marker-flags.ts';
import type { Verdict } from '../fit/offspring-faults.ts';
import { altProbability, inheritedGenotypes, type Markers } from '../hmm/markers.ts';
import type { MagicOptions } from '../options.ts';
import { findSubfamilies } from '../population/subfamilies.ts';
import { founderHaplotypes, haplotypeNames } from '../population/founders.ts';
import type { Origin } from '../process/process.ts';
import type { Stretch } from './mosaic.ts';
import { decodeOffspring } from './offspring.ts';
import { OriginCollector } from './origins.ts';
import { familyRows, faultRow, markerRows, suspectRows } from './tables.ts';

/** The posteriors of offspring and of founders' samples, with whatever else is wanted. */
export function decodeCross(
  parameters: CrossParameters,
  window: Window<GenotypeLikelihoods>,
  { samples, options, wanted }: DecodeRequest<MagicOptions>,
): Posteriors {
  const { population, markers } = parameters;
  const siteCount = window.sites.positions.length;
  const names = haplotypeNames(population.founders);
  const probabilities = new Float32Array(3 * samples.length * siteCount);
  const dosages = wanted.founderDosages
    ? new Float32Array(samples.length * siteCount * names.length)
    : undefined;
  const partOf = (all: Float32Array, row: number) =>
    all.subarray((row * all.length) / samples.length, ((row + 1) * all.length) / samples.length);
  const listsOrigins = wanted.tables.includes('origins');
  const mosaics: Stretch[][] = samples.map(() => []);
  const listed: TableRow[][] = samples.map(() => []);

  const subfamilies = findSubfamilies(population, window, samples, options);
  const rowOf = new Map(samples.map((sample, row) => [sample, row]));
  const rows = subfamilies.map((subfamily) => subfamily.samples.flatMap((sample) => rowOf.get(sample) ?? []));
  const collectors = (wanted.phase || wanted.segments || dosages || listsOrigins ? subfamilies : []).map(
    (subfamily, i) =>
      new OriginCollector(
        subfamily,
        names,
        siteCount,
        listsOrigins,
        dosages && rows[i].map((row) => partOf(dosages, row)),
      ),
  );
  const usual: Verdict = { ...parameters.usualFaults, flag: 'ok' };
  const faults = new Map(parameters.faults);
  const faultsOf = (sample: number) => faults.get(window.samples[sample]) ?? usual;
  decodeOffspring(
    window,
    subfamilies,
    {
      markers,
      offspringError: options.offspringError,
      faultsOf,
      isMisplaced: (site) => markerFlagAt(parameters, site) === 'misplaced',
      isImpure: (sample) => faultsOf(sample).flag !== 'ok',
    },
    {
      probabilities,
      samples,
      ...(collectors.length > 0 && {
        origins: (subfamily, site, posterior, stride) => collectors[subfamily].add(site, posterior, stride),
      }),
    },
  );
  collectors.forEach((collector, subfamily) => {
    rows[subfamily].forEach((row, i) => {
      mosaics[row] = collector.mosaic(i);
      listed[row] = collector.listed?.[i] ?? [];
    });
  });

  const ofFounders = founderHaplotypes(population.founders);
  samples.forEach((sample, row) => {
    const founder = population.founders.members.findIndex((own) =>
      own.samples.includes(window.samples[sample]),
    );
    if (founder < 0) return;
    const origin = ofFounders[founder];
    const haplotypes = origin.slice(0, window.ploidy[sample]);
    writeFounder(markers, [origin[0], haplotypes[1] ?? origin[0]], partOf(probabilities, row));
    mosaics[row] = [{ from: 0, to: siteCount, origin, probability: 1 }];
    for (let site = 0; dosages && site < siteCount; site++) {
      for (const haplotype of haplotypes) dosages[(row * siteCount + site) * names.length + haplotype]++;
    }
  });

  const tables: Record<string, () => TableRow[]> = {
    origins: () => listed.flat(),
    suspects: () =>
      samples.flatMap((sample, row) =>
        suspectRows(window, sample, partOf(probabilities, row), options.suspectThreshold),
      ),
    offspring: () =>
      subfamilies
        .flatMap((subfamily) => subfamily.samples)
        .sort((a, b) => a - b)
        .map((sample) => faultRow(sample, faultsOf(sample))),
    markers: () => markerRows(parameters, window),
    families: () => familyRows(parameters, options),
  };
  return {
    probabilities,
    tables: Object.fromEntries(wanted.tables.map((name) => [name, tables[name]()])),
    ...(dosages && { founderDosages: dosages }),
    ...(wanted.phase && { phase: phaseOf(markers, mosaics, siteCount) }),
    ...(wanted.segments && {
      segments: samples.flatMap((sample, row) =>
        mosaics[row].map(({ origin, ...stretch }) => ({
          sample,
          ...stretch,
          origins: origin.slice(0, window.ploidy[sample]).map((haplotype) => names[haplotype]),
        })),
      ),
    }),
  };
}

function writeFounder(markers: Markers, [a, b]: Origin, probabilities: Float32Array): void {
  for (let site = 0; 3 * site < probabilities.length; site++) {
    probabilities.set(inheritedGenotypes(markers, site, a, b), 3 * site);
  }
}

function phaseOf(markers: Markers, mosaics: readonly (readonly Stretch[])[], siteCount: number): Uint8Array {
  const phase = new Uint8Array(mosaics.length * siteCount);
  mosaics.forEach((mosaic, row) => {
    for (const { from, to, origin } of mosaic) {
      for (let site = from; site < to; site++) {
        const first = altProbability(markers, site, origin[0]) > altProbability(markers, site, origin[1]);
        phase[row * siteCount + site] = Number(first);
      }
    }
  });
  return phase;
}
