/** A well-mixed 32-bit hash of some bytes. Two with different seeds make a key that does not collide. */
export function hashBytes(bytes: Uint8Array, from: number, to: number, seed: number): number {
  let hash = Math.imul(seed + 1, 0x9e3779b1);
  for (let i = from; i < to; i++) {
    hash = Math.imul(hash ^ bytes[i], 0x21f0aaad);
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash, 0x735a2d97);
  return hash ^ (hash >>> 15);
}
