import { Cells, ownSites, streamPieces } from '@weft/formats/genotypes';
import type { Piece, SiteList } from '@weft/formats/sites';
import { openTruth, type TruthOptions } from '@weft/formats/truth';
import { rowCollector, trueRow, type TrueRow } from './rows.ts';

/** Gives the rows of pieces in any order, once each. */
interface TrueRows {
  take(piece: number): Promise<readonly TrueRow[]>;
  close(): Promise<unknown>;
}

/** A file of true genotypes. */
export interface Truth {
  readonly samples: readonly string[];
  readonly sites: SiteList;
  open(pieces: readonly Piece[], columns: readonly number[]): TrueRows;
}

/** Finds the truth's samples and sites. Its genotypes are read only as far as they are asked for. */
export async function scanTruth(path: string, options: TruthOptions): Promise<Truth> {
  const source = await openTruth(path, options);
  const match = await ownSites(source, source.format.startsWith('PLINK') ? 'markers' : 'indels');
  return {
    samples: source.samples,
    sites: match.sites,
    open(pieces, columns) {
      const collector = () => rowCollector((cells) => trueRow(cells, columns));
      const stream = streamPieces(match, pieces, new Cells(source.samples.length, ['PS']), collector);
      const early = new Map<number, TrueRow[]>();
      return {
        async take(piece) {
          while (!early.has(piece)) {
            const next = await stream.next();
            if (next.done) break;
            early.set(next.value.piece, next.value.result);
          }
          const rows = early.get(piece) ?? [];
          early.delete(piece);
          return rows;
        },
        close: () => stream.return(undefined),
      };
    },
  };
}
