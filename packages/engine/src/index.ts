export { loadPlugin, loadPlugins, type LoadedPlugin } from './plugins/load.ts';
export type * from './request.ts';
