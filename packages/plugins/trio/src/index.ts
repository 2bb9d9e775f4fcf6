import { definePlugin } from 'weft/plugin-kit';
import { trioModel } from './model.ts';

export default definePlugin({ name: 'trio', contract: 1, models: [trioModel] });
