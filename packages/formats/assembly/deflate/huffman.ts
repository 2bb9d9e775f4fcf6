// Canonical Huffman codes of limited length (RFC 1951, section 3.2.2). All arrays are of 32 bits.

const MOST_SYMBOLS = 288;
const SYMBOL_BITS = 9;
const SYMBOL_MASK = (1 << SYMBOL_BITS) - 1;
/** The used symbols, each below its count, in ascending order. */
const LEAVES = memory.data(4 * MOST_SYMBOLS, 16);
// The tree's nodes: the leaves, and then the joins in the order in which they are made.
const WEIGHTS = memory.data(8 * MOST_SYMBOLS, 16);
const PARENTS = memory.data(8 * MOST_SYMBOLS, 16);
const DEPTHS = memory.data(8 * MOST_SYMBOLS, 16);

export function get(array: usize, index: i32): i32 {
  return load<i32>(array + 4 * index);
}

export function set(array: usize, index: i32, value: i32): void {
  store<i32>(array + 4 * index, value);
}

/** Gives each symbol its length in the low 4 bits of `codes`, and above them its code, ready to be written. */
export function makeCodes(counts: usize, symbols: i32, longest: i32, codes: usize): void {
  const leaves = sortLeaves(counts, symbols);
  // Evening out the counts makes the tree shallower, and is seldom needed.
  let evening = 0;
  while (buildTree(leaves, evening) > longest) evening++;

  memory.fill(codes, 0, 4 * symbols);
  for (let leaf = 0; leaf < leaves; leaf++) set(codes, get(LEAVES, leaf) & SYMBOL_MASK, get(DEPTHS, leaf));
  for (let length = 1, code = 0; length <= longest; length++, code <<= 1) {
    for (let symbol = 0; symbol < symbols; symbol++) {
      if (get(codes, symbol) == length) set(codes, symbol, length | (reversed(code++, length) << 4));
    }
  }
}

function sortLeaves(counts: usize, symbols: i32): i32 {
  let leaves = 0;
  for (let symbol = 0; symbol < symbols; symbol++) {
    // Decoders want a whole tree, so the first two symbols get codes even if they are not used.
    if (get(counts, symbol) == 0 && symbol >= 2) continue;
    const leaf = (get(counts, symbol) << SYMBOL_BITS) | symbol;
    let place = leaves++;
    for (; place > 0 && get(LEAVES, place - 1) > leaf; place--) set(LEAVES, place, get(LEAVES, place - 1));
    set(LEAVES, place, leaf);
  }
  return leaves;
}

/** Finds each leaf's depth, and gives the greatest. Joins come out sorted, so two queues serve for a heap. */
function buildTree(leaves: i32, evening: i32): i32 {
  for (let leaf = 0; leaf < leaves; leaf++)
    set(WEIGHTS, leaf, (get(LEAVES, leaf) >> (SYMBOL_BITS + evening)) + 1);
  const root = 2 * leaves - 2;
  for (let node = leaves, nextLeaf = 0, nextJoin = leaves; node <= root; node++) {
    let weight = 0;
    for (let side = 0; side < 2; side++) {
      const isLeaf =
        nextLeaf < leaves && (nextJoin == node || get(WEIGHTS, nextLeaf) <= get(WEIGHTS, nextJoin));
      const child = isLeaf ? nextLeaf++ : nextJoin++;
      weight += get(WEIGHTS, child);
      set(PARENTS, child, node);
    }
    set(WEIGHTS, node, weight);
  }
  let deepest = 0;
  set(DEPTHS, root, 0);
  for (let node = root - 1; node >= 0; node--) {
    set(DEPTHS, node, get(DEPTHS, get(PARENTS, node)) + 1);
    deepest = max(deepest, get(DEPTHS, node));
  }
  return deepest;
}

function reversed(code: i32, length: i32): i32 {
  let result = 0;
  for (let bit = 0; bit < length; bit++) result = (result << 1) | ((code >> bit) & 1);
  return result;
}
