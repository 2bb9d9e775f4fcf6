import type { FileKind } from './record-file.ts';

export const JOB: FileKind = { name: 'job', version: 1, remedy: 'Plan the run again.' };

export const SITES: FileKind = { name: 'site file', version: 1, remedy: 'Plan the run again.' };

export const PANEL: FileKind = { name: 'panel file', version: 1, remedy: 'Plan the run again.' };

export const COMPACT_PANEL: FileKind = {
  name: 'compact panel file',
  version: 1,
  remedy: 'Plan the run again.',
};

export const PREPARED_PANEL: FileKind = {
  name: 'prepared panel',
  version: 1,
  remedy: 'Give a phased VCF, or a file that `weft panel` wrote.',
  durable: true,
};

export const EVIDENCE: FileKind = { name: 'evidence file', version: 1, remedy: 'Extract it again.' };

export const EXTRACTION: FileKind = {
  name: 'extraction',
  version: 1,
  remedy: 'Extract the reads again.',
  durable: true,
};

export const TUNING: FileKind = { name: 'tuning file', version: 1, remedy: 'Run the tuning again.' };

export const PIECE: FileKind = { name: 'piece', version: 1, remedy: 'Run its window again.' };

export const MODEL: FileKind = {
  name: 'saved model',
  version: 1,
  remedy: 'Give a file that --save-model wrote, or fit the model again.',
  durable: true,
};
