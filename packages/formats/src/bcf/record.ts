import type { WeftError } from '@weft/core';
import { carriersInBytes, type Carriers } from '../genotypes/carriers.ts';
import { NUMERIC_FIELDS, type AllelePair, type Cells } from '../genotypes/cells.ts';
import type { GenotypeRecord } from '../genotypes/source.ts';
import { FormatKeys, GT, IGNORED } from '../genotypes/spellings.ts';
import { damagedBcf, type BcfHeader } from './header.ts';
import { CHAR, INT8, TypedValues } from './typed-values.ts';
import { callText, floatText, numbersOf, vectorText } from './vcf-text.ts';

/** The two lengths that open a record. */
export const LENGTH_BYTES = 8;
/** Offsets of the fields of fixed size, and of the first typed value. */
const AT = { contig: 8, position: 12, quality: 20, infos: 24, alleles: 26, samples: 28, formats: 31, id: 32 };

let numbers = new Float64Array(64);

/** Reads a list that is declared as a string, as ipyrad's CATG is, into `numbers`. It gives their count. */
function numbersInText(text: string): number {
  const list = text === '' ? [] : text.split(',').map((item) => Number(item || NaN));
  numbers.set(list);
  return list.length;
}

export class BcfRecord implements GenotypeRecord {
  readonly contig: string;
  readonly position: number;
  readonly id: string;
  readonly alleles: readonly string[];
  readonly #header: BcfHeader;
  readonly #bytes: Buffer;

  /** `bytes` are one whole record. */
  constructor(header: BcfHeader, bytes: Buffer) {
    const damaged = () => damagedBcf(header.path, 'in a record');
    this.#header = header;
    this.#bytes = bytes;
    if (this.#samplesAt <= AT.id) throw damaged();
    const contig = header.contigNames.get(bytes.readInt32LE(AT.contig));
    this.position = bytes.readInt32LE(AT.position) + 1;
    if (contig === undefined || this.position < 0) throw damaged();
    this.contig = contig;
    const values = new TypedValues(bytes, AT.id, this.#samplesAt, damaged);
    this.id = values.describe().text() || '.';
    const alleles: string[] = [];
    for (let left = bytes.readUInt16LE(AT.alleles); left > 0; left--) {
      alleles.push(values.describe().text().toUpperCase());
    }
    if (alleles.length === 0 || bytes.readUIntLE(AT.samples, 3) !== header.samples.length) throw damaged();
    this.alleles = alleles;
  }

  decode(cells: Cells, pair: AllelePair): void {
    const samples = this.#header.samples.length;
    const values = this.#values(this.#samplesAt, this.#bytes.length);
    cells.reset(this.alleles.length, pair);
    if (cells.filter !== undefined) cells.filter = this.#filter();
    if (samples === 0) return;
    const columns = Array.from({ length: this.#bytes[AT.formats] }, () => {
      const key = this.#key(values.integer());
      const own = this.#values(values.at, this.#bytes.length).describe(samples);
      values.describe(samples).skip(samples);
      if (own.length >= numbers.length) numbers = new Float64Array(own.length + 1);
      return { key, values: own };
    });
    if (values.at !== this.#bytes.length) throw this.#damaged();
    const keys = new FormatKeys(
      columns.map(({ key }) => key),
      cells.fields,
    );
    const read = [...columns.keys()].filter((key) => keys.codes[key] !== IGNORED || keys.held[key]);
    for (let sample = 0; sample < samples; sample++) {
      for (const key of read) {
        const [code, own] = [keys.codes[key], columns[key].values];
        const count = own.type === CHAR ? numbersInText(own.text()) : own.numbers(numbers);
        if (keys.held[key]) keys.hold(key, numbers, count);
        if (code >= 0) cells.setNumbers(sample, NUMERIC_FIELDS[code], numbers, count);
        else if (code === GT && own.type !== CHAR) this.#call(cells, sample, count);
      }
      if (keys.hasSpellings) keys.translate(cells, sample, this.alleles);
    }
  }

  findCarriers(carriers: Carriers): boolean {
    if (this.alleles.length !== 2 || this.#bytes[AT.formats] !== 1) return false;
    const values = this.#values(this.#samplesAt, this.#bytes.length);
    if (this.#key(values.integer()) !== 'GT') return false;
    const { type, length, at } = values.describe(this.#header.samples.length);
    return type === INT8 && length === 2 && carriersInBytes(this.#bytes, at, carriers);
  }

  vcfLine(): Buffer {
    const bytes = this.#bytes;
    const values = this.#values(AT.id, this.#samplesAt);
    values.describe().skip();
    const [ref, ...alts] = this.alleles.map(() => values.describe().text());
    const filters = numbersOf(values.describe()).map((key) => this.#key(key));
    const info = Array.from({ length: bytes.readUInt16LE(AT.infos) }, () => {
      const key = this.#key(values.integer());
      return values.describe().length === 0 ? key : `${key}=${vectorText(values)}`;
    });
    const site = [
      this.contig,
      this.position,
      this.id,
      ref,
      alts.join(),
      floatText(bytes.readFloatLE(AT.quality)),
    ];
    const columns = [...site, filters.join(';'), info.join(';'), ...this.#sampleColumns()];
    return Buffer.from(`${columns.map((column) => (column === '' ? '.' : column)).join('\t')}\n`);
  }

  #filter(): string {
    const values = this.#values(AT.id, this.#samplesAt);
    for (let left = 1 + this.alleles.length; left > 0; left--) values.describe().skip();
    return numbersOf(values.describe())
      .map((key) => this.#key(key))
      .join(';');
  }

  get #samplesAt(): number {
    return LENGTH_BYTES + this.#bytes.readUInt32LE(0);
  }

  #call(cells: Cells, sample: number, ploidy: number): void {
    if (ploidy === 0) return;
    if (ploidy > 2) numbers.subarray(0, ploidy).sort();
    const first = (numbers[0] >> 1) - 1;
    const last = (numbers[ploidy - 1] >> 1) - 1;
    if (Math.max(first, last) >= Math.max(2, this.alleles.length)) throw this.#damaged();
    cells.setCall(sample, first, last, ploidy, ploidy === 1 || (numbers[ploidy - 1] & 1) === 1);
  }

  #sampleColumns(): string[] {
    const { samples } = this.#header;
    if (samples.length === 0) return [];
    const values = this.#values(this.#samplesAt, this.#bytes.length);
    const fields = Array.from({ length: this.#bytes[AT.formats] }, () => {
      const key = this.#key(values.integer());
      values.describe(samples.length);
      return { key, cells: samples.map(() => (key === 'GT' ? callText(values) : vectorText(values))) };
    });
    const format = fields.map(({ key }) => key).join(':');
    return [format, ...samples.map((_, i) => fields.map(({ cells }) => cells[i]).join(':'))];
  }

  #values(from: number, to: number): TypedValues {
    return new TypedValues(this.#bytes, from, to, () => this.#damaged());
  }

  #key(number: number): string {
    const key = this.#header.keys.get(number);
    if (key === undefined) throw this.#damaged();
    return key;
  }

  #damaged(): WeftError {
    return damagedBcf(this.#header.path, `at ${this.contig}:${this.position}`);
  }
}
