import type { RecordMatch } from '@weft/formats/genotypes';
import { streamCompactPanel, streamPanel, type PanelSource } from '@weft/formats/panel';
import {
  COMPACT_PANEL,
  compactChunkSites,
  digest,
  fingerprintOf,
  isWhole,
  PANEL,
  piecesOf,
  storedIn,
  writeRecords,
  type PanelFile,
  type Stored,
  type WorkFolder,
} from '@weft/store';
import type { Session } from '../session/session.ts';
import { chunkSitesFor, CONVERTED_BYTES } from './convert.ts';

/** Where a panel's haplotypes at the run's sites are kept. */
export function panelFileOf(
  panel: PanelSource,
  sites: Stored,
  work: WorkFolder,
  isCompact: boolean,
): PanelFile {
  const { name, haplotypeSamples, source } = panel;
  const { length } = haplotypeSamples;
  const chunkSites = isCompact ? compactChunkSites(length) : chunkSitesFor(length / 8);
  const key = digest(
    isCompact ? [COMPACT_PANEL.name, COMPACT_PANEL.version] : PANEL.version,
    'split ALTs, merged repeats',
    chunkSites,
    sites.key,
    source.files.map(fingerprintOf),
    haplotypeSamples,
  );
  return {
    ...storedIn(work, key, 'panel'),
    name,
    haplotypeSamples,
    chunkSites,
    ...(isCompact && { isCompact }),
  };
}

/** Stores a panel's haplotypes, unless they are there. */
export async function convertPanel(
  stored: PanelFile,
  source: PanelSource,
  match: RecordMatch,
  session: Session,
) {
  const kind = stored.isCompact ? COMPACT_PANEL : PANEL;
  if (stored.places || isWhole(kind, stored)) return;
  const pieces = piecesOf(match.sites, stored.chunkSites);
  await writeRecords(kind, stored, async (file) => {
    for await (const done of (stored.isCompact ? streamCompactPanel : streamPanel)(source, match, pieces)) {
      const bytes = 'panel' in done ? done.panel.alleles : done.result;
      file.addBytes(pieces[done.piece].name, bytes);
      session.pool.release(bytes.length);
      session.pool.tidy(CONVERTED_BYTES);
      await session.breathe();
    }
  });
}
