import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';
import { noImportCircle } from './tools/lint/no-import-circle.js';

/** Which layers each layer may import. A plugin has only what a third party has, and nothing imports a plugin. */
const LAYERS = {
  core: [],
  genetics: ['core'],
  formats: ['core', 'genetics'],
  reads: ['core', 'formats'],
  store: ['core', 'formats', 'reads'],
  fitting: ['core'],
  engine: ['core', 'formats', 'reads', 'store', 'fitting'],
  evaluate: ['core', 'formats'],
  report: ['core', 'formats'],
  library: ['core', 'formats', 'reads', 'store', 'fitting', 'engine', 'evaluate', 'report'],
  workflow: ['core', 'formats', 'engine', 'library'],
  app: ['core', 'library', 'workflow', 'engine', 'evaluate'],
  kit: ['core', 'genetics', 'fitting', 'reads'],
  'model-library': ['kit'],
  plugin: ['kit', 'model-library'],
  testing: ['core', 'formats'],
  generators: [],
};

const SOURCE = ['{packages,packages/plugins,apps}/*/src/**/*.ts'];

const NO_SYSTEM = { regex: '^(node:|piscina)', message: 'A plugin opens no file and starts no thread.' };
const ONLY_THE_KIT = {
  regex: '^(@weft/(?!family-hmm$)|weft($|/(?!plugin-kit$)))',
  message: 'A plugin imports weft/plugin-kit, and the model libraries that stand on it.',
};

export default defineConfig(
  {
    ignores: ['**/dist', '**/build/*.wasm.js', '.nx', 'docs/api', 'coverage', 'types', 'test-data/release-*'],
  },
  js.configs.recommended,
  ts.configs.strict,
  {
    files: ['**/*.{js,mjs}'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
  },
  { files: ['**/*.cjs'], languageOptions: { sourceType: 'commonjs', globals: { __filename: 'readonly' } } },
  {
    files: [...SOURCE, 'tools/**/*.ts'],
    ignores: ['**/*.test.ts', '**/*.check.ts', '**/test/**'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname } },
    rules: { 'max-lines': ['error', { max: 350 }] },
  },
  {
    files: SOURCE,
    plugins: { '@nx': nx, weft: { rules: { 'no-import-circle': noImportCircle } } },
    rules: {
      'weft/no-import-circle': 'error',
      '@nx/enforce-module-boundaries': [
        'error',
        {
          checkDynamicDependenciesExceptions: ['.*'],
          depConstraints: Object.entries(LAYERS).map(([layer, allowed]) => ({
            sourceTag: `layer:${layer}`,
            onlyDependOnLibsWithTags: allowed.map((name) => `layer:${name}`),
          })),
        },
      ],
    },
  },
  {
    files: ['packages/{plugins/*,family-hmm,fitting,genetics}/src/**/*.ts'],
    rules: {
      'no-console': 'error',
      'no-restricted-globals': ['error', 'process'],
      'no-restricted-imports': ['error', { patterns: [NO_SYSTEM] }],
    },
  },
  {
    files: ['packages/{plugins/*,family-hmm}/src/**/*.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: [NO_SYSTEM, ONLY_THE_KIT] }] },
  },
);
