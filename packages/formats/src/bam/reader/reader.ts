import { WeftError } from '@weft/core';
import type { VirtualOffset } from '../../bgzf/reader/index.ts';
import {
  BamIndex,
  compareOffsets,
  findIndex,
  foreignIndex,
  type IndexFile,
} from '../../index/reader/index.ts';
import type { AlignmentHeader } from './header.ts';
import { RecordStream } from './records.ts';
import { Sieve, SortOrder, type AlignmentReader, type ContigRange, type Visit } from './scan.ts';

/** Reads a BAM that is sorted by position, with a BAI, a CSI or no index. */
export class BamReader implements AlignmentReader {
  readonly header: AlignmentHeader;
  readonly index: IndexFile | undefined;
  readonly #records: RecordStream;
  readonly #firstRecord: VirtualOffset;
  readonly #order: SortOrder;
  readonly #bins: BamIndex | undefined;
  /** No record of a later contig has been taken from the stream. */
  #lastContig = -1;

  /** Opens a file, and checks its header, its end and its index. */
  constructor(path: string) {
    this.#records = new RecordStream(path);
    try {
      this.header = this.#records.readHeader();
      this.#firstRecord = this.#records.tell();
      this.#order = new SortOrder(path, this.header);
      this.index = findIndex(path, ['bai', 'csi']);
      this.#bins = this.index && this.#loadIndex(this.index.path);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  async scan(range: ContigRange, visit: Visit): Promise<void> {
    if (range.contig <= this.#lastContig) this.#seek(this.#firstRecord);
    this.#lastContig = range.contig;
    const stretches = (await this.#bins?.stretches(range)) ?? [
      { from: this.#firstRecord, lastBlock: Infinity },
    ];
    const sieve = new Sieve(range);
    for (const { from, lastBlock } of stretches) {
      if (from.blockPosition >= this.#records.blocks.nextPosition) this.#jump(from, range.contig);
      if (!this.#visitUpTo(lastBlock, sieve, visit)) break;
    }
  }

  async finish(): Promise<void> {
    if (!this.index) await this.scan({ contig: this.header.contigs.length + 1, start: 0, end: 0 }, () => {});
  }

  close(): void {
    this.#records.close();
  }

  /** Gives false once no later record can overlap the range. */
  #visitUpTo(lastBlock: number, sieve: Sieve, visit: Visit): boolean {
    const records = this.#records;
    const order = this.#order;
    const { alignment, blocks } = records;
    while (records.next()) {
      const { contig, start, end } = alignment;
      if (order.isBeyond(contig, start, sieve)) {
        records.stepBack();
        return false;
      }
      if (sieve.keeps(contig, start, end)) visit(records.load(), sieve.firstPosition);
      if (blocks.offset.blockPosition > lastBlock) return true;
    }
    return false;
  }

  #seek(offset: VirtualOffset): void {
    this.#records.seek(offset);
    this.#order.reset();
  }

  /** Goes where the index says that reads of `contig` are. */
  #jump(offset: VirtualOffset, contig: number): void {
    if (!this.index) return;
    if (this.#contigAt(offset) !== contig) throw foreignIndex(this.index.path, this.#records.blocks.path);
    this.#records.stepBack();
  }

  /** The contig of the record at `offset`: -1 if it has none or the file ends, undefined if it is no record. */
  #contigAt(offset: VirtualOffset): number | undefined {
    this.#seek(offset);
    if (offset.blockPosition > this.#records.blocks.size) return undefined;
    try {
      return this.#records.next() ? this.#records.alignment.contig : -1;
    } catch (error) {
      if (!(error instanceof WeftError)) throw error;
      // The fault is the index's only if the file reads well without it.
      this.#seek(this.#firstRecord);
      while (this.#records.blocks.offset.blockPosition <= offset.blockPosition && this.#records.next());
      return undefined;
    }
  }

  /** An index fits if it has the file's contigs, and its reads start and end where the file's do. */
  #loadIndex(path: string): BamIndex {
    const bins = new BamIndex(path);
    const { from, to } = bins.extent() ?? { from: this.#firstRecord, to: this.#firstRecord };
    const fits =
      bins.contigCount <= this.header.contigs.length &&
      this.#isFirstRecord(from) &&
      this.#contigAt(to) === -1;
    if (!fits) throw foreignIndex(path, this.#records.blocks.path);
    this.#seek(this.#firstRecord);
    return bins;
  }

  #isFirstRecord(offset: VirtualOffset): boolean {
    if (compareOffsets(offset, this.#firstRecord) === 0) return true;
    // Where a block ends, one place has two spellings. The place after the record there is always spelled alike.
    const [after, afterFirst] = [offset, this.#firstRecord].map((start) =>
      this.#contigAt(start) === undefined ? undefined : this.#records.tell(),
    );
    return after !== undefined && afterFirst !== undefined && compareOffsets(after, afterFirst) === 0;
  }
}
