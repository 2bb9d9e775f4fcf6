export { openQtl2, type Qtl2Options } from './qtl2.ts';
export { isRabbitStart, openRabbit } from './rabbit.ts';
