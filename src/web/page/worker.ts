// Runs the library off the main thread. It keeps nothing between calls, so it can be stopped at any time.

import load, * as library from "library";
import type { Catalogue, Chosen, Lang, Outcome, Request } from "./model";

// With no type, a browser may take a download for text, and add .txt to its name.
const BYTES = { type: "application/octet-stream" };

const bytesOf = async (blob: Blob) => new Uint8Array(await blob.arrayBuffer());

const calls = {
  catalogue: (lang: Lang): Catalogue => JSON.parse(library.catalogue(lang)),
  template: (name: string, lang: Lang) => new Blob([library.template(name, lang)], BYTES),
  stems: (chosen: Chosen[]): (string | null)[] => JSON.parse(library.stems(JSON.stringify(chosen))),

  async run(file: Blob, request: Request): Promise<[Outcome, Blob]> {
    const done = library.run(await bytesOf(file), JSON.stringify(request));
    return [JSON.parse(done.shown()), new Blob([done.workbook()], BYTES)];
  },

  async zip(workbooks: [string, Blob][], entries: object[], lang: Lang | undefined) {
    const now = new Date();
    const zip = new library.Archive(
      now.getFullYear(),
      now.getMonth() + 1,
      now.getDate(),
      now.getHours(),
      now.getMinutes(),
    );
    for (const [name, workbook] of workbooks) zip.add(name, await bytesOf(workbook));
    return new Blob([zip.finish(JSON.stringify(entries), lang)], BYTES);
  },
};

export type Calls = typeof calls;
export type Cause = "memory" | "depth" | "unreadable" | "bug" | "cancelled";
export type Order = { module: WebAssembly.Module; call: keyof Calls; with: unknown[] };
export type Reply = { share: number } | { value: unknown; heldBytes: number } | { cause: Cause; detail: string };

const reply = (message: Reply) => self.postMessage(message);

let loaded: ReturnType<typeof load> | undefined;
let panic: string | undefined;
let lastShare = 0;

Object.assign(self, {
  host: {
    progress(share: number) {
      if (Math.abs(share - lastShare) < 0.01) return;
      lastShare = share;
      reply({ share });
    },
    panicked(message: string) {
      panic = message;
    },
  },
});

function causeOf(error: unknown): Cause {
  if (panic !== undefined) return panic.includes("capacity overflow") ? "memory" : "bug";
  if (error instanceof DOMException) return "unreadable";
  if (/call stack|recursion/.test(String(error))) return "depth";
  // Rust aborts with no panic when it is refused memory.
  return error instanceof RangeError || /unreachable/i.test(String(error)) ? "memory" : "bug";
}

self.onmessage = async ({ data: order }: MessageEvent<Order>) => {
  try {
    loaded ??= load({ module_or_path: order.module });
    const { memory } = await loaded;
    lastShare = 0;
    const value = await Reflect.apply(calls[order.call], calls, order.with);
    reply({ value, heldBytes: memory.buffer.byteLength });
  } catch (error) {
    reply({ cause: causeOf(error), detail: panic ?? String(error) });
  }
};
