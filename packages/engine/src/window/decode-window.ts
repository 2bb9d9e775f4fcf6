import { range, relativeTo, sharedArray, type Model, type Wanted } from '@weft/core';
import { decodeBlocks } from '@weft/fitting';
import { allocatePacked, packedBytes, type ReadWeights } from '@weft/formats/posteriors';
import type { LoadedWindow, Scratch } from '@weft/store';
import { pluginWork } from '../job/assignment.ts';
import { seamOf } from '../job/bounds.ts';
import { neighboursOf } from '../job/job.ts';
import { blaming } from '../plugins/blame.ts';
import { inOrder } from '../pool/each.ts';
import type { Shared } from '../pool/share.ts';
import type { Allowances } from '../screen/allowances.ts';
import { addFilling, emptyFilling } from '../summary/filling.ts';
import { decodeBlockTask, type SeamTarget } from './decode-block.ts';
import { FindingsSpool } from './findings.ts';
import { loadDepths } from './load-samples.ts';
import { allocateNotes, type BlockNotes } from './notes.ts';
import { PART_BYTES, spill, type PosteriorStore, type SpilledPart } from './posterior-store.ts';
import { reportedOf, type ImputeRun } from './window-run.ts';

/** Decodes a window's samples, batch by batch, and gathers what its piece is made from. */
export class WindowDecoder {
  readonly findings: FindingsSpool;
  readonly filling = emptyFilling();
  readonly notes: BlockNotes;
  readonly seams: { readonly before?: SeamTarget; readonly after?: SeamTarget };
  /** At all the window's sites. */
  weights?: ReadWeights;
  readonly #allowances: Allowances;
  readonly #run: ImputeRun;
  readonly #model: Model;
  readonly #fits: Shared<readonly unknown[]>;
  readonly #founderCount: number;
  readonly #scratch: Scratch;
  readonly #parts: SpilledPart[] = [];
  #inMemory?: PosteriorStore;
  #decoded = 0;

  /** `founders` is 0 unless their dosages are wanted. */
  constructor(
    run: ImputeRun,
    model: Model,
    fits: Shared<readonly unknown[]>,
    founderCount: number,
    scratch: Scratch,
    allowances: Allowances,
  ) {
    [this.#run, this.#model, this.#fits, this.#founderCount, this.#scratch] = [
      run,
      model,
      fits,
      founderCount,
      scratch,
    ];
    this.findings = new FindingsSpool(scratch);
    this.#allowances = allowances;
    this.notes = allocateNotes(run, allowances);
    const { job, index, planned } = run;
    const { before, after } = neighboursOf(job, index);
    const [first, second] = [before && seamOf(before, planned), after && seamOf(planned, after)].map(
      (seam) => {
        if (!seam) return undefined;
        const cells = job.wanted.phase ? job.cohort.samples.length * (seam.to - seam.from) : 0;
        return { span: relativeTo(planned.span.from, seam), phase: sharedArray(Int8Array, cells) };
      },
    );
    this.seams = { before: first, after: second };
  }

  /** The posteriors of the core, once every sample has been decoded. */
  get store(): PosteriorStore {
    const sampleCount = this.#run.job.cohort.samples.length;
    const [parts, founderCount] = [this.#parts, this.#founderCount];
    return this.#inMemory ?? { descriptor: this.#scratch.descriptor, parts, sampleCount, founderCount };
  }

  /** Decodes the samples of `loaded`, of which the first is `firstSample` among all. */
  async decode(
    loaded: LoadedWindow,
    firstSample: number,
    progress: (fraction: number) => void,
  ): Promise<void> {
    const { pool, job, planned, assignment, options } = this.#run;
    const total = job.cohort.samples.length;
    const reported = reportedOf(this.#run, firstSample);
    const seams = job.wanted.phase ? Object.values(this.seams).filter((seam) => !!seam) : [];
    const shape = {
      sites: planned.core.to - planned.core.from,
      founderCount: this.#founderCount,
      depths: job.request.alleleDepths,
      haplotypeDosages: job.wanted.haplotypeDosages,
    };
    const blocks = await blaming(assignment.plugin, assignment.place, () =>
      decodeBlocks(this.#model, loaded.window),
    );
    this.#addWeights(loaded.weights);

    await pool.sharing(async (share) => {
      const fitted = {
        assignment,
        window: share(loaded.window),
        reads: loaded.reads && share(loaded.reads),
        fits: this.#fits,
        allowances: share(this.#allowances),
        notes: this.notes,
      };
      for (const part of partsOf(blocks, PART_BYTES / packedBytes({ ...shape, samples: 1 }))) {
        const members = part.flat().sort((a, b) => a - b);
        const columnOf = new Map(members.map((sample, column) => [sample, column]));
        const packed = allocatePacked({ ...shape, samples: members.length });
        const results = inOrder(part, 3 * pool.threads, (samples) => {
          const request = {
            samples,
            options,
            seed: planned.seed,
            wanted: this.#wantedOf(samples, firstSample),
          };
          const columns = samples.map((sample) => columnOf.get(sample) ?? 0);
          const task = { ...fitted, request, reported, packed, columns, seams, calls: loaded.calls };
          return pool
            .run(decodeBlockTask, task, pluginWork(assignment))
            .then((result) => ({ ...result, samples }));
        });
        for await (const { found, filling, samples } of results) {
          addFilling(this.filling, filling);
          this.findings.add(found);
          progress((this.#decoded += samples.length) / total);
        }
        const samples = members.map((sample) => firstSample + sample);
        if (packed.depths) await loadDepths(this.#run, samples, packed.depths);
        if (members.length === total) this.#inMemory = { packed };
        else {
          this.#parts.push(spill(this.#scratch, packed, samples));
          pool.release(packedBytes({ ...shape, samples: samples.length }));
          pool.tidy();
        }
      }
    });
  }

  /** A table that is not by sample is asked of the one request that holds the first sample. */
  #wantedOf(samples: readonly number[], firstSample: number): Wanted {
    const { wanted, mosaicSamples } = this.#run.job;
    const lowest = firstSample + Math.min(...samples);
    return {
      ...wanted,
      segments: wanted.segments || lowest < mosaicSamples,
      tables: wanted.tables.filter((name) => lowest === 0 || this.#model.tables?.[name].bySample),
    };
  }

  #addWeights(weights: ReadWeights | undefined): void {
    const total = this.weights;
    if (!total || !weights) return void (this.weights = weights);
    for (const site of range(0, total.ref.length)) {
      total.ref[site] += weights.ref[site];
      total.alt[site] += weights.alt[site];
    }
  }
}

/** Groups whole blocks into parts of at most `limit` samples, or else of one block. */
function partsOf(blocks: readonly number[][], limit: number): number[][][] {
  const parts: number[][][] = [];
  let size = Infinity;
  for (const block of blocks) {
    if (size + block.length > limit) {
      parts.push([]);
      size = 0;
    }
    parts[parts.length - 1].push(block);
    size += block.length;
  }
  return parts;
}
