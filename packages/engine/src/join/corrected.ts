import { lowerBound, NO_CALL, type Sites, type Warn } from '@weft/core';
import { matchRecords, openGenotypes, ownSites } from '@weft/formats/genotypes';
import { ContigSites } from '@weft/formats/sites';
import { rewriteGenotypes } from '@weft/formats/vcf/rewriter';
import { VcfLineWriter } from '@weft/formats/vcf/writer';
import { loadSites } from '../evidence/site-file.ts';
import { ploidyOf, storedPiece, type Job } from '../plan/job.ts';
import { listOf } from '../plan/site-lists.ts';
import type { Session } from '../session.ts';
import { checkUnchanged } from '../store/fingerprint.ts';
import { PIECE } from '../store/kinds.ts';
import { readRecords } from '../store/record-file.ts';
import type { Corrections } from '../window/piece.ts';
import type { Outputs } from './outputs.ts';

const FLAG = { id: 'CORRECTED', description: 'Whether weft replaced or filled in the GT of the input' };
const LINES_PER_BREATH = 4096;

/** Finds the corrections of a site, with the piece of one window in memory at a time. */
class CorrectionFinder {
  readonly #job: Job;
  /** For each contig's name, the indices of its windows. */
  readonly #windows = new Map<string, number[]>();
  #open?: { index: number; sites: Sites; corrections: Corrections };

  constructor(job: Job) {
    this.#job = job;
    job.windows.forEach(({ contig }, index) => {
      const { name } = job.cohort.contigs[contig];
      this.#windows.set(name, [...(this.#windows.get(name) ?? []), index]);
    });
  }

  /** The window that reports a site, and the samples and genotypes to put there. */
  at(sites: ContigSites, site: number) {
    const position = sites.positions[site];
    for (const index of this.#windows.get(sites.contig) ?? []) {
      const window = this.#job.windows[index];
      if (position < window.start || position > window.end) continue;
      const { sites: own, corrections } = this.#load(index);
      for (let i = lowerBound(own.positions, position); own.positions[i] === position; i++) {
        if (own.ref[i] !== sites.allele(site, 0) || own.alt[i] !== sites.allele(site, 1)) continue;
        const [from, to] = [0, 1].map((next) => lowerBound(corrections.sites, window.core.from + i + next));
        return {
          window,
          samples: corrections.samples.subarray(from, to),
          genotypes: corrections.genotypes.subarray(from, to),
        };
      }
    }
    return undefined;
  }

  #load(index: number) {
    if (this.#open?.index === index) return this.#open;
    const { contig, core } = this.#job.windows[index];
    const corrections = readRecords(
      PIECE,
      storedPiece(this.#job, index),
      (piece) => piece.value('corrections') as Corrections,
    );
    return (this.#open = { index, corrections, sites: loadSites(this.#job.cohort.sites, contig, core) });
  }
}

/** Matches the whole of the input, and not just the run's region, with the run's sites. */
async function matchInput({ request, cohort }: Job) {
  const { genotypes = '', map, founderGenotypes } = request;
  // Planning has given its warnings.
  const warn: Warn = () => undefined;
  const source = await openGenotypes(genotypes, { warn, map, founderGenotypes });
  if (!request.sites && !request.panels?.length) return ownSites(source);
  const contigs = cohort.contigs.map(({ sites }, i) =>
    ContigSites.from(loadSites(cohort.sites, i, { from: 0, to: sites })),
  );
  return matchRecords(source, listOf(genotypes, contigs), warn);
}

/** Copies the genotype input with a command's corrections applied. It gives their number. */
export async function writeCorrected(
  path: string,
  job: Job,
  outputs: Outputs,
  session: Session,
): Promise<number> {
  const [input] = job.cohort.evidence[0].inputs;
  checkUnchanged(input);
  const match = await matchInput(job);
  const finder = new CorrectionFinder(job);
  const columns = new Map(input.samples.map((sample, column) => [sample, column]));
  const file = outputs.add(new VcfLineWriter(path));
  let count = 0;
  let found: ReturnType<CorrectionFinder['at']>;
  const lines = rewriteGenotypes(match, {
    flag: FLAG,
    genotypesAt(contig, site) {
      found = finder.at(match.sites.contigs[contig], site);
      if (!found?.samples.length) return undefined;
      const { samples, genotypes } = found;
      const row = new Int8Array(input.samples.length).fill(NO_CALL);
      samples.forEach((sample, i) => (row[columns.get(sample) ?? -1] = genotypes[i]));
      count += samples.length;
      return row;
    },
    ploidyAt() {
      if (!found?.samples.length) return undefined;
      const ploidy = ploidyOf(job.cohort, found.window);
      return input.samples.map((sample) => ploidy[sample] ?? 2);
    },
  });
  let written = 0;
  for await (const line of lines) {
    file.append(line);
    if (++written % LINES_PER_BREATH === 0) await session.breathe();
  }
  return count;
}
