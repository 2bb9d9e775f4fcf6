import { definePlugin } from 'weft/plugin-kit';
import { liStephens } from './model.ts';
import { phase } from './phasing/command.ts';

export default definePlugin({ name: 'li-stephens', contract: 1, models: [liStephens], commands: [phase] });
