import { bundleDeclarations } from '../build/declarations.ts';

const INTRODUCTION = `# Public API report

Every declaration that the package publishes, without its comments. \`npm run generate\` writes this file and a test
compares it, so a change to what users are promised shows in review.`;

export async function apiReport(): Promise<string> {
  const sections = Object.entries(await bundleDeclarations()).map(([name, code]) => {
    const bare = code.replace(/^ *\/\*\*[^]*?\*\/\n/gm, '');
    return `## ${name}\n\n\`\`\`ts\n${bare}\`\`\``;
  });
  return [INTRODUCTION, ...sections.sort()].join('\n\n');
}
