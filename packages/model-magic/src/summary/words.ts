export const count = (value: number) => Math.round(value).toLocaleString('en-US');

export const counted = (value: number, noun: string) => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

export const percent = (share: number) => `${Number((100 * share).toFixed(share < 0.1 ? 1 : 0))}%`;

/** A number as a cell of the findings. */
export const cell = (value = NaN) => (Number.isNaN(value) ? null : Number(value.toFixed(4)));
