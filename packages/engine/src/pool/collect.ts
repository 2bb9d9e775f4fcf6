import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let collect = globalThis.gc as (() => void) | undefined;

/**
 * Collects this thread's garbage now. V8 does not count shared memory towards its own collections, so the
 * arrays of finished windows would otherwise pile up beyond any budget.
 */
export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
}
