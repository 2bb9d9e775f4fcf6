export { planWorkflow, type WorkflowSettings } from './plan.ts';
export { STAGES, type Plan, type PlannedJob, type Stage } from './plan-file.ts';
export { runStage } from './run-stage.ts';
