export { simulateCohort, type Cohort, type SimulationRequest } from './simulate/cohort.ts';
export { SIMULATION_OPTIONS, type SimulationOptions } from './simulate/options.ts';
