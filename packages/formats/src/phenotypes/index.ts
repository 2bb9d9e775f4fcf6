export { readPhenotypes, type PhenotypeRequest, type Phenotypes } from './reader.ts';
