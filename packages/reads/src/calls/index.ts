export { alignWithCalls } from './align-with-calls.ts';
export { PloidyJoiner, type ContigPloidy } from './call-ploidy.ts';
export { evidenceCells, lacksData } from './cell-kinds.ts';
export { DEFAULT_CALL_OPTIONS, EVIDENCE_FIELDS, type CallOptions, type EvidenceField } from './options.ts';
export { streamCalls, type SurveyedOptions, type CalledPiece } from './stream-calls.ts';
export { areCellsDeep } from './deep-cells.ts';
export { surveyCells } from './learn/survey.ts';
