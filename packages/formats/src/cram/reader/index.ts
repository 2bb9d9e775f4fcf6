export { CramReader } from './reader.ts';
