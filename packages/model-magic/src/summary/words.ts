/** `toLocaleString` would take longer to load than all the rest of a summary. */
export const count = (value: number) => String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ',');

export const counted = (value: number, noun: string) => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

export const percent = (share: number) => `${Number((100 * share).toFixed(share < 0.1 ? 1 : 0))}%`;

/** A number as a cell of the findings. */
export const cell = (value = NaN) => (Number.isNaN(value) ? null : Math.round(1e4 * value) / 1e4);
