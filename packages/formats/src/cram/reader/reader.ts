import { WeftError } from '@weft/core';
import {
  Sieve,
  SortOrder,
  type AlignmentHeader,
  type AlignmentReader,
  type ContigRange,
  type Visit,
} from '../../bam/reader/index.ts';
import { damagedFile } from '../../bgzf/reader/index.ts';
import { findIndex, type IndexFile } from '../../index/reader/index.ts';
import { CramSource, DEFINITION_BYTES, readContainer, SEVERAL_CONTIGS, UNPLACED } from './container.ts';
import { readCrai, type ContainerFinder } from './crai.ts';
import { decodeHeader, slicesOf, type Slice } from './decode.ts';
import { FIELD } from './records.ts';
import { embeddedBases, ReferenceBases, type CramReference, type PageLoader } from '../reference/index.ts';
import { Restorer } from './restore.ts';
import { SliceMemory } from './slice-memory.ts';

/** Reads a CRAM that is sorted by position, a slice at a time, with or without its index. */
export class CramReader implements AlignmentReader {
  readonly header: AlignmentHeader;
  readonly index: IndexFile | undefined;
  readonly #file: CramSource;
  readonly #reference: CramReference | undefined;
  readonly #restorer: Restorer;
  readonly #order: SortOrder;
  /** Where the first container of reads is. */
  readonly #from: number;
  #findContainer: ContainerFinder | undefined;
  #memory: SliceMemory | undefined;
  #lastContig = -1;
  /** What is not yet taken: the containers from `position` on, slices of the one before, records of a slice. */
  #position: number;
  #slices: (() => Promise<Slice>)[] = [];
  #slice: Slice | undefined;
  #record = 0;

  /** Opens a file, and checks its header, its end and its index. The reference is used only if a read needs it. */
  static async open(path: string, reference?: CramReference): Promise<CramReader> {
    const file = new CramSource(path);
    try {
      const first = readContainer(file, DEFINITION_BYTES);
      const reader = new CramReader(file, await decodeHeader(file, first), first.end, reference);
      if (reader.index) reader.#findContainer = await readCrai(reader.index.path, file, first.end);
      return reader;
    } catch (error) {
      file.close();
      throw error;
    }
  }

  private constructor(file: CramSource, header: AlignmentHeader, from: number, reference?: CramReference) {
    this.header = header;
    this.index = findIndex(file.path, ['crai']);
    this.#file = file;
    this.#reference = reference;
    this.#restorer = new Restorer(header);
    this.#order = new SortOrder(file.path, header);
    this.#position = this.#from = from;
  }

  async scan(range: ContigRange, visit: Visit): Promise<void> {
    if (range.contig <= this.#lastContig) this.#seek(this.#from);
    this.#lastContig = range.contig;
    if (this.#findContainer) {
      const position = this.#findContainer(range);
      if (position === undefined) return;
      if (position >= this.#position) this.#seek(position);
    }
    await this.#walk(range, visit);
  }

  async finish(): Promise<void> {
    if (!this.index) await this.#walk({ contig: this.header.contigs.length + 1, start: 0, end: 0 }, () => {});
  }

  close(): void {
    this.#file.close();
    this.#memory?.giveBack();
    this.#memory = undefined;
  }

  #seek(position: number): void {
    this.#position = position;
    this.#slices = [];
    this.#slice = undefined;
    this.#order.reset();
  }

  async #walk(range: ContigRange, visit: Visit): Promise<void> {
    const sieve = new Sieve(range);
    while (!this.#slice || this.#visitSlice(this.#slice, sieve, visit)) {
      this.#slice = undefined;
      const decode = this.#slices.shift();
      if (decode) {
        this.#slice = await decode();
        this.#record = 0;
      } else if (!this.#takeContainer(range)) return;
    }
  }

  /** Opens the next container, or passes it if its header shows that it is before the range. False if beyond. */
  #takeContainer(range: ContigRange): boolean {
    if (this.#position >= this.#file.end) return false;
    const container = readContainer(this.#file, this.#position);
    const { contig, start, span, records } = container;
    if (records > 0) {
      const several = contig === SEVERAL_CONTIGS;
      if (!several && this.#isBeyond(contig, start, range)) return false;
      if (several || (contig === range.contig && start + span > range.start)) {
        this.#slices = slicesOf(this.#file, container, (this.#memory ??= SliceMemory.borrow()));
      }
    }
    this.#position = container.end;
    return true;
  }

  /** Gives false once no later record can overlap the range. */
  #visitSlice(slice: Slice, sieve: Sieve, visit: Visit): boolean {
    const { fields, order } = slice;
    const reference = new ReferenceBases(() => this.#basesFor(slice, sieve.contig));
    for (; this.#record < order.length; this.#record++) {
      const at = order[this.#record];
      const contig = fields[at + FIELD.contig];
      const start = fields[at + FIELD.start];
      if (this.#isBeyond(contig, start, sieve)) return false;
      if (!sieve.keeps(contig, start, fields[at + FIELD.end])) continue;
      if (!this.#restorer.restore(slice, at, reference)) {
        throw damagedFile(
          this.#file.path,
          this.#position,
          `read ${this.#restorer.alignment.name()} is longer than it says`,
        );
      }
      visit(this.#restorer.alignment, sieve.firstPosition);
    }
    return true;
  }

  #isBeyond(contig: number, start: number, range: ContigRange): boolean {
    if (contig < UNPLACED || contig >= this.header.contigs.length) {
      throw damagedFile(this.#file.path, this.#position, 'a record lies on no contig of the header');
    }
    return this.#order.isBeyond(contig, start, range);
  }

  #basesFor(slice: Slice, contig: number): PageLoader {
    if (slice.embedded) return embeddedBases(slice.embedded, slice.start);
    const { path } = this.#file;
    if (!this.#reference) {
      throw new WeftError(
        `${path} is a CRAM that needs the FASTA it was written with. Give that with --reference.`,
      );
    }
    return this.#reference.basesFor(path, this.header.contigs[contig], this.header.checksums[contig], slice);
  }
}
