export { readFileList } from './file-list.ts';
export { readSampleNames } from './sample-names.ts';
