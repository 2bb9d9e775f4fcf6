import type { Model, Options } from '@weft/core';
import { loadSites, MODEL, PIECE, readRecords, writeRecords } from '@weft/store';
import { storedPiece, type ImputeJob } from '../job/job.ts';
import { loadCentimorgans } from '../plan/store-job.ts';

import type { SavedModelHead, SavedSites } from '@weft/store';

/** Gathers the fits of a job's pieces into one file, with all that applying them needs. */
export function saveModel(path: string, job: ImputeJob, model: Model, options: Options): Promise<void> {
  const { cohort, analysis, seed, starts, windows } = job;
  return writeRecords(MODEL, { path, key: job.key }, (file) => {
    file.add('model', {
      plugin: analysis.plugin,
      model: analysis.name,
      options,
      seed,
      starts,
      parametersVersion: model.parametersVersion ?? 1,
      windows: windows.map(({ contig, span, core, start, end }) => ({
        span,
        core,
        start,
        end,
        contig: cohort.contigs[contig].name,
      })),
    } satisfies SavedModelHead);
    windows.forEach(({ contig, span }, index) => {
      const sites = loadSites(cohort.sites, contig, span);
      file.add(`sites/${index}`, { sites, centimorgans: loadCentimorgans(job, index) } satisfies SavedSites);
      readRecords(PIECE, storedPiece(job, index), (piece) => {
        for (const name of ['fits', 'allowances'])
          if (piece.has(name)) file.addBytes(`${name}/${index}`, piece.bytes(name));
      });
    });
  });
}
