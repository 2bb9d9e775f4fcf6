// The files are built here byte by byte, from the specification, and not by weft's writer.
import { deflateSync } from 'node:zlib';
import { Cells, openGenotypes } from '@weft/formats/genotypes';
import { expect, test } from 'vitest';
import { cellText, collect, fileWriter, warn } from './helpers.ts';

const write = fileWriter();
const integer = (width) => (value) =>
  Buffer.from(Array.from({ length: width }, (_, i) => Math.floor(value / 256 ** i) % 256));
const [u8, u16, u32] = [1, 2, 4].map(integer);
const text = (length, value) => Buffer.concat([length(value.length), Buffer.from(value)]);
const joined = (...parts) => Buffer.concat(parts.flat());

/** A Zstandard frame of one block that is stored as it is. */
const zstd = (data) =>
  joined(u32(0xfd2fb528), u8(0x20), u8(data.length), integer(3)(8 * data.length + 1), data);
const COMPRESS = [(data) => data, deflateSync, zstd];

function packed(values, bits) {
  const whole = 2 ** bits - 1;
  const all = values.reduceRight(
    (rest, value) => (rest << BigInt(bits)) | BigInt(Math.round(value * whole)),
    0n,
  );
  return Buffer.from(
    Array.from({ length: Math.ceil((values.length * bits) / 8) }, (_, i) =>
      Number((all >> BigInt(8 * i)) & 255n),
    ),
  );
}

/** A variant is `{ alleles, ploidies, phased, values }`; the values are the stored ones of all three samples. */
function bgen(variants, { layout = 2, compression = 1, bits = 16, named = true } = {}) {
  const names = ['a', 'b', 'c'].map((name) => text(u16, name));
  const nameBlock = named ? joined(u32(8 + joined(names).length), u32(3), names) : joined();
  const flags = compression + 4 * layout + (named ? 2 ** 31 : 0);
  const blocks = variants.map(({ alleles = ['A', 'G'], ploidies = [2, 2, 2], phased = 0, values }, i) => {
    const place = [text(u16, ''), text(u16, `rs${i}`), text(u16, '7'), u32(100 + i)];
    const spelt = alleles.map((allele) => text(u32, allele));
    if (layout === 1) {
      const data = COMPRESS[compression](joined(values.map((value) => u16(Math.round(32768 * value)))));
      return joined(u32(3), place, spelt, compression ? u32(data.length) : [], data);
    }
    const data = joined(
      u32(3),
      u16(alleles.length),
      u8(1),
      u8(2),
      ploidies.map(u8),
      u8(phased),
      u8(bits),
      packed(values, bits),
    );
    const stored = joined(compression ? u32(data.length) : [], COMPRESS[compression](data));
    return joined(place, u16(alleles.length), spelt, u32(stored.length), stored);
  });
  const header = joined(u32(20), u32(variants.length), u32(3), Buffer.from('bgen'), u32(flags));
  return joined(u32(20 + nameBlock.length), header, nameBlock, blocks);
}

/** Each record as its place, and then each sample's call and GP. */
async function read(bytes, { others, alt = 1 } = {}) {
  const source = await openGenotypes(write(bytes, 'in.bgen', others), { warn });
  const cells = new Cells(3, ['GP']);
  return (await collect(source.records())).flat().map((record) => {
    record.decode(cells, { ref: 0, alt });
    const shown = source.samples.map((name, i) => {
      const gp = [...cells.probabilities.subarray(3 * i, 3 * i + 3)].map((p) => +p.toFixed(2));
      return `${name}=${cellText(cells, i).split(':')[0]}:${gp}`;
    });
    return [`${record.contig}:${record.position}`, record.id, record.alleles, ...shown].join(' ');
  });
}

const UNPHASED = { values: [1, 0, 0.2, 0.6, 0, 0] };
const UNPHASED_TEXT = '7:100 rs0 A,G a=0/0:1,0,0 b=./.:0.2,0.6,0.2 c=1/1:0,0,1';

test.each([8, 11, 16, 23, 32].flatMap((bits) => [0, 1, 2].map((compression) => ({ bits, compression }))))(
  'layout 2 is read with %j',
  async (options) => expect(await read(bgen([UNPHASED], options))).toEqual([UNPHASED_TEXT]),
);

test.each([0, 1])(
  'layout 1 is read with compression %d, and its names from the .sample file',
  async (compression) => {
    const bytes = bgen([{ values: [1, 0, 0, 0.2, 0.6, 0.2, 0, 0, 1] }], {
      layout: 1,
      compression,
      named: false,
    });
    const others = { 'in.sample': 'ID_1 ID_2 missing\n0 0 0\nf a 0\nf b 0\nf c 0\n' };
    expect(await read(bytes, { others })).toEqual([UNPHASED_TEXT]);
    await expect(read(bytes)).rejects.toThrow(/in.sample is not there/);
    await expect(read(bytes, { others: { 'in.sample': 'ID\n0\na\n' } })).rejects.toThrow(
      /has 1 samples, but .* has 3/,
    );
  },
);

test('haploids, missing samples and phase are read', async () => {
  const variants = [
    { ploidies: [1, 0x82, 2], values: [0.25, 0, 0, 0, 1] },
    { phased: 1, values: [0, 1, 1, 0, 0.9, 0.8] },
  ];
  expect(await read(bgen(variants))).toEqual([
    '7:100 rs0 A,G a=1:0.25,0,0.75 b=-:NaN,NaN,NaN c=0/1:0,1,0',
    '7:101 rs1 A,G a=1|0:0,1,0 b=0|1:0,1,0 c=0|0:0.72,0.26,0.02',
  ]);
});

test('the genotypes of three alleles are in the order of the specification', async () => {
  const certain = (genotype) => [0, 1, 2, 3, 4].map((each) => Number(each === genotype));
  const [record] = await read(bgen([{ alleles: ['A', 'G', 'T'], values: [0, 3, 5].flatMap(certain) }]), {
    alt: 2,
  });
  expect(record).toBe('7:100 rs0 A,G,T a=0/0:1,0,0 b=0/1:0,1,0 c=1/1:0,0,1');
});

test('a file that is cut anywhere after its signature is refused', async () => {
  const bytes = bgen([UNPHASED, UNPHASED]);
  for (let length = 20; length < bytes.length; length++)
    await expect(read(bytes.subarray(0, length))).rejects.toThrow(
      /in.bgen is a BGEN that is damaged or cut short/,
    );
});
