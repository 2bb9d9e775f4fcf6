/** Keeps the last two results, as slopes are taken by changing one correction at a time. */
export function remembering(length: number, fill: (key: number, out: Float64Array) => void) {
  const kept = [0, 1].map(() => ({ key: NaN, values: new Float64Array(length) }));
  return (key: number) => {
    if (kept[0].key !== key) kept.reverse();
    if (kept[0].key !== key) fill((kept[0].key = key), kept[0].values);
    return kept[0].values;
  };
}
