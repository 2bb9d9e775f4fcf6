export type { CrossOptions } from './markers.ts';
export { openQtl2 } from './qtl2.ts';
export { isRabbitStart, openRabbit } from './rabbit.ts';
export { openRqtl } from './rqtl.ts';
