import { at, Trellis } from './layout';

/** Turns each state's row of indices into its alleles. The states that pad a block to whole vectors repeat the first. */
export function lookUpWords(trellis: Trellis, indexBytes: usize): void {
  const stride = indexBytes * trellis.blockCount;
  const mask = u32(-1) >> (32 - 8 * u32(indexBytes));
  for (let block: usize = 0; block < trellis.blockCount; block++) {
    const distinct = trellis.dictionary + 4 * at(trellis.dictionaryStarts, block);
    const words = trellis.wordsAt(block);
    let word = words;
    for (
      let index = trellis.rows + indexBytes * block, end = words + 4 * trellis.stateCount;
      word < end;
      word += 4, index += stride
    )
      store<u32>(word, at(distinct, load<u32>(index) & mask));
    for (; word < words + 4 * trellis.width; word += 4) store<u32>(word, load<u32>(words));
  }
}
