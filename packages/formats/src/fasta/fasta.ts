import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { WeftError } from '@weft/core';
import { spellingsOf } from '../sites/contig-names.ts';
import { readLayouts, scanLayouts, type SequenceLayout } from './layout.ts';
import { openText, type TextSource } from './source.ts';

const HASHED_AT_ONCE = 2 ** 20;
const [NEWLINE, TITLE] = Buffer.from('\n>');

/** Each byte in upper case; 0 for what cannot be in a sequence. */
const UPPER_CASE = Uint8Array.from({ length: 256 }, (_, byte) => {
  if (byte <= 32 || byte > 126 || byte === TITLE) return 0;
  return String.fromCharCode(byte).toUpperCase().charCodeAt(0);
});

/** A reference genome, plain or bgzipped. Without a .fai it is scanned once; nothing is written beside it. */
export class Fasta {
  readonly path: string;
  readonly contigs: readonly { readonly name: string; readonly length: number }[];
  readonly #source: TextSource;
  readonly #layouts = new Map<string, SequenceLayout>();
  readonly #spellings = new Map<string, string | undefined>();
  /** The contigs that were found to lie where the index says. */
  readonly #checked = new Set<string>();

  constructor(path: string) {
    this.path = path;
    this.#source = openText(path);
    try {
      const layouts = existsSync(`${path}.fai`)
        ? readLayouts(`${path}.fai`)
        : scanLayouts(path, this.#source);
      for (const layout of layouts) {
        if (this.#layouts.has(layout.name)) {
          throw new WeftError(`${path} has two sequences named ${layout.name}. Remove or rename one.`);
        }
        this.#layouts.set(layout.name, layout);
      }
      this.contigs = layouts.map(({ name, length }) => ({ name, length }));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** The length of a contig, or undefined if the file lacks it. */
  lengthOf(contig: string): number | undefined {
    return this.#layouts.get(contig)?.length;
  }

  /** The file's name for a contig: the same, or else its only other spelling, such as `chr1` for `1`. */
  nameOf(contig: string): string | undefined {
    if (this.#layouts.has(contig)) return contig;
    if (!this.#spellings.has(contig)) {
      const names = spellingsOf(contig, [...this.#layouts.keys()]);
      this.#spellings.set(contig, names.length === 1 ? names[0] : undefined);
    }
    return this.#spellings.get(contig);
  }

  /** The letters from `from` up to `to` (0-based) in upper case, or fewer where the contig ends. */
  read(contig: string, from: number, to: number): Uint8Array {
    const layout = this.#checkedLayout(contig);
    const { lineBases, lineBytes } = layout;
    const length = Math.min(to, layout.length) - from;
    if (length <= 0) return new Uint8Array(0);
    const first = offsetOf(layout, from);
    const size = offsetOf(layout, from + length - 1) + 1 - first;
    const text = this.#source.read(first, size);
    if (text.length < size) throw this.#misfit(contig);
    const bases = new Uint8Array(length);
    let lineEnd = lineBases - (from % lineBases);
    for (let i = 0, at = 0; i < length; lineEnd += lineBases) {
      for (const end = Math.min(length, lineEnd); i < end;) bases[i++] = UPPER_CASE[text[at++]];
      at += lineBytes - lineBases;
      if (i < length && text[at - 1] !== NEWLINE) throw this.#misfit(contig);
    }
    if (bases.includes(0)) throw this.#misfit(contig);
    return bases;
  }

  /** The MD5 of what {@link read} gives, in hexadecimal, as SAM headers and CRAM slices state it. */
  md5(contig: string, from = 0, to = Infinity): string {
    const hash = createHash('md5');
    const end = Math.min(to, this.#checkedLayout(contig).length);
    for (let at = from; at < end; at += HASHED_AT_ONCE) {
      hash.update(this.read(contig, at, Math.min(end, at + HASHED_AT_ONCE)));
    }
    return hash.digest('hex');
  }

  close(): void {
    this.#source.close();
  }

  #checkedLayout(contig: string): SequenceLayout {
    const layout = this.#layouts.get(contig);
    if (!layout) {
      throw new WeftError(
        `${this.path} has no sequence named ${contig}. Give the FASTA that the reads were aligned to.`,
      );
    }
    if (!this.#checked.has(contig)) {
      const from = Math.max(0, layout.offset - 65536);
      const before = this.#source.read(from, layout.offset - from).toString();
      const title = before.slice(before.lastIndexOf('\n', before.length - 2) + 1);
      const end = layout.length > 0 ? offsetOf(layout, layout.length - 1) + 1 : layout.offset;
      // One byte more, to see that the text reaches so far.
      const after = this.#source.read(end - 1, 16).toString('latin1');
      const named = title.endsWith('\n') && /^>\s*(\S*)/.exec(title)?.[1] === contig;
      if (!named || !/^.\s*(>|$)/s.test(after)) throw this.#misfit(contig);
      this.#checked.add(contig);
    }
    return layout;
  }

  #misfit(contig: string): WeftError {
    return new WeftError(
      `${this.path} is damaged in ${contig}, or its .fai is another file's or out of date. Run \`samtools faidx\` again.`,
    );
  }
}

function offsetOf({ offset, lineBases, lineBytes }: SequenceLayout, position: number): number {
  return offset + Math.floor(position / lineBases) * lineBytes + (position % lineBases);
}
