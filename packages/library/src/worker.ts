// The module that each worker thread runs.
import { serve, TASKS } from '@weft/engine/parts';
import { discoverRegionTask } from './tools/find-sites.ts';
import { encodePileupSpanTask } from './tools/pileup.ts';

export default serve([...TASKS, discoverRegionTask, encodePileupSpanTask]);
