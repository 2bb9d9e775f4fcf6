// An AssemblyScript transform. V8 inlines no WebAssembly call, and `@inline` is not valid TypeScript.
import binaryen from 'assemblyscript/binaryen';

export default class InlineSmallFunctions {
  afterCompile(module) {
    binaryen.setAlwaysInlineMaxSize(250);
    module.runPasses(['inlining']);
  }
}
