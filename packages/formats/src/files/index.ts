export { checkWritable, OutputFile, writeWhole, type OutputOptions } from './output-file.ts';
export { writeFailure } from './failure.ts';
export { processNamespace } from './temporaries.ts';
