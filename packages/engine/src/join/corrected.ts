import { counted, NO_CALL, type Warn } from '@weft/core';
import { matchRecords, openGenotypes, ownSites } from '@weft/formats/genotypes';
import { rewriteGenotypes } from '@weft/formats/vcf/rewriter';
import { VcfLineWriter } from '@weft/formats/vcf/writer';
import { evidenceCells, lacksData } from '@weft/reads';
import { checkUnchanged, PIECE, ploidyOf, readCellFindings, readRecords } from '@weft/store';
import { isImputation, storedPiece, type Job } from '../job/job.ts';
import { storedSiteList } from '../plan/site-lists.ts';
import type { Session } from '../session/session.ts';
import type { Corrections } from '../window/piece.ts';
import { CellFinder } from './cell-finder.ts';
import type { Outputs } from './outputs.ts';

const CORRECTED = { id: 'CORRECTED', description: 'Whether weft replaced or filled in the GT of the input' };
const FILLED = {
  id: 'FILLED',
  description: 'Whether the GT was missing from the input, and weft imputed it',
};
export const LINES_PER_BREATH = 4096;

/** `[site of the core][sample]`: the genotypes to put there, or NO_CALL. */
function callsIn(job: Job, index: number): Int8Array {
  const { core } = job.windows[index];
  const samples = job.cohort.samples.length;
  return readRecords(PIECE, storedPiece(job, index), (piece) => {
    if (piece.has('calls')) return new Int8Array(piece.bytes('calls').buffer);
    const corrections = piece.value('corrections') as Corrections;
    const all = new Int8Array((core.to - core.from) * samples).fill(NO_CALL);
    corrections.sites.forEach(
      (site, i) => (all[(site - core.from) * samples + corrections.samples[i]] = corrections.genotypes[i]),
    );
    return all;
  });
}

/** Matches the whole of the input, and not just the run's region, with the run's sites. */
async function matchInput({ request, cohort }: Job) {
  const { genotypes = '', map, mapUnit, founderGenotypes } = request;
  // Planning has given its warnings.
  const warn: Warn = () => undefined;
  const source = await openGenotypes(genotypes, { warn, map, mapUnit, founderGenotypes });
  if (!request.sites && !request.panels?.length) return ownSites(source);
  return matchRecords(source, storedSiteList(genotypes, cohort), warn);
}

/** What became of the genotypes that were offered to a copy. */
export interface Rewritten {
  readonly offered: number;
  /** Those that were written, and those of them that fill a gap. */
  readonly marked: number;
  readonly filled: number;
}

/** Copies the genotype input with a command's corrections, or a model's calls for its gaps. */
export async function writeCorrected(
  path: string,
  job: Job,
  outputs: Outputs,
  session: Session,
): Promise<Rewritten> {
  const [input] = job.cohort.evidence[0].inputs;
  checkUnchanged(input);
  const match = await matchInput(job);
  const finder = new CellFinder(job, (index) => callsIn(job, index));
  const file = outputs.add(new VcfLineWriter(path));
  const isFilling = isImputation(job);
  let [offered, marked, filled, unsettled] = [0, 0, 0, 0];
  let firstUnsettled: string | undefined;
  let found: ReturnType<CellFinder['at']>;
  const hasVoids = readCellFindings(job.cohort.calls ?? job.cohort.evidence[0])?.summary?.callsWithoutData;
  const cells = hasVoids ? evidenceCells(input.samples.length, { field: 'GT' }) : undefined;
  const lines = rewriteGenotypes(match, {
    voidedIn(record, pair) {
      if (!cells) return [];
      record.decode(cells, pair);
      return input.samples.map((sample, column) => sample >= 0 && lacksData(cells, column));
    },
    flag: isFilling ? FILLED : CORRECTED,
    onlyMissing: isFilling,
    genotypesAt(contig, site) {
      found = finder.at(match.sites.contigs[contig], site);
      const calls = found?.cells ?? [];
      const row = new Int8Array(
        input.samples.map((sample) => (sample < 0 ? NO_CALL : (calls[sample] ?? NO_CALL))),
      );
      const given = row.reduce((total, call) => total + Number(call !== NO_CALL), 0);
      offered += given;
      if (given === 0 && !(cells && isFilling)) found = undefined;
      return found && row;
    },
    ploidyAt() {
      if (!found) return undefined;
      const ploidy = ploidyOf(job.cohort, found.window);
      return input.samples.map((sample) => ploidy[sample] ?? 2);
    },
  });
  let written = 0;
  for await (const line of lines) {
    file.append(line);
    // A model's gaps are counted site by site.
    const each = isFilling ? (line.sites ?? 1) : 1;
    marked += each * (line.marked ?? 0);
    filled += each * (line.filled ?? 0);
    unsettled += line.unsettled ?? 0;
    if (line.unsettled) firstUnsettled ??= `${line.contig}:${line.start}`;
    if (++written % LINES_PER_BREATH === 0) await session.breathe();
  }
  if (unsettled > 0) {
    session.warn(
      `${path} keeps ${counted(unsettled, 'gap')} in records that hold several SNPs, the first at ${firstUnsettled}: no one pair of the ` +
        "record's alleles gives the genotypes of all its SNPs. To have them filled, split the input's records with bcftools norm --atomize.",
    );
  }
  return { offered, marked, filled };
}
