export { DEFAULT_CALL_OPTIONS, EVIDENCE_FIELDS, type CallOptions, type EvidenceField } from './options.ts';
export { streamCalls, type CalledPiece } from './stream-calls.ts';
