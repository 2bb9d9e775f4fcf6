export { checkWritable, OutputFile, writeWhole } from './output-file.ts';
export { writeFailure } from './failure.ts';
