export type { ReportInput } from './report.ts';
export { writeReport, writeSummary } from './write.ts';
