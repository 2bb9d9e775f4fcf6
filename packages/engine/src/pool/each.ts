/**
 * Calls `work` for each item, `limit` at a time. After a failure it starts no more, waits for those under way,
 * so that their work is kept, and throws the failure of the earliest item.
 */
export async function mapLimited<Item, Result>(
  items: readonly Item[],
  limit: number,
  work: (item: Item, index: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const failures: { index: number; error: unknown }[] = [];
  let next = 0;
  async function lane() {
    while (next < items.length && failures.length === 0) {
      const index = next++;
      try {
        results[index] = await work(items[index], index);
      } catch (error) {
        failures.push({ index, error });
      }
    }
  }
  await Promise.all(Array.from({ length: Math.min(limit, items.length) }, lane));
  if (failures.length > 0) throw failures.sort((a, b) => a.index - b.index)[0].error;
  return results;
}

/** Yields the results of `work` in the order of the items, with at most `ahead` begun and not yet taken. */
export async function* inOrder<Item, Result>(
  items: readonly Item[],
  ahead: number,
  work: (item: Item, index: number) => Promise<Result>,
): AsyncGenerator<Result> {
  const begun: Promise<Result>[] = [];
  try {
    for (let next = 0; next < items.length || begun.length > 0;) {
      for (; next < items.length && begun.length < ahead; next++) {
        const result = work(items[next], next);
        // Its failure is thrown when its turn comes.
        result.catch(() => undefined);
        begun.push(result);
      }
      yield await (begun.shift() as Promise<Result>);
    }
  } finally {
    await Promise.allSettled(begun);
  }
}
