import { defineConfig } from 'vitest/config';

// Generous, because a timeout only guards against a hang: speed belongs in the benchmark.
const patience = { testTimeout: 300_000, hookTimeout: 300_000 };

const filesEnding = (suffix) => [`{packages,apps}/*/test/**/*${suffix}`, `tools/**/*${suffix}`];

export default defineConfig({
  test: {
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: '100%',
    projects: [
      { test: { name: 'unit', include: filesEnding('.test.ts'), ...patience } },
      // Checks compare with outside programs and public data, which `npm test` must not need.
      { test: { name: 'checks', include: filesEnding('.check.ts'), ...patience } },
    ],
  },
});
