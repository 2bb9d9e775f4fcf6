import { definePlugin } from 'weft/plugin-kit';
import { ancestry } from './ancestry/command.ts';
import { hfhmm } from './hfhmm.ts';
import { singleSite } from './single-site.ts';

export default definePlugin({
  name: 'hfhmm',
  contract: 1,
  models: [hfhmm, singleSite],
  commands: [ancestry],
});
