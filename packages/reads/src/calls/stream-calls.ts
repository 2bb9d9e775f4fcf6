import { UsageError, WeftError, type Evidence } from '@weft/core';
import { Cells, streamPieces, type Collector, type RecordMatch } from '@weft/formats/genotypes';
import type { Piece } from '@weft/formats/sites';
import { CellEvidence, NOTHING } from './cell-evidence.ts';
import { FragmentCollector } from './fragment-collector.ts';
import { LikelihoodCollector } from './likelihood-collector.ts';
import { DEFAULT_CALL_OPTIONS, type CallOptions } from './options.ts';

/** The evidence of one piece, for all the source's samples. Its sites count from the start of the piece. */
export interface CalledPiece<E extends Evidence = Evidence> {
  /** An index into the pieces that were asked for. */
  readonly piece: number;
  readonly evidence: E;
  /** By sample: 1 if it has calls here and all are haploid. */
  readonly haploid: Uint8Array;
}

function checkOptions({ genotypeError = 0.5, depthQuality = 2, maxDepth = 1 }: CallOptions): void {
  if (!(genotypeError >= 0 && genotypeError <= 0.5))
    throw new UsageError('The error rate of calls must be from 0 to 0.5.');
  if (!(depthQuality >= 2 && depthQuality <= 93))
    throw new UsageError('The quality of counted reads must be from 2 to 93.');
  if (!(maxDepth >= 1)) throw new UsageError('The depth cap must be 1 or more.');
}

/** Reads a genotype source once, and gives the evidence of each piece as soon as it is whole. */
export async function* streamCalls<Form extends Evidence['form']>(
  match: RecordMatch,
  pieces: readonly Piece[],
  options: CallOptions & { readonly form: Form },
): AsyncGenerator<CalledPiece<Extract<Evidence, { form: Form }>>> {
  checkOptions(options);
  const { form, field, warn, maxDepth = DEFAULT_CALL_OPTIONS.maxDepth } = options;
  const { path, samples } = match.source;
  if (samples.length === 0)
    throw new WeftError(
      `${path} is a sites-only file: it has no samples. Give it to --sites, or give genotypes.`,
    );
  const cells = new Cells(
    samples.length,
    (['AD', 'PL', 'GL'] as const).filter((each) => (field ?? each) === each),
  );
  const evidence = new CellEvidence(options);
  const seen = { record: false, evidence: false, polyploid: false };

  const results = streamPieces(
    match,
    pieces,
    cells,
    ({ span, ploidy = new Uint8Array(samples.length).fill(2) }) => {
      const sites = span.to - span.from;
      const collector: Collector<Evidence> =
        form === 'fragments'
          ? new FragmentCollector(evidence, ploidy, sites, maxDepth)
          : new LikelihoodCollector(evidence, samples.length, sites);
      const mostAlleles = new Uint8Array(samples.length);
      const add = (site: number) => {
        collector.add(site, cells);
        seen.record = true;
        for (let sample = 0; sample < samples.length; sample++) {
          const alleles = cells.ploidy[sample];
          // A lone dot says nothing of ploidy.
          if (alleles > mostAlleles[sample] && (alleles > 2 || cells.alleles[2 * sample] >= 0))
            mostAlleles[sample] = alleles;
          seen.evidence ||= evidence.kindOf(cells, sample) !== NOTHING;
        }
      };
      const finish = () => {
        seen.polyploid ||= mostAlleles.some((alleles) => alleles > 2);
        return {
          evidence: collector.finish() as Extract<Evidence, { form: Form }>,
          haploid: mostAlleles.map((alleles) => Number(alleles === 1)),
        };
      };
      return { add, finish };
    },
  );
  for await (const { piece, result } of results) yield { piece, ...result };

  if (seen.polyploid)
    warn?.(
      `${path} has calls of more than two alleles. weft models haploids and diploids, and does not use those calls.`,
    );
  if (cells.misfit)
    warn?.(
      `${path} has AD, PL or GL fields whose length does not fit the record's alleles. Those cells give their next best field.`,
    );
  if (seen.record && !seen.evidence) {
    if (field)
      throw new WeftError(
        `No cell of ${path} has a usable ${field}. Choose another field, or let weft choose.`,
      );
    warn?.(`No cell of ${path} has a usable AD, PL, GL or GT at the sites that were read.`);
  }
}
