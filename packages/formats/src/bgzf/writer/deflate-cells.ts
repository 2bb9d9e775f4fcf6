import { deflateRawSync } from 'node:zlib';
import { lazyKernel } from '@weft/core';
import binary from '../../../build/deflate-cells.wasm.js';

const kernel = lazyKernel<{
  inputAddress(): number;
  outputAddress(): number;
  deflate(length: number): number;
}>(binary);

/** A `Deflate` for tab-separated text whose cells repeat. It is several times faster than zlib at a like size. */
export function deflateCells(text: Uint8Array): Uint8Array {
  const own = kernel();
  own.view(Uint8Array, own.exports.inputAddress(), text.length).set(text);
  const length = own.exports.deflate(text.length);
  // zlib can store what does not compress, so that the block still fits.
  return length < text.length
    ? own.view(Uint8Array, own.exports.outputAddress(), length)
    : deflateRawSync(text);
}
