import {
  BLOCK_SITES,
  counted,
  packBlock,
  range,
  sharedArray,
  UNKNOWN_ALLELE,
  type Panel,
  type Warn,
} from '@weft/core';
import { Carriers } from '../genotypes/carriers.ts';
import { Cells } from '../genotypes/cells.ts';
import type { RecordMatch } from '../genotypes/match.ts';
import { streamPieces, type Collector } from '../genotypes/pieces.ts';
import type { GenotypeSource } from '../genotypes/source.ts';
import type { Piece } from '../sites/contig-sites.ts';
import { mergeHaplotypes } from './merge-haplotypes.ts';
import { lacksPhase, PhaseTally } from './phase-tally.ts';

/** An opened panel. It holds no haplotypes: {@link streamPanel} reads them. */
export interface PanelSource extends Omit<Panel, 'alleles'> {
  readonly source: GenotypeSource;
  /** For each haplotype that is kept, its place among the source's, which has two for each sample. */
  readonly columns: Uint32Array;
  readonly warn: Warn;
}

/** Takes the alleles of one piece. A site that it is not told of is unknown in every haplotype. */
interface Sink<Result> {
  add(site: number, alts: Uint32Array, unknown: Uint32Array): void;
  finish(): Result;
}

const NONE = new Uint32Array(0);

async function* streamAlleles<Result>(
  { source, columns, warn }: PanelSource,
  match: RecordMatch,
  pieces: readonly Piece[],
  startSink: (sites: number) => Sink<Result>,
): AsyncGenerator<{ piece: number; result: Result }> {
  const samples = source.samples.length;
  const tally = source.format === 'prepared panel' ? undefined : new PhaseTally(samples);
  const [carriers, alts, unknown] = [new Carriers(samples), columns.slice(), columns.slice()];
  const keptAs = new Int32Array(2 * samples).fill(-1);
  columns.forEach((column, haplotype) => (keptAs[column] = haplotype));
  let conflicts = 0;
  const merge = (held: Cells, repeat: Cells) => void (conflicts += mergeHaplotypes(held, repeat));

  function startCollector({ contig, span }: Piece): Collector<Result> {
    const sink = startSink(span.to - span.from);
    return {
      takeRecord(site, record, { ref, alt }) {
        if (ref !== 0 || alt !== 1 || !record.findCarriers?.(carriers)) return false;
        tally?.addCarriers(carriers);
        let count = 0;
        for (let i = 0; i < carriers.count; i++) {
          const haplotype = keptAs[carriers.haplotypes[i]];
          if (haplotype >= 0) alts[count++] = haplotype;
        }
        sink.add(site, alts.subarray(0, count), NONE);
        return true;
      },
      add(site, cells) {
        tally?.add(cells, contig);
        let [count, gaps] = [0, 0];
        for (let i = 0; i < columns.length; i++) {
          const allele = cells.alleles[columns[i]];
          if (allele < 0 || lacksPhase(cells, columns[i] >> 1)) unknown[gaps++] = i;
          else if (allele > 0) alts[count++] = i;
        }
        sink.add(site, alts.subarray(0, count), unknown.subarray(0, gaps));
      },
      finish: () => sink.finish(),
    };
  }
  const cells = new Cells(samples, ['PS']);
  for await (const done of streamPieces(match, pieces, cells, startCollector, {
    othersAreRef: true,
    merge,
  })) {
    tally?.check(source.path);
    yield done;
  }
  tally?.report(source.path, warn);
  if (conflicts > 0) {
    warn(
      `The repeated records of ${source.path} contradict each other in ${counted(conflicts, 'allele')}, which are taken as unknown. Keep one record for each variant, as with bcftools norm -d exact.`,
    );
  }
}

/** Reads a panel once, and gives its haplotypes at each piece of the matched sites. */
export async function* streamPanel(
  opened: PanelSource,
  match: RecordMatch,
  pieces: readonly Piece[],
): AsyncGenerator<{ piece: number; panel: Panel }> {
  const { name, haplotypeSamples } = opened;
  const width = haplotypeSamples.length;
  const results = streamAlleles(opened, match, pieces, (sites) => {
    const alleles = sharedArray(Uint8Array, sites * width).fill(UNKNOWN_ALLELE);
    return {
      add(site, alts, unknown) {
        const row = alleles.subarray(site * width, (site + 1) * width).fill(0);
        for (const haplotype of alts) row[haplotype] = 1;
        for (const haplotype of unknown) row[haplotype] = UNKNOWN_ALLELE;
      },
      finish: () => alleles,
    };
  });
  for await (const { piece, result } of results)
    yield { piece, panel: { name, haplotypeSamples, alleles: result } };
}

function setBit(words: Uint32Array, haplotypes: Uint32Array, site: number): void {
  const bit = 1 << (site % BLOCK_SITES);
  for (let i = 0; i < haplotypes.length; i++) words[haplotypes[i]] |= bit;
}

/** A block that has had some of its sites. */
interface OpenBlock {
  readonly words: Uint32Array;
  unknown?: Uint32Array;
  /** A bit for each site that is still to come. */
  awaited: number;
}

/** The same as packed blocks. Each is packed once it is whole, so a sorted file has one open at a time. */
export function streamCompactPanel(opened: PanelSource, match: RecordMatch, pieces: readonly Piece[]) {
  const width = opened.haplotypeSamples.length;
  const spare: Uint32Array[] = [];
  return streamAlleles(opened, match, pieces, (sites) => {
    const open: (OpenBlock | undefined)[] = [];
    const packed: (Uint32Array | undefined)[] = [];
    const begin = (index: number): OpenBlock => ({
      words: spare.pop()?.fill(0) ?? new Uint32Array(width),
      awaited: -1 >>> (BLOCK_SITES - Math.min(BLOCK_SITES, sites - index * BLOCK_SITES)),
    });
    function pack(index: number): Uint32Array {
      const { words, unknown, awaited } = open[index] ?? begin(index);
      open[index] = undefined;
      spare.push(words);
      return packBlock(words, awaited ? words.map((_, i) => awaited | (unknown?.[i] ?? 0)) : unknown);
    }
    return {
      add(site, alts, unknown) {
        const index = Math.floor(site / BLOCK_SITES);
        const block = (open[index] ??= begin(index));
        setBit(block.words, alts, site);
        if (unknown.length > 0) setBit((block.unknown ??= new Uint32Array(width)), unknown, site);
        block.awaited &= ~(1 << (site % BLOCK_SITES));
        if (block.awaited === 0) packed[index] = pack(index);
      },
      finish: () =>
        Buffer.concat(
          range(0, Math.ceil(sites / BLOCK_SITES)).map(
            (index) => new Uint8Array((packed[index] ?? pack(index)).buffer),
          ),
        ),
    };
  });
}
