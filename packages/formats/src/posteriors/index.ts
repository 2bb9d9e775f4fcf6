export * from './cell.ts';
export * from './packed.ts';
export * from './piece.ts';
export * from './statistics.ts';
export * from './kernel.ts';
