import { sum } from '@weft/core';

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** The greatest of `values` and 0. Unlike `Math.max`, it takes any number of them. */
export function greatest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, value), 0);
}
