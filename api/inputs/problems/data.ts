/** Problems as plain data, which JSON and structured cloning both keep whole. */
import { InputError } from "../../../rtl-model/support/errors.js";
import { Graph } from "./graph.js";
import { isSetProblem, type Problem, type SetKind, type WeightedProblem } from "./problem.js";
import { keptGraph, setProblem } from "./set-problem.js";
import { show } from "../../../rtl-model/support/basics/wording.js";
import { weightedProblem } from "./weighted-problem.js";

const VERSION = 1;

interface SetData {
  readonly kind: SetKind;
  /** Absent if the caller left both to their defaults. */
  readonly penalty?: number;
  readonly reward?: number;
  readonly graph: string;
}

interface WeightedData {
  readonly kind: WeightedProblem["kind"];
  readonly offset: number;
  readonly maximize: boolean;
  readonly diagonal: string;
  readonly starts: string;
  readonly partnerStarts: string;
  readonly partners: string;
  readonly weights: string;
}

/** Typed arrays are held as base64 of their bytes. Equal problems give equal data. */
export type ProblemData = { readonly version: typeof VERSION; readonly labels: readonly string[] } & (
  SetData | WeightedData
);

export function problemToData(problem: Problem): ProblemData {
  const common = { version: VERSION, labels: problem.labels } as const;
  if (isSetProblem(problem)) {
    const { kind, penalty, reward } = problem;
    const graph = kind === "mis" ? problem.conflicts() : problem.conflicts().complement();
    return { ...common, kind, ...(problem.ratioIsGiven && { penalty, reward }), graph: encode(graph.toBits()) };
  }
  const { diagonal, starts, partnerStarts, partners, weights } = problem.terms();
  return {
    ...common,
    kind: problem.kind,
    offset: problem.offset,
    maximize: problem.goal === "maximize",
    diagonal: encode(diagonal),
    starts: encode(starts),
    partnerStarts: encode(partnerStarts),
    partners: encode(partners),
    weights: encode(weights),
  };
}

export function problemFromData(data: ProblemData): Problem {
  if (data.version !== VERSION) throw new InputError(`a stored problem has version ${show(data.version)}, not 1`);
  const { labels } = data;
  if ("graph" in data) {
    return setProblem(data.kind, keptGraph(Graph.fromBits(labels, new Int32Array(decode(data.graph)))), data);
  }
  const pairs = {
    diagonal: new Float64Array(decode(data.diagonal)),
    starts: new Uint32Array(decode(data.starts)),
    partnerStarts: new Uint32Array(decode(data.partnerStarts)),
    partners: new Uint16Array(decode(data.partners)),
    weights: new Float64Array(decode(data.weights)),
  };
  return weightedProblem(data.kind, { labels, pairs }, data);
}

function encode({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString("base64");
}

/** Copied, because a small Buffer lies unaligned in a shared pool. */
function decode(text: string): ArrayBuffer {
  return new Uint8Array(Buffer.from(text, "base64")).buffer;
}
