import { streamPieces, type RecordMatch } from '@weft/formats/genotypes';
import { CellEvidence } from './cell-evidence.ts';
import { DEPTHS, evidenceCells, isEvidence } from './cell-kinds.ts';
import { firstPieces, type Survey } from './learn/survey.ts';
import type { CallOptions } from './options.ts';
import { diploidReads, readCount } from './pseudo-reads.ts';

const LOOKED_AT = { cells: 2 ** 16, leastRecords: 32 };
/** From about here likelihoods cost the less, and say so much that EM does as well on them. */
const DEEP_READS = 3;
/** Counted reads are real ones, which screening needs. */
const MOST_COUNTED = 0.05;

/** Whether the first cells of a file would each take many pseudo-reads, as calls do. */
export async function areCellsDeep(
  match: RecordMatch,
  options: CallOptions,
  survey: Survey,
): Promise<boolean> {
  const samples = match.source.samples.length;
  const evidence = new CellEvidence(samples, options, survey);
  const pieces = firstPieces(match, Math.max(LOOKED_AT.leastRecords, LOOKED_AT.cells / samples));
  let [cells, used, counted, reads] = [0, 0, 0, 0];
  const results = streamPieces(match, pieces, evidenceCells(samples, options), () => ({
    add(_, record) {
      evidence.take(record);
      evidence.kinds.forEach((kind, sample) => {
        used += Number(isEvidence(kind));
        counted += Number(kind === DEPTHS);
        if (!isEvidence(kind) || kind === DEPTHS) return;
        const own = diploidReads(evidence.weigh(record, sample));
        reads += readCount(own, 0) + readCount(own, 1);
      });
    },
    finish: () => undefined,
  }));
  for await (const { piece } of results) cells += samples * (pieces[piece].span.to - pieces[piece].span.from);
  return counted <= MOST_COUNTED * used && reads > DEEP_READS * cells;
}
