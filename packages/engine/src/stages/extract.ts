import { sum } from '@weft/core';
import { loadPackedSites, type Cohort } from '@weft/store';
import { mapLimited } from '../pool/each.ts';
import { extractBatchTask } from '../reading/extract-batch.ts';
import { extractionCost } from '../resources/costs.ts';
import type { Session } from '../session/session.ts';

/** Reads the alignments of some batches, or of all. A batch whose evidence is there and whole is passed over. */
export async function extractStage(
  cohort: Cohort,
  session: Session,
  indices?: readonly number[],
): Promise<void> {
  const { reading } = cohort;
  const { pool } = session;
  if (!reading) return;
  const chosen = indices ?? [...reading.batches.keys()];
  const inputs = chosen.map((batch) => reading.batches[batch].inputs);
  if (inputs.length === 0) return;
  await session.makeRoom(extractionCost(cohort, inputs.flat()));
  const progress = session.progress(
    'reading',
    inputs.map((own) => sum(own.map(({ size }) => size))),
  );
  const read = new Set<number>();
  await session.timed('reading', () =>
    pool.sharing((share) => {
      const shared = share({ ...reading, sites: loadPackedSites(cohort) });
      return mapLimited(chosen, pool.threads + 1, async (batch, i) => {
        const doing = `while it read ${inputs[i][0].path}${inputs[i].length > 1 ? ' or a later file of its batch' : ''}`;
        const { reused } = await pool.run(extractBatchTask, { shared, batch }, { phase: 'reading', doing });
        if (!reused) for (const sample of inputs[i].flatMap(({ samples }) => samples)) read.add(sample);
        progress(i);
      });
    }),
  );
  const samples = new Set(inputs.flat().flatMap((input) => input.samples));
  session.reused.samples = [...samples].filter((sample) => sample >= 0 && !read.has(sample)).length;
}
