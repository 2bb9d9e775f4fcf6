import { deserialize, serialize } from 'node:v8';
import { sharedArray, type TypedArrayType } from '@weft/core';

/** A value in shared memory. Sending it to a thread costs the same whatever its size. */
export interface Shared<T> {
  readonly id: number;
  /** The value without its large arrays, serialised. */
  readonly skeleton: Uint8Array;
  readonly arrays: readonly ArrayBufferView[];
  /** Never set: it only carries the type. */
  readonly value?: T;
}

/** A smaller array is cheaper to copy once for each thread than to send with every task. */
const LARGE_BYTES = 32 * 1024;
const PLACE = '\0array';

type Replace = (part: object) => unknown;

/** Copies arrays and plain objects, except for the parts that `replace` gives something else for. */
function rebuild(value: unknown, replace: Replace, seen = new Map<object, unknown>()): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (seen.has(value)) return seen.get(value);
  const copy = (part: unknown) => rebuild(part, replace, seen);
  let result = replace(value) ?? value;
  if (result === value && Array.isArray(value)) result = value.map(copy);
  else if (result === value && Object.getPrototypeOf(value) === Object.prototype) {
    result = Object.fromEntries(Object.entries(value).map(([name, part]) => [name, copy(part)]));
  }
  seen.set(value, result);
  return result;
}

function inSharedMemory(array: Uint8Array): Uint8Array {
  if (array.buffer instanceof SharedArrayBuffer) return array;
  const type = Buffer.isBuffer(array) ? Uint8Array : (array.constructor as TypedArrayType<Uint8Array>);
  const copy = sharedArray<Uint8Array>(type, array.length);
  copy.set(array);
  return copy;
}

/** Puts plain data in shared memory. Large arrays that are there already are not copied. */
export function share<T>(id: number, value: T): Shared<T> {
  const arrays: ArrayBufferView[] = [];
  const skeleton = rebuild(value, (part) =>
    ArrayBuffer.isView(part) && 'length' in part && part.byteLength >= LARGE_BYTES
      ? { [PLACE]: arrays.push(inSharedMemory(part as Uint8Array)) - 1 }
      : undefined,
  );
  return { id, skeleton: inSharedMemory(serialize(skeleton)), arrays };
}

const opened = new Map<number, unknown>();

/** The value of `shared`: on one thread, the same object every time. */
export function open<T>({ id, skeleton, arrays }: Shared<T>): T {
  if (!opened.has(id)) {
    const restore: Replace = (part) => (PLACE in part ? arrays[part[PLACE] as number] : undefined);
    opened.set(id, rebuild(deserialize(Buffer.from(skeleton)), restore));
  }
  return opened.get(id) as T;
}

/** Lets go of this thread's values whose ids are not in `live`. */
export function closeAllBut(live: readonly number[]): void {
  for (const id of opened.keys()) if (!live.includes(id)) opened.delete(id);
}
