export { loadPlugin, loadPlugins, type LoadedPlugin } from './plugins/load.ts';
export type * from './request.ts';
export type { JobCost, JobCosts } from './resources/estimates.ts';
export { impute, runCommand } from './run.ts';
export * from './stages/apart.ts';
