/** A kernel that `tools/build/kernels.ts` compiled. */
declare module '*.wasm.js' {
  const binary: Uint8Array;
  export default binary;
}

/** The part of the WebAssembly API that weft uses; TypeScript declares it only beside the DOM. */
declare namespace WebAssembly {
  // eslint-disable-next-line @typescript-eslint/no-extraneous-class -- opaque in the standard too
  class Module {
    constructor(binary: Uint8Array);
  }
  class Instance {
    constructor(module: Module, imports?: object);
    readonly exports: Record<string, unknown>;
  }
  class Memory {
    readonly buffer: ArrayBuffer;
    grow(pages: number): number;
  }
}
