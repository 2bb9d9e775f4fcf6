// Nx can load TypeScript only through compilers that this workspace does not have.
module.exports = async (tree, options) => {
  const { tsImport } = await import('tsx/esm/api');
  const { generatePlugin } = await tsImport('./src/plugin.ts', __filename);
  return generatePlugin(tree, options);
};
