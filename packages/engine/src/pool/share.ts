import { DefaultDeserializer, DefaultSerializer } from 'node:v8';
import { sharedArray, type TypedArrayType } from '@weft/core';

/** A value in shared memory. Sending it to a thread costs the same whatever its size. */
export interface Shared<T> {
  readonly id: number;
  /** The value without its large arrays, serialised. */
  readonly skeleton: Uint8Array;
  readonly arrays: readonly ArrayBufferView[];
  /** Only of a value that stays on its thread. */
  readonly value?: T;
}

/** A smaller array is cheaper to serialise with the rest than to send with every task. */
const LARGE_BYTES = 32 * 1024;

/** Node's documented hooks for typed arrays, which its type declarations leave out. */
interface Hooks {
  _writeHostObject: (array: Uint8Array) => void;
  _readHostObject: () => ArrayBufferView;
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
  const serializer = new DefaultSerializer() as DefaultSerializer & Hooks;
  const writeInline = serializer._writeHostObject.bind(serializer);
  serializer._writeHostObject = (array) => {
    const isLarge = array.byteLength >= LARGE_BYTES && !(array instanceof DataView);
    // Its place among the arrays, from 1.
    serializer.writeUint32(isLarge ? arrays.push(inSharedMemory(array)) : 0);
    if (!isLarge) writeInline(array);
  };
  serializer.writeHeader();
  serializer.writeValue(value);
  return { id, skeleton: inSharedMemory(serializer.releaseBuffer()), arrays };
}

/** Stands for a value that no other thread will get. */
export const kept = <T>(value: T): Shared<T> => ({ id: -1, skeleton: NOTHING, arrays: [], value });

const NOTHING = new Uint8Array(0);
const opened = new Map<number, unknown>();

/** The value of `shared`: on one thread, the same object every time. */
export function open<T>(shared: Shared<T>): T {
  if (shared.value !== undefined) return shared.value;
  if (!opened.has(shared.id)) opened.set(shared.id, rebuilt(shared));
  return opened.get(shared.id) as T;
}

function rebuilt<T>({ skeleton, arrays }: Shared<T>): T {
  const deserializer = new DefaultDeserializer(Buffer.from(skeleton)) as DefaultDeserializer & Hooks;
  const readInline = deserializer._readHostObject.bind(deserializer);
  deserializer._readHostObject = () => arrays[deserializer.readUint32() - 1] ?? readInline();
  deserializer.readHeader();
  return deserializer.readValue() as T;
}

/** A copy of plain data with its large arrays in shared memory, so that no task copies them. */
export const withSharedArrays = <T>(value: T): T => rebuilt(share(-1, value));

/** Lets go of this thread's values whose ids are not in `live`. */
export function closeAllBut(live: readonly number[]): void {
  for (const id of opened.keys()) if (!live.includes(id)) opened.delete(id);
}
