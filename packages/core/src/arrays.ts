/** The half-open range [from, to) of indices. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** The constructor of a typed array, such as `Float32Array`. */
export interface TypedArrayType<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): T;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): unknown;
}

/** A zeroed array that threads share, so that handing it to a step copies nothing. */
export function sharedArray<T>(type: TypedArrayType<T>, length: number): T {
  return new type(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT), 0, length) as T;
}

/** The numbers from `from` up to but not including `to`. */
export function range(from: number, to: number): number[] {
  return Array.from({ length: Math.max(0, to - from) }, (_, i) => from + i);
}

/** Cuts [0, count) into the fewest spans of at most `limit`, as equal as can be. */
export function evenSpans(count: number, limit: number): Span[] {
  const parts = Math.ceil(count / limit);
  const edge = (part: number) => Math.floor((part * count) / parts);
  return range(0, parts).map((part) => ({ from: edge(part), to: edge(part + 1) }));
}

/** The first index of ascending `values` whose value is at least `target`, or their length. */
export function lowerBound(values: ArrayLike<number>, target: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] < target) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The total of `values`. */
export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** The sum of the products of the first `count` values of `a` and `b`. */
export function dot(a: ArrayLike<number>, b: ArrayLike<number>, count = a.length): number {
  let total = 0;
  for (let i = 0; i < count; i++) total += a[i] * b[i];
  return total;
}

/** The index of the greatest of `values`; the first, if they tie. */
export function argmax(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[best]) best = i;
  return best;
}

/** `value`, or the bound that it passes. */
export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** `span`, counted from the index `origin`. */
export function relativeTo(origin: number, { from, to }: Span): Span {
  return { from: from - origin, to: to - origin };
}

/** At most `most` of the items, evenly spread. */
export function thinned<Item>(items: readonly Item[], most: number): readonly Item[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, i) => items[Math.floor(((i + 0.5) * items.length) / most)]);
}

/** The middle of `values`, or NaN if there are none. */
export function median(values: ArrayLike<number>): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** A standard deviation that outliers do not inflate: the scaled median absolute deviation. */
export function robustSpread(values: ArrayLike<number>): number {
  const middle = median(values);
  return 1.4826 * median(Float64Array.from(values, (value) => Math.abs(value - middle)));
}
