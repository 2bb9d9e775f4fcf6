/** The most sites or rows that a summary holds. */
export const MOST_POINTS = 4000;
