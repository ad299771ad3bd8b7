/**
 * Moves frames between two streams and a session. The session has a thread of its own, because mapping and compiling
 * do not yield, and the end of the input must be noticed during them too.
 */
import type { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { count } from "../../../rtl-model/support/basics/wording.js";
import { encodeFrame, type Frame, frameOf, ProtocolError, REPLY, REQUEST } from "./wire/frame.js";
import { errorReply } from "./wire/replies.js";
import { RequestReader } from "./wire/request-reader.js";

export interface ServerOptions {
  readonly input: Readable;
  /** Resolves once the bytes have left, or cannot. */
  readonly write: (bytes: Uint8Array) => Promise<void>;
  /** How long a frame may pause part-way. */
  readonly frameTimeoutMs: number;
  readonly signal: AbortSignal;
}

/** How long a session has at the end to stop its job and finish its waveform file. */
const GRACE_MS = 1000;

/** Ends with the input. Rejects with a `ProtocolError`, which the client has been sent, or with the session's crash. */
export async function serve(options: ServerOptions): Promise<void> {
  let written = Promise.resolve();
  const send = (reply: Frame): void => {
    for (const part of encodeFrame(reply)) written = options.write(part);
  };
  send(frameOf(REPLY.hello, { program: "sbm-sim" }));

  const thread = new Worker(new URL("./session/thread.js", import.meta.url), { stdout: true });
  thread.stdout.pipe(process.stderr, { end: false });
  const closed = new Promise<void>((resolve, reject) => {
    thread.on("message", (reply: Frame | null) => reply ?? resolve());
    thread.on("error", reject);
    thread.on("exit", (status) => reject(new Error(`the session's thread ended with status ${status}`)));
  });

  let unanswered = false;
  const relay = (reply: Frame | null): void => {
    if (!reply) return;
    if (reply.type !== REPLY.progress) unanswered = false;
    send(reply);
  };
  thread.on("message", relay);
  const onRequest = (request: Frame): void => {
    if (request.type !== REQUEST.cancel) {
      if (unanswered) throw new ProtocolError("a request came before the reply to the one before it");
      unanswered = true;
    }
    thread.postMessage(request, [request.data.buffer as ArrayBuffer]);
  };

  try {
    await Promise.race([readRequests(options, onRequest), closed]);
  } catch (error) {
    if (error instanceof ProtocolError) {
      send(errorReply({ kind: "protocol", name: error.name, message: error.message }));
    }
    throw error;
  } finally {
    options.input.destroy();
    thread.off("message", relay).postMessage(null);
    await Promise.race([Promise.all([closed, written]), sleep(GRACE_MS, undefined, { ref: false })]);
  }
}

function readRequests(
  { input, frameTimeoutMs, signal }: ServerOptions,
  onRequest: (request: Frame) => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const reader = new RequestReader(onRequest);
    const cutShort = (how: string): void =>
      reject(new ProtocolError(`a frame is cut short: ${how} after ${count(reader.received, "byte")} of it`));
    let timer: NodeJS.Timeout | undefined;
    input.on("data", (chunk: Buffer) => {
      clearTimeout(timer);
      try {
        reader.push(chunk);
      } catch (error) {
        input.destroy();
        return reject(error);
      }
      if (reader.received === 0) return;
      timer = setTimeout(cutShort, frameTimeoutMs, `nothing came for ${frameTimeoutMs / 1000} s`).unref();
    });
    const onEnd = (): void => (reader.received > 0 ? cutShort("the input closed") : resolve());
    input.on("end", onEnd).on("error", onEnd);
    signal.addEventListener("abort", () => resolve());
  });
}
