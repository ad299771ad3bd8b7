/** Each reply repeats in binary what a client needs most, so that C needs no JSON parser. */
import { MIB } from "../../../../rtl-model/support/basics/bytes.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { compactJsonPieces } from "../../../files/json-pieces.js";
import type { Progress } from "../../../solving/solver/progress.js";
import type { SolveResult } from "../../../solving/solver/result.js";
import { type Frame, frameOf, MAX_BYTES, REPLY } from "./frame.js";
import { type StreamResult } from "../../../solving/solver/stream/result.js";

/** In the order of their numbers, from 1. */
const ERROR_KINDS = ["input", "failed", "cancelled", "protocol"] as const;

export interface Refusal {
  readonly kind: (typeof ERROR_KINDS)[number];
  readonly name: string;
  readonly message: string;
  /** A driver's. */
  readonly code?: string;
}

function u32(value: number): Uint8Array {
  return new Uint8Array(Uint32Array.of(value).buffer);
}

function u64(value: number): Uint8Array {
  return new Uint8Array(BigUint64Array.of(BigInt(value)).buffer);
}

function f64(value: number): Uint8Array {
  return new Uint8Array(Float64Array.of(value).buffer);
}

function string(text: string): Uint8Array {
  return Buffer.concat([u32(Buffer.byteLength(text)), Buffer.from(`${text}\0`)]);
}

export function errorReply(refusal: Refusal): Frame {
  const data = Buffer.concat([u32(ERROR_KINDS.indexOf(refusal.kind) + 1), string(refusal.message)]);
  return frameOf(REPLY.error, refusal, data);
}

export function progressReply(progress: Progress): Frame {
  return frameOf(REPLY.progress, progress, Buffer.concat([u64(progress.stepsDone), u64(progress.stepsTotal)]));
}

export function resultReply(result: SolveResult, labels: readonly string[]): Frame {
  const { runs, best, cycles, latency } = result;
  const data = Buffer.concat([
    ...[labels.length, runs.length, latency.parts.length, best ? best.run + 1 : 0].map(u32),
    spinsOf(result, labels),
    ...labels.map(string),
    ...runs.flatMap((run) => [f64(run.value), u32(Number(run.valid)), u32(run.violations), string(run.positionsHash)]),
    ...[cycles.total, cycles.perStep, cycles.macActive, cycles.stalled].map(u64),
    f64(cycles.macUtilization),
    f64(latency.totalMs),
    ...latency.parts.flatMap((part) => [f64(part.ms), ...[part.name, part.basis, part.note].map(string)]),
  ]);
  return { type: REPLY.result, text: textOf(result), data };
}

/** `labels` are those of each job's problem. */
export function streamReply(result: StreamResult, labels: readonly (readonly string[])[]): Frame {
  const ofJobs = result.results.map((job, index) =>
    Buffer.concat([
      u32(labels[index].length),
      u32(job.runs.length),
      spinsOf(job, labels[index]),
      ...labels[index].map(string),
    ]),
  );
  const data = Buffer.concat(ofJobs.flatMap((bytes) => [u32(bytes.length), bytes]));
  return { type: REPLY.done, text: textOf(result), data };
}

/** Measured first and then filled, so that the text is in memory only once. */
function textOf(result: SolveResult | StreamResult): Uint8Array {
  let bytes = 0;
  for (const piece of compactJsonPieces(result)) {
    bytes += Buffer.byteLength(piece);
    if (bytes <= MAX_BYTES.replyText) continue;
    const limit = `the limit of ${MAX_BYTES.replyText / MIB} MiB`;
    throw new InputError(`the result is beyond ${limit}; ask for fewer runs or use shorter labels`);
  }
  const text = Buffer.allocUnsafeSlow(bytes);
  let at = 0;
  for (const piece of compactJsonPieces(result)) at += text.write(piece, at);
  return text;
}

function spinsOf({ runs }: Pick<SolveResult, "runs">, labels: readonly string[]): Uint8Array {
  const indexOf = new Map(labels.map((label, index) => [label, index]));
  const spins = new Int8Array(runs.length * labels.length).fill(-1);
  for (const [run, { selected }] of runs.entries()) {
    for (const label of selected) spins[run * labels.length + indexOf.get(label)!] = 1;
  }
  return new Uint8Array(spins.buffer);
}
