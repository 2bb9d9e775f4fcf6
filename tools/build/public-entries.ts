/** The modules that the published package exports, by their names in dist/ and types/. */
export const PUBLIC_ENTRIES = {
  index: 'packages/library/src/index.ts',
  'plugin-kit': 'packages/plugin-kit/src/index.ts',
  conformance: 'packages/plugin-kit/src/conformance/index.ts',
};
