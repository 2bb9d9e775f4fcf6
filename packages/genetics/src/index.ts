export * from './distances.ts';
export * from './frequencies.ts';
export * from './hardy-weinberg.ts';
export * from './info-score.ts';
export * from './pedigree/ancestors.ts';
export * from './pedigree/families.ts';
export * from './pedigree/inheritance.ts';
export * from './pedigree/parentage.ts';
