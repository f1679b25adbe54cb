// Calls the worker, one call at a time, and replaces it after a failure or a cancellation.

import type { Calls, Cause, Order, Reply } from "./worker";

/** WebAssembly never gives memory back, so a worker that holds more is replaced. */
const MOST_IDLE_BYTES = 256 << 20;

export class Stopped extends Error {
  constructor(
    override readonly cause: Cause,
    detail = "",
  ) {
    super(detail);
  }
}

const embedded = (id: string) => document.getElementById(id)?.textContent ?? "";

let compiled: Promise<WebAssembly.Module> | undefined;
let script: string | undefined;

async function compile(): Promise<WebAssembly.Module> {
  const text = atob(embedded("library"));
  const packed = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) packed[index] = text.charCodeAt(index);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(stream).arrayBuffer());
}

type Result<Call extends keyof Calls> = Promise<Awaited<ReturnType<Calls[Call]>>>;

export class Engine {
  onProgress = (_share: number) => {};
  private worker: Worker | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private cancellations = 0;
  private abandon = (_reason: Stopped) => {};

  call<Call extends keyof Calls>(call: Call, ...given: Parameters<Calls[Call]>): Result<Call> {
    const cancellations = this.cancellations;
    const result = this.queue.then(async () => {
      compiled ??= compile();
      const module = await compiled;
      if (cancellations !== this.cancellations) throw new Stopped("cancelled");
      return this.send({ module, call, with: given });
    });
    this.queue = result.catch(() => {});
    return result as Result<Call>;
  }

  /** Every call so far that has not ended fails as cancelled. */
  cancel() {
    this.cancellations++;
    this.abandon(new Stopped("cancelled"));
  }

  private send(order: Order): Promise<unknown> {
    script ??= URL.createObjectURL(new Blob([embedded("worker")], { type: "text/javascript" }));
    this.worker ??= new Worker(script);
    const worker = this.worker;
    return new Promise((resolve, reject) => {
      const end = (isReplaced: boolean) => {
        this.abandon = () => {};
        if (!isReplaced) return;
        worker.onmessage = null;
        worker.terminate();
        this.worker = undefined;
      };
      this.abandon = (reason) => {
        end(true);
        reject(reason);
      };
      worker.onerror = (event) => this.abandon(new Stopped("bug", event.message));
      worker.onmessageerror = () => this.abandon(new Stopped("memory"));
      worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
        if ("share" in reply) return this.onProgress(reply.share);
        if ("cause" in reply) return this.abandon(new Stopped(reply.cause, reply.detail));
        end(reply.heldBytes > MOST_IDLE_BYTES);
        resolve(reply.value);
      };
      worker.postMessage(order);
    });
  }
}
