declare module 'bzip2-wasm' {
  export default class BZip2 {
    wasmModule: unknown;
    compress(bytes: Uint8Array, level: number, capacity: number): Uint8Array;
  }
}
