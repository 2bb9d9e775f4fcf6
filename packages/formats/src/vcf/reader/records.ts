import { WeftError } from '@weft/core';
import { carriersInText, type Carriers } from '../../genotypes/carriers.ts';
import type { AllelePair, Cells } from '../../genotypes/cells.ts';
import type { GenotypeRecord } from '../../genotypes/source.ts';
import { FormatKeys } from '../../genotypes/spellings.ts';
import { decodeText, spells } from '../../text/encoding.ts';
import { lineError, quote } from '../../text/errors.ts';
import { NEWLINE, TAB } from '../../text/lines.ts';
import { digitsAt, NOT_A_POSITION, parsePosition } from '../../text/numbers.ts';
import { SampleColumnParser } from './sample-columns.ts';

const HASH = 0x23;

function allelesOf(block: Buffer, ref: number, alt: number, end: number): string[] {
  const alleles = [decodeText(block, ref, alt - 1).toUpperCase()];
  const alts = decodeText(block, alt, end).toUpperCase();
  if (alts.length > 1) return alleles.concat(alts.split(','));
  if (alts !== '.') alleles.push(alts);
  return alleles;
}

class VcfRecord implements GenotypeRecord {
  readonly contig: string;
  readonly position: number;
  readonly alleles: readonly string[];
  readonly #parser: VcfParser;
  readonly #block: Buffer;
  readonly #line: number;
  readonly #start: number;
  readonly #idStart: number;
  readonly #infoStart: number;

  constructor(parser: VcfParser, block: Buffer, contig: string, position: number) {
    const { starts } = parser;
    this.contig = contig;
    this.position = position;
    this.alleles = allelesOf(block, starts[3], starts[4], starts[5] - 1);
    this.#parser = parser;
    this.#block = block;
    this.#line = parser.line;
    this.#start = starts[0];
    this.#idStart = starts[2];
    this.#infoStart = starts[7];
  }

  get id(): string {
    let end = this.#idStart;
    while (this.#block[end] !== TAB) end++;
    return decodeText(this.#block, this.#idStart, end);
  }

  decode(cells: Cells, pair: AllelePair): void {
    cells.reset(this.alleles.length, pair);
    if (cells.filter !== undefined) {
      const end = this.#infoStart - 1;
      cells.filter = decodeText(this.#block, this.#block.lastIndexOf(TAB, end - 1) + 1, end);
    }
    const problem = this.#parser.decode(this.#block, this.#infoStart, this.alleles, cells);
    if (problem) throw this.#parser.error(this.#line, `${this.contig}:${this.position}`, problem);
  }

  findCarriers(carriers: Carriers): boolean {
    const block = this.#block;
    const at = block.indexOf(TAB, this.#infoStart);
    const isPlain = this.alleles.length === 2 && at >= 0 && spells(block, at, at + 4, '\tGT\t');
    return isPlain && block.indexOf(NEWLINE, this.#infoStart) > at && carriersInText(block, at + 4, carriers);
  }

  vcfLine(): Buffer {
    return this.#block.subarray(this.#start, this.#block.indexOf(NEWLINE, this.#infoStart) + 1);
  }
}

/** Turns the lines of one pass over a VCF into records. */
export class VcfParser {
  /** The number of the last line; NaN if the pass began in the middle of the file. */
  line: number;
  /** Where each of that line's eight fixed columns starts. */
  readonly starts = new Int32Array(8);
  readonly #path: string;
  readonly #samples: readonly string[];
  readonly #columns = new SampleColumnParser();
  #inHeader: boolean;
  #contig = '';
  #format = '';
  #keys = new FormatKeys([], []);
  #wanted: readonly string[] = [];

  constructor(path: string, samples: readonly string[], fromStart: boolean) {
    this.#path = path;
    this.#samples = samples;
    this.#inHeader = fromStart;
    this.line = fromStart ? 0 : NaN;
  }

  parse(block: Buffer): GenotypeRecord[] {
    const records: GenotypeRecord[] = [];
    for (let from = 0, to; from < block.length; from = to + 1) {
      to = block.indexOf(NEWLINE, from);
      this.line++;
      if (this.#inHeader) this.#inHeader = !/^#CHROM/i.test(block.toString('latin1', from, from + 6));
      else if (block[from] > HASH || decodeText(block, from, to).trim() !== '') {
        records.push(this.#record(block, from, to));
      }
    }
    return records;
  }

  /** Gives the cause if the columns after INFO, which starts at `at`, are malformed. */
  decode(block: Buffer, at: number, alleles: readonly string[], cells: Cells): string | undefined {
    if (this.#samples.length === 0) return undefined;
    while (block[at] > NEWLINE) at++;
    const from = at + 1;
    if (block[at] === TAB) for (at++; block[at] > NEWLINE;) at++;
    if (block[at] !== TAB) return "the samples' columns are missing. The file may be cut short.";
    if (!spells(block, from, at, this.#format) || this.#wanted !== cells.fields) {
      this.#wanted = cells.fields;
      this.#format = decodeText(block, from, at);
      this.#keys = new FormatKeys(this.#format.split(':'), cells.fields);
    }
    return this.#columns.parse(block, at + 1, this.#keys, alleles, this.#samples, cells);
  }

  error(line: number, place: string, problem: string): WeftError {
    return Number.isNaN(line)
      ? new WeftError(`${this.#path}, at ${place}: ${problem}`)
      : lineError(this.#path, line, problem);
  }

  #record(block: Buffer, from: number, to: number): VcfRecord {
    const { starts } = this;
    const fail = (problem: string) => this.error(this.line, quote(decodeText(block, from, to)), problem);
    if (block[from] === HASH) {
      throw fail('a header line stands among the records. Join VCFs with bcftools concat, not with cat.');
    }
    let columns = 1;
    starts[0] = from;
    for (let at = from; at < to && columns < 8; at++) if (block[at] === TAB) starts[columns++] = at + 1;
    if (columns < 8)
      throw fail(`a record has 8 or more columns with tabs between them, but this has ${columns}.`);
    for (let column = 0; column < 5; column++) {
      if (starts[column + 1] === starts[column] + 1) throw fail(`column ${column + 1} is empty. Fill it in.`);
    }
    let position = digitsAt(block, starts[1], starts[2] - 1);
    if (position < 0) {
      const text = decodeText(block, starts[1], starts[2] - 1);
      position = parsePosition(text.trim());
      if (Number.isNaN(position)) throw fail(`${quote(text)} ${NOT_A_POSITION}`);
    }
    if (!spells(block, from, starts[1] - 1, this.#contig)) {
      this.#contig = decodeText(block, from, starts[1] - 1).trim();
    }
    return new VcfRecord(this, block, this.#contig, position);
  }
}
