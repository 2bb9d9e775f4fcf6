export const percent = (share: number) => `${Number((100 * share).toFixed(share < 0.1 ? 1 : 0))}%`;

/** A number as a cell of the findings. */
export const cell = (value = NaN) => (Number.isNaN(value) ? null : Math.round(1e4 * value) / 1e4);
