export { weighByAge } from './ages';
export { classify, tabulate } from './classes';
export { drawPaths } from './paths';
export { project } from './project';
export { seed } from './random';
export { sweep } from './sweep';
export { scanPanel } from './scan';
export { lookUpWords } from './words';
