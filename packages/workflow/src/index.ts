export { planWorkflow, type WorkflowSettings } from './plan.ts';
export { stagesOf, type Plan, type PlannedJob } from './plan-file.ts';
export { runStage } from './run-stage.ts';
