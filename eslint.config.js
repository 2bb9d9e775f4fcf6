import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

/** Which layers each layer may import. A model reaches no file or thread, and the engine no model. */
const LAYERS = {
  core: [],
  formats: ['core'],
  reads: ['core', 'formats'],
  fitting: ['core'],
  hmm: ['core'],
  model: ['core', 'hmm', 'model'],
  engine: ['core', 'formats', 'reads', 'fitting'],
  evaluate: ['core', 'formats', 'reads'],
  report: ['core', 'formats'],
  kit: ['core', 'fitting', 'reads'],
  library: ['core', 'reads', 'engine', 'fitting', 'evaluate', 'report'],
  workflow: ['core', 'formats', 'engine', 'library'],
  app: ['core', 'library', 'workflow', 'engine', 'evaluate', 'report', 'kit', 'model'],
};

const SOURCE = ['{packages,apps}/*/src/**/*.ts'];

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
  {
    files: [...SOURCE, 'tools/**/*.ts'],
    ignores: ['**/*.test.ts', '**/*.check.ts', '**/test/**'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { 'max-lines': ['error', { max: 350 }] },
  },
  {
    files: SOURCE,
    plugins: { '@nx': nx },
    rules: {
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
    files: ['packages/{model-*,haplotype-hmm,fitting}/src/**/*.ts'],
    rules: {
      'no-console': 'error',
      'no-restricted-globals': ['error', 'process'],
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^(node:|piscina)', message: 'A model opens no file and starts no thread.' }] },
      ],
    },
  },
);
