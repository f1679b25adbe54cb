// The exports of src/web/exports.rs. The bundle takes them from the module that wasm-bindgen writes.

declare module "library" {
  export default function load(from: { module_or_path: WebAssembly.Module }): Promise<{ memory: WebAssembly.Memory }>;
  export function catalogue(lang: string): string;
  export function template(name: string, lang: string): Uint8Array<ArrayBuffer>;
  export function stems(chosen: string): string;
  export function run(bytes: Uint8Array, request: string): { shown(): string; workbook(): Uint8Array<ArrayBuffer> };
  export class Archive {
    constructor(year: number, month: number, day: number, hour: number, minute: number);
    add(name: string, workbook: Uint8Array): void;
    finish(entries: string, lang?: string): Uint8Array<ArrayBuffer>;
  }
}
