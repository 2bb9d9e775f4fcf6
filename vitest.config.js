import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import tsconfig from './tsconfig.json' with { type: 'json' };

// Plugins import the kit by its published name.
const alias = Object.entries(tsconfig.compilerOptions.paths).map(([find, [path]]) => ({
  find,
  replacement: fileURLToPath(new URL(path, import.meta.url)),
}));

const project = (name, suffix) => ({
  resolve: { alias },
  test: {
    name,
    include: [`{packages,packages/plugins,apps}/*/test/**/*${suffix}`, `tools/**/*${suffix}`],
    // Generous, because a timeout only guards against a hang: speed belongs in the benchmark.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});

export default defineConfig({
  test: {
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: '100%',
    // Checks compare with outside programs and public data, which `npm test` must not need.
    projects: [project('unit', '.test.ts'), project('checks', '.check.ts')],
  },
});
