import { createRequire, register } from 'node:module';

const KIT = 'weft/plugin-kit';

/** A module hook: an import of weft that fails is tried again from here, where weft finds itself by name. */
const HOOK = `
export async function resolve(specifier, context, next) {
  try {
    return await next(specifier, context);
  } catch (error) {
    if (!/^weft(\\/|$)/.test(specifier)) throw error;
    return next(specifier, { ...context, parentURL: ${JSON.stringify(import.meta.url)} });
  }
}`;

let registered = false;

/**
 * Lets the plugin at `url` import `weft/plugin-kit` where weft is not among its packages, as after a global
 * install. A hook costs a thread, so it is set only for a plugin that may need it.
 */
export function lendWeft(url: string): void {
  if (registered || !url.startsWith('file:') || findsKit(url)) return;
  register(`data:text/javascript,${encodeURIComponent(HOOK)}`);
  registered = true;
}

function findsKit(url: string): boolean {
  try {
    createRequire(url).resolve(KIT);
    return true;
  } catch {
    return false;
  }
}
