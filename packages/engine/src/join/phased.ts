import { counted } from '@weft/core';
import { openGenotypes, ownSites } from '@weft/formats/genotypes';
import { CONFIDENCE_FIELD, copyRecords, phaseLine } from '@weft/formats/vcf/rewriter';
import { VcfLineWriter } from '@weft/formats/vcf/writer';
import { checkUnchanged, PIECE, readRecords } from '@weft/store';
import { storedPiece, type CommandJob } from '../job/job.ts';
import type { Session } from '../session/session.ts';
import type { StoredPhasing } from '../window/phasing.ts';
import { carryAcross, type Orientation, type Seam } from '../window/seams.ts';
import { CellFinder } from './cell-finder.ts';
import { LINES_PER_BREATH } from './corrected.ts';
import type { Outputs } from './outputs.ts';

const phasingOf = (job: CommandJob, index: number) =>
  readRecords(PIECE, storedPiece(job, index), (piece) => piece.value('phasing') as StoredPhasing);

/** Gives a window's phases, with each sample turned so that it continues the windows before. */
function orientedPhases(job: CommandJob): (index: number) => Int8Array {
  let orientation: Orientation = {};
  let last: Seam | undefined;
  const turned = job.windows.map((_, index) => {
    const { before, after } = phasingOf(job, index);
    orientation = last && before ? carryAcross(orientation, last, before, undefined) : {};
    last = after;
    return orientation.flips;
  });
  return (index) => {
    const [{ phases }, flips] = [phasingOf(job, index), turned[index]];
    return flips ? phases.map((phase, at) => (flips[at % flips.length] ? -phase : phase)) : phases;
  };
}

/** Copies the run's region of the genotype input, with its calls phased. */
export async function writePhased(job: CommandJob, outputs: Outputs, session: Session): Promise<void> {
  const { genotypes = '', out, region, map, mapUnit, founderGenotypes } = job.request;
  const [input] = job.cohort.evidence[0].inputs;
  checkUnchanged(input);
  // Planning has given its warnings.
  const source = await openGenotypes(genotypes, {
    warn: () => undefined,
    region,
    map,
    mapUnit,
    founderGenotypes,
  });
  const match = await ownSites(source, 'imputed');
  const finder = new CellFinder(job, orientedPhases(job));
  const chosen = input.samples.map((sample) => sample >= 0);
  const file = outputs.add(new VcfLineWriter(out));
  const lines = copyRecords(match, { flag: CONFIDENCE_FIELD }, (line, _, located) => {
    const sites = located.flatMap(({ contig, site, pair }) => {
      const cells = finder.at(match.sites.contigs[contig], site)?.cells;
      return cells ? { pair, phases: input.samples.map((sample) => (sample < 0 ? 0 : cells[sample])) } : [];
    });
    return phaseLine(line, sites, chosen);
  });
  let [written, unsettled] = [0, 0];
  let first: string | undefined;
  for await (const line of lines) {
    file.append(line);
    unsettled += line.unsettled ?? 0;
    if (line.unsettled) first ??= `${line.contig}:${line.start}`;
    if (++written % LINES_PER_BREATH === 0) await session.breathe();
  }
  if (unsettled > 0) {
    session.warn(
      `${out} leaves ${counted(unsettled, 'heterozygote')} unphased, the first at ${first}: their records are no sites, their calls rest on no reads or contradict the ploidy, or there was nothing to phase them against.`,
    );
  }
}
