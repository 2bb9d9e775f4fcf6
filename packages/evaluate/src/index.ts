export { simulateCohort, type Cohort, type SimulationRequest } from './simulate/cohort.ts';
export { SIMULATION_OPTIONS, type SimulationOptions } from './simulate/options.ts';
export { describeScore } from './score/describe.ts';
export { scoreGenotypes, type ScoreRequest } from './score/score.ts';
